#pragma once

#include "sim/cpu/arm/common/registers.h"

namespace tonebench::cortex_a9 {

/// The context of a Location: the state that gives an instruction its meaning, and what the last
/// one left in the pipeline.
struct Context {
    enum class Unit : uint8_t { Alu, Multiplier, Memory, Fpu };

    uint8_t itState = 0;
    uint8_t floatResult = 0; ///< The single that the FPU is working on, while it has a backlog.
    uint16_t written = 0;    ///< By the last instruction, while the next may have to wait for that.
    uint8_t floatBacklog = 0;
    Unit unit = Unit::Alu;
    bool thumb : 1 = false;
    bool isUser : 1 = false;
    bool fpuIsOff : 1 = false;
    bool lineIsFetched : 1 = false;
    bool slotIsFree : 1 = false; ///< The last instruction has had its cycle to itself so far.
    bool afterLoad : 1 = false;
    uint8_t spareBits : 2 = 0;
    uint8_t spare = 0;

    uint64_t pack() const { return std::bit_cast<uint64_t>(*this); }
    static Context unpack(uint64_t bits) { return std::bit_cast<Context>(bits); }

    /// With an empty pipeline.
    Context drained() const { return {.thumb = thumb, .isUser = isUser, .fpuIsOff = fpuIsOff}; }
    /// CPSR's T and IT bits.
    uint32_t executionState() const {
        return (thumb ? 1U << 5 : 0) | (itState & 3U) << 25 | (itState & 0xfcU) << 8;
    }
};

} // namespace tonebench::cortex_a9
