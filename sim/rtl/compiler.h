#pragma once

#include "sim/rtl/circuit.h"

#include <filesystem>

namespace tonebench::rtl {

/// Compiles a Verilog file and all that it includes to native code, or finds that in the user's
/// cache. Any number of threads and programs may do so at once. Throws InputError, with Verilator's
/// own messages where it has any.
Blueprint compile(const std::filesystem::path& file);

} // namespace tonebench::rtl
