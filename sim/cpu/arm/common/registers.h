#pragma once

#include "sim/cpu/engine/core.h"

/// What the ARM cores share: the meaning of instructions, whatever their encoding and their cost.
namespace tonebench::arm {

/// The number of a core register or of a single-precision one.
using Reg = unsigned;
constexpr Reg SP = 13;
constexpr Reg LR = 14;
constexpr Reg PC = 15;
constexpr Reg kNoReg = 63;

namespace fpscr {
constexpr uint32_t kInvalid = 1U << 0;
constexpr uint32_t kDivideByZero = 1U << 1;
constexpr uint32_t kOverflow = 1U << 2;
constexpr uint32_t kUnderflow = 1U << 3;
constexpr uint32_t kInexact = 1U << 4;
constexpr uint32_t kInputDenormal = 1U << 7;
constexpr unsigned kRoundingShift = 22;
constexpr uint32_t kRounding = 3U << kRoundingShift;
constexpr uint32_t kFlushToZero = 1U << 24;
constexpr uint32_t kDefaultNan = 1U << 25;
constexpr uint32_t kAlternativeHalf = 1U << 26;
constexpr uint32_t kExceptions = 0x9f;
constexpr uint32_t kModes = kRounding | kFlushToZero | kDefaultNan | kAlternativeHalf;
} // namespace fpscr

/// The registers of the current mode. Each flag is kept in the form that is cheapest to write.
struct Registers {
    std::array<uint32_t, PC> r{};
    uint32_t negative = 0; ///< In bit 31.
    uint32_t nonZero = 1;
    uint32_t carry = 0;
    uint32_t overflow = 0;
    uint32_t saturated = 0;
    uint32_t greaterOrEqual = 0; ///< A byte of ones for each GE bit.
    uint32_t exclusive = 0;      ///< The local monitor, which keeps no address.

    std::array<uint32_t, 32> s{};
    uint32_t floatFlags = 0;  ///< FPSCR's NZCV, from bit 0.
    uint32_t floatStatus = 0; ///< The rest of it.
    /// FPSCR asks for nothing but IEEE's defaults, and says "inexact" already.
    uint32_t floatIsUsual = 0;

    uint32_t apsr() const {
        const uint32_t lanes = (greaterOrEqual & 0x08040201) * 0x01010101 >> 24;
        return (negative & 1U << 31) | (nonZero == 0 ? 1U << 30 : 0) | carry << 29 |
               overflow << 28 | saturated << 27 | lanes << 16;
    }
    void setNzcvq(uint32_t word) {
        negative = word & 1U << 31;
        nonZero = bitField(~word, 30, 1);
        carry = bitField(word, 29, 1);
        overflow = bitField(word, 28, 1);
        saturated = bitField(word, 27, 1);
    }
    void setGreaterOrEqual(uint32_t word) {
        greaterOrEqual = (bitField(word, 16, 4) * 0x00204081 & 0x01010101) * 0xff;
    }

    uint32_t fpscr() const { return floatFlags << 28 | floatStatus; }
    void setFpscr(uint32_t word) {
        floatFlags = word >> 28;
        setFloatStatus(word);
    }
    void setFloatStatus(uint32_t word) {
        using namespace fpscr;
        floatStatus = word & (kModes | kExceptions);
        floatIsUsual = (word & (kRounding | kFlushToZero | kInexact)) == kInexact ? 1 : 0;
    }
};

/// Those of a core with 32 double-precision registers.
struct WideRegisters : Registers {
    std::array<uint32_t, 32> upper{}; ///< D16 to D31, numbered on from the singles.

    uint32_t& floatWord(Reg number) { return number < 32 ? s[number] : upper[number % 32]; }
    const uint32_t& floatWord(Reg number) const {
        return number < 32 ? s[number] : upper[number % 32];
    }
};

/// A front end whose registers the shared helpers can find.
class Core : public engine::Core {
public:
    virtual Registers& armRegisters() = 0;

protected:
    using engine::Core::Core;
};

} // namespace tonebench::arm
