#pragma once

#include "sim/formats/image.h"
#include "sim/kernel/system.h"
#include "sim/runner/status.h"

namespace tonebench {

/// Such as "0x00001234 in main+0x1c (main.c:42)".
std::string describePlace(const Image& image, uint32_t pc);

Notice describeWarning(const Warning& warning, const Image& image);
Stop describeHalt(const Halt& halt, const Image& image, const Processor& processor);

} // namespace tonebench
