#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

namespace tonebench::avr32 {

/// One value for each row of encodings.inc.
enum class Op : uint16_t {
#define AVR32_ENCODING(id, bits, extension, syntax) id,
#include "sim/cpu/avr32/isa/encodings.inc"
#undef AVR32_ENCODING
    invalid
};

constexpr size_t kOpCount = static_cast<size_t>(Op::invalid);
constexpr size_t kMaxOperands = 7;

constexpr int32_t kSp = 13;
constexpr int32_t kLr = 14;
constexpr int32_t kPc = 15;

/// The part of the architecture that an encoding belongs to.
enum class Extension : uint8_t {
    base,
    dsp,
    simd,
    coprocessor,
    java,
    atomicBits,
    revision2,
    revision3
};

constexpr bool ap7000Has(Extension extension) {
    return extension <= Extension::java;
}

/// What an operand's decoded value means. Values are already scaled and sign-extended.
enum class OperandType : uint8_t {
    reg,        ///< A register's number.
    pair,       ///< The even register of a pair.
    result,     ///< What `ret` returns: a register, but sp means 0, lr -1 and pc 1.
    s,          ///< A signed constant.
    u,          ///< An unsigned constant.
    number,     ///< A coprocessor, or one of its registers.
    label,      ///< Bytes from this instruction.
    pool,       ///< Bytes from this instruction's address rounded down to a word.
    cond,       ///< eq ne hs lo ge lt mi pl ls gt le hi vs vc qs al, from 0.
    condCc,     ///< The same, where listings spell hs and lo as cc and cs.
    half,       ///< 0 is the bottom halfword, 1 the top.
    byte,       ///< 0 to 3: bottom, lower, upper, top.
    lsl,        ///< A shift to the left, not written when 0.
    lsr,        ///< A shift to the right, not written when 0.
    inc,        ///< 1 with `++`.
    dec,        ///< 1 with `--`.
    list16,     ///< Bit n is register n.
    list8,      ///< From bit 0: r0-r3, r4-r7, r8-r9, r10, r11, r12, lr, pc.
    setsResult, ///< With 1 and pc in the list, the list's lr and r12 bits choose r12's value.
    cpList,     ///< Bit n is coprocessor register n, or n + 8 if bit 8 is set.
    cpPairList, ///< Bit n is coprocessor registers 2n and 2n + 1.
    javaStep,   ///< -4 to 4, but not 0.
};

/// An operand: where it lies in the instruction word, and how it is written.
struct Operand {
    std::string_view prefix; ///< The syntax between the previous operand and this one.
    OperandType type = OperandType::reg;
    int32_t scale = 1;
    std::vector<uint8_t> bits; ///< Positions in the word, most significant first.

    int32_t extract(uint32_t word) const;
    /// Replaces the field. A value that does not fit is cut down.
    uint32_t insert(uint32_t word, int32_t value) const;
    bool fits(int64_t value) const;
    int32_t min() const;
    int32_t max() const;
};

/// A row of the table. Words have their first halfword in the top 16 bits.
struct Encoding {
    Op op = Op::invalid;
    std::string_view id;
    std::string_view syntax;
    Extension extension = Extension::base;
    unsigned length = 0;
    uint32_t mask = 0;    ///< The bits that identify the row,
    uint32_t pattern = 0; ///< and their values.
    std::vector<Operand> operands;
    std::string_view suffix; ///< The syntax after the last operand.
};

/// The whole table, in the order of Op.
std::span<const Encoding> encodings();
const Encoding& encodingOf(Op op);

std::string_view registerName(int32_t number);
std::string_view conditionName(int32_t condition, OperandType spelling = OperandType::cond);

/// The registers of a `list8` operand, as a `list16`.
uint32_t expandList8(uint32_t list);

} // namespace tonebench::avr32
