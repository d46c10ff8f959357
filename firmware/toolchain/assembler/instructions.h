#pragma once

#include "firmware/toolchain/assembler/unit.h"

namespace tonebench::toolchain::assembly {

/// Adds an instruction or a pseudo-instruction at the current place. The mnemonic is in lower case.
void addInstruction(Unit& unit, std::string_view mnemonic, std::string_view operands,
                    bool ap7000Only);

} // namespace tonebench::toolchain::assembly
