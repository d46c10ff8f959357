#pragma once

#include "sim/cpu/arm/cortex_a9/timing.h"

#include <algorithm>
#include <utility>

namespace tonebench::cortex_a9 {

constexpr uint32_t lineOf(uint32_t address) {
    return address & ~(timing::kLineBytes - 1);
}

/// The tags of a cache that replaces lines at random, so that a hit changes nothing. It holds no
/// data: memory is always current, and the cache decides timing alone.
template <uint32_t kBytes, uint32_t kWays>
class Cache {
public:
    static constexpr uint32_t kSets = kBytes / kWays / timing::kLineBytes;

    /// Never zero, which stands for an empty way.
    static constexpr uint32_t tagOf(uint32_t address) { return lineOf(address) | 1; }

    bool holds(uint32_t address) const { return has(sets_[indexOf(address)], tagOf(address)); }
    /// Returns the tag that it replaces.
    uint32_t fill(uint32_t address) {
        Set& set = sets_[indexOf(address)];
        random_ = random_ * 1664525 + 1013904223;
        return std::exchange(has(set, 0) ? *std::find(set.begin(), set.end(), 0U)
                                         : set[wayInTopBits(random_)],
                             tagOf(address));
    }
    void evict(uint32_t address) {
        Set& set = sets_[indexOf(address)];
        std::replace(set.begin(), set.end(), tagOf(address), 0U);
    }
    /// The way is in the top bits of the operand, and the set where an address has it.
    void evictBySetAndWay(uint32_t operand) { sets_[indexOf(operand)][wayInTopBits(operand)] = 0; }
    void evictWays(uint32_t mask = ~0U) {
        for (Set& set : sets_)
            for (uint32_t way = 0; way < kWays; ++way)
                set[way] = (mask >> way & 1) != 0 ? 0 : set[way];
    }

private:
    using Set = std::array<uint32_t, kWays>;

    /// Without a branch for each way, which the host could not predict.
    static bool has(const Set& set, uint32_t tag) {
        uint32_t matches = 0;
        for (const uint32_t way : set)
            matches |= way == tag ? ~0U : 0;
        return matches != 0;
    }
    static uint32_t wayInTopBits(uint32_t word) { return uint64_t{word} * kWays >> 32; }
    static uint32_t indexOf(uint32_t address) { return (address >> timing::kLineBits) % kSets; }

    std::array<Set, kSets> sets_{};
    uint32_t random_ = 0;
};

using Level1Cache = Cache<timing::kLevel1Bytes, timing::kLevel1Ways>;
using Level2Cache = Cache<timing::kLevel2Bytes, timing::kLevel2Ways>;

} // namespace tonebench::cortex_a9
