#pragma once

#include "sim/cpu/avr32/core/timing.h"

#include <array>

namespace tonebench::avr32 {

/// The branch target buffer: which branches are known, and how they have gone lately.
class BranchTargets {
public:
    static constexpr uint32_t kAlwaysTaken = 3;

    /// An entry is this plus a counter from 0 to kAlwaysTaken.
    static constexpr uint32_t tagOf(uint32_t pc) {
        return (pc & ~(2 * timing::kBranchTargets - 1)) | (kAlwaysTaken + 1);
    }
    uint32_t& entryOf(uint32_t pc) { return entries_[pc / 2 % timing::kBranchTargets]; }

    /// Learns from a branch, and returns whether it had been predicted.
    bool train(uint32_t pc, bool taken) {
        uint32_t& entry = entryOf(pc);
        const uint32_t counter = entry ^ tagOf(pc);
        if (counter > kAlwaysTaken) {
            if (taken)
                entry = tagOf(pc) | kAlwaysTaken;
            return !taken;
        }
        if (counter != (taken ? kAlwaysTaken : 0))
            entry = taken ? entry + 1 : entry - 1;
        return (counter > kAlwaysTaken / 2) == taken;
    }

private:
    std::array<uint32_t, timing::kBranchTargets> entries_{};
};

} // namespace tonebench::avr32
