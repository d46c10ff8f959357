#pragma once

#include "firmware/toolchain/assembler/unit.h"

namespace tonebench::toolchain::assembly {

/// Makes the empty sections that addLineTable() will fill.
void reserveLineTable(Unit& unit);

/// Writes the unit's line numbers into its object as DWARF, with a compilation unit to find them
/// by if the source brought none.
void addLineTable(Unit& unit, ElfFile& object);

} // namespace tonebench::toolchain::assembly
