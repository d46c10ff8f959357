#pragma once

#include "firmware/toolchain/assembler/assembler.h"
#include "firmware/toolchain/assembler/unit.h"

namespace tonebench::toolchain::assembly {

/// Makes the object from a unit that has been laid out. Sections keep their indices.
ElfFile emitObject(Unit& unit, const AssemblerOptions& options, Errors& errors);

/// Where emitObject() puts the symbol for a section's start.
inline uint32_t sectionSymbol(const Section& section) {
    return section.index + 2;
}

} // namespace tonebench::toolchain::assembly
