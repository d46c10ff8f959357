#pragma once

#include "firmware/toolchain/assembler/unit.h"

namespace tonebench::toolchain::assembly {

/// An encoding under one of its mnemonics.
struct Candidate {
    const avr32::Encoding* row = nullptr;
    /// Set if the mnemonic includes a condition.
    std::optional<int32_t> condition;
};

/// The encodings of a lower-case mnemonic, the shortest first.
std::span<const Candidate> candidatesFor(std::string_view mnemonic);

/// Reads operands by the syntax in the encoding table. Nothing if they have another shape.
std::optional<Form> matchOperands(const Candidate& candidate, std::string_view operands,
                                  Unit& unit);

/// Takes a register's name, if one comes next.
std::optional<int32_t> acceptRegister(Scanner& scanner);

/// An operand that names an address. As with GNU's assembler, a constant is a displacement.
Argument addressArgument(const Expression& target);

} // namespace tonebench::toolchain::assembly
