#pragma once

#include "sim/rtl/support/design.h"

namespace tonebench::rtl {

/// Throws InputError unless the design's ports are those of docs/verilog.md.
void checkPorts(const Design& design, const std::string& file);

} // namespace tonebench::rtl
