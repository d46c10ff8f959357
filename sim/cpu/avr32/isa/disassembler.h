#pragma once

#include <cstdint>
#include <functional>
#include <string>

namespace tonebench::avr32 {

/// Writes the target of a branch or of a pc-relative load.
using AddressNamer = std::function<std::string(uint32_t address)>;

/// The instruction as GNU objdump prints it, with a tab after the mnemonic, or "*unknown*".
/// Without a namer, targets are written as 0x1234.
std::string disassemble(uint32_t word, uint32_t address, const AddressNamer& nameAddress = {});

} // namespace tonebench::avr32
