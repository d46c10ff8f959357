#pragma once

#include "sim/formats/image.h"
#include "sim/kernel/system.h"
#include "sim/runner/status.h"

namespace tonebench {

/// The address under which the image knows the code at `pc`. Memories appear in several windows,
/// cached and not, and code often runs in another one than it was linked for.
uint32_t linkedAddress(uint32_t pc, const Image& image, const Processor& processor);

/// Such as "0x00001234 in main+0x1c (main.c:42)".
std::string describePlace(uint32_t pc, const Image& image, const Processor& processor);

Notice describeWarning(const Warning& warning, const Image& image, const Processor& processor);
Stop describeHalt(const Halt& halt, const Image& image, const Processor& processor);

} // namespace tonebench
