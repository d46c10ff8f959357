#pragma once

#include "sim/kernel/bits.h"

#include <array>
#include <utility>

namespace tonebench::avr32 {

enum class Mode : uint8_t { Application, Supervisor, Int0, Int1, Int2, Int3, Exception, Nmi };

/// Bits of the status register.
namespace sr {
constexpr unsigned kCarry = 0;
constexpr unsigned kZero = 1;
constexpr unsigned kNegative = 2;
constexpr unsigned kOverflow = 3;
constexpr unsigned kSaturated = 4;
constexpr unsigned kLock = 5;
constexpr unsigned kRemap = 15;
constexpr unsigned kGlobalMask = 16;
constexpr unsigned kInt0Mask = 17;
constexpr unsigned kExceptionMask = 21;
constexpr unsigned kMode = 22;
constexpr unsigned kDebugMask = 27;
constexpr unsigned kJava = 28;

constexpr uint32_t kFlags = 0x0000001f;
constexpr uint32_t kImplemented = 0x3dffc03f;
constexpr uint32_t kAtReset = 1U << kMode | 1U << kExceptionMask | 1U << kGlobalMask;
} // namespace sr

/// System registers, by the address that mfsr and mtsr take.
enum class SystemRegister : uint16_t {
    Sr = 0,
    Evba = 4,
    Acba = 8,
    Cpucr = 12,
    Ecr = 16,
    RsrSup = 20, ///< One follows for each later mode.
    RsrDbg = 48,
    RarSup = 52, ///< Likewise.
    RarDbg = 80,
    Jecr = 84,
    Josp = 88,
    Jbcr = 128,
    Config0 = 256,
    Config1 = 260,
    Count = 264,
    Compare = 268,
    Tlbehi = 272,
    Tlbelo = 276,
    Ptbr = 280,
    Tlbear = 284,
    Mmucr = 288,
    Tlbarlo = 292,
    Tlbarhi = 296,
    Pccnt = 300,
    Pccr = 312,
    Bear = 316,
};

/// The register file of every mode, and the status register.
struct Registers {
    std::array<uint32_t, 15> application{};
    uint32_t systemSp = 0;
    std::array<uint32_t, 5> int3R8To12{};
    uint32_t int3Lr = 0;

    // The flags, in the forms that are cheapest to produce.
    uint32_t negative = 0; ///< In bit 31.
    uint32_t nonZero = 1;  ///< Z is set when this is 0.
    uint32_t carry = 0;
    uint32_t overflow = 0;
    uint32_t saturated = 0;
    uint32_t otherStatus = sr::kAtReset;

    /// Register 0 to 14 as a mode sees it.
    const uint32_t& of(Mode mode, unsigned number) const {
        if (number == 13 && mode != Mode::Application)
            return systemSp;
        if (number >= 8 && mode == Mode::Int3)
            return number == 14 ? int3Lr : int3R8To12[number - 8];
        return application[number];
    }
    uint32_t& of(Mode mode, unsigned number) {
        return const_cast<uint32_t&>(std::as_const(*this).of(mode, number));
    }

    Mode mode() const { return static_cast<Mode>(bitField(otherStatus, sr::kMode, 3)); }

    uint32_t status() const {
        return otherStatus | carry << sr::kCarry | (nonZero == 0 ? 1U << sr::kZero : 0) |
               negative >> 31 << sr::kNegative | overflow << sr::kOverflow |
               saturated << sr::kSaturated;
    }
    void setStatus(uint32_t value) {
        carry = bitField(value, sr::kCarry, 1);
        nonZero = bitField(~value, sr::kZero, 1);
        negative = value >> sr::kNegative << 31;
        overflow = bitField(value, sr::kOverflow, 1);
        saturated = bitField(value, sr::kSaturated, 1);
        otherStatus = value & sr::kImplemented & ~sr::kFlags;
    }
};

} // namespace tonebench::avr32
