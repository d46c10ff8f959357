#pragma once

#include "sim/cpu/avr32/isa/encoding.h"

#include <array>

namespace tonebench::avr32 {

struct Instruction {
    Op op = Op::invalid;
    uint8_t length = 2;
    /// In the order of the row's syntax; the rest are 0.
    std::array<int32_t, kMaxOperands> operands{};

    bool operator==(const Instruction&) const = default;
};

/// 2 or 4 bytes.
constexpr unsigned instructionLength(uint16_t firstHalfword) {
    return firstHalfword >> 13 == 7 ? 4 : 2;
}

/// The first halfword is the top 16 bits of `word`. A two-byte instruction ignores the others.
/// Rows of every extension are decoded: see ap7000Has().
Instruction decode(uint32_t word);

/// The inverse of decode(). Operands that do not fit are cut down: see Operand::fits().
uint32_t encode(Op op, const std::array<int32_t, kMaxOperands>& operands = {});

} // namespace tonebench::avr32
