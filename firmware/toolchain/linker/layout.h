#pragma once

#include "firmware/toolchain/linker/program.h"

namespace tonebench::toolchain::linking {

/// Whether start-up code finds an input section by its place, with no reference to it.
bool isAlwaysKept(std::string_view sectionName);

/// Gathers the kept pieces into output sections, gives them addresses, and provides the symbols
/// that start-up code expects. Throws InputError if a memory is full.
void layOut(Program& program);

} // namespace tonebench::toolchain::linking
