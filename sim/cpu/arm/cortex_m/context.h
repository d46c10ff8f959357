#pragma once

#include "sim/cpu/arm/common/registers.h"

namespace tonebench::cortex_m {

/// The context of a Location: EPSR, and what the last instruction left in the pipeline.
struct Context {
    enum class After : uint8_t { Exception, Jump, Narrow, Wide };

    uint8_t itState = 0;
    bool lacksThumbBit = false;
    After after = After::Exception;
    bool afterLoad = false; ///< One that the next transfer may overlap.
    uint8_t result = arm::kNoReg;
    uint8_t floatResult = arm::kNoReg;
    uint8_t dividerBusy = 0; ///< Cycles until the FPU takes another instruction.
    bool resultIsLoaded = false;

    bool inSequence() const { return after >= After::Narrow; }
    uint64_t pack() const { return std::bit_cast<uint64_t>(*this); }
    static Context unpack(uint64_t bits) { return std::bit_cast<Context>(bits); }

    uint32_t epsr() const {
        return (lacksThumbBit ? 0 : 1U << 24) | (itState & 3U) << 25 | (itState & 0xfcU) << 8;
    }
    static Context ofEpsr(uint32_t word) {
        return {static_cast<uint8_t>(bitField(word, 25, 2) | bitField(word, 10, 6) << 2),
                !bitIsSet(word, 24)};
    }
    /// For the first instruction at an address whose bit 0 is the Thumb bit.
    static engine::Location startAt(uint32_t address) {
        return {Context{0, !bitIsSet(address, 0)}.pack(), address & ~1U};
    }
};

} // namespace tonebench::cortex_m
