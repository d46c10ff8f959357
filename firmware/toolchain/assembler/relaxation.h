#pragma once

#include "firmware/toolchain/assembler/unit.h"

namespace tonebench::toolchain::assembly {

/// Gives each instruction its shortest form that reaches, and each fragment its offset.
void relax(Unit& unit, Errors& errors);

} // namespace tonebench::toolchain::assembly
