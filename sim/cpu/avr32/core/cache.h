#pragma once

#include "sim/cpu/avr32/core/timing.h"

#include <algorithm>
#include <array>

namespace tonebench::avr32 {

/// The tags of a set-associative cache with LRU replacement. It holds no data: memory is always
/// current, and the cache decides timing alone.
class Cache {
public:
    /// A tag is a line's physical address with these in its low bits.
    static constexpr uint32_t kValid = 1;
    static constexpr uint32_t kDirty = 2;

    static constexpr uint32_t lineOf(uint32_t physical) {
        return physical & ~(timing::kCacheLineBytes - 1);
    }
    static constexpr uint32_t setIndex(uint32_t address) {
        return (address >> timing::kCacheLineBits) % timing::kCacheSets;
    }
    static constexpr uint32_t cleanTag(uint32_t physical) { return lineOf(physical) | kValid; }

    /// The most recently used tag of the address's set. A hit on it changes nothing.
    uint32_t& newest(uint32_t physical) { return setOf(physical)[0]; }

    uint32_t* find(uint32_t physical) {
        for (uint32_t& tag : setOf(physical))
            if ((tag & ~kDirty) == cleanTag(physical))
                return &tag;
        return nullptr;
    }

    /// On a hit, makes the line the newest.
    bool touch(uint32_t physical) {
        uint32_t* tag = find(physical);
        if (tag != nullptr)
            promote(&newest(physical), tag);
        return tag != nullptr;
    }

    /// Brings a line in as the newest, and returns the tag that it replaced.
    uint32_t fill(uint32_t physical) {
        Set& set = setOf(physical);
        uint32_t* victim = std::find(set.begin(), set.end() - 1, 0);
        const uint32_t replaced = *victim;
        *victim = cleanTag(physical);
        promote(set.data(), victim);
        return replaced;
    }

    template <typename Visit>
    void forEachTag(const Visit& visit) {
        for (Set& set : sets_)
            std::for_each(set.begin(), set.end(), visit);
    }

private:
    using Set = std::array<uint32_t, timing::kCacheWays>; ///< Newest first.

    Set& setOf(uint32_t physical) { return sets_[setIndex(physical)]; }
    static void promote(const uint32_t* first, uint32_t* tag) {
        for (; tag != first; --tag)
            std::swap(tag[0], tag[-1]);
    }

    std::array<Set, timing::kCacheSets> sets_{};
};

} // namespace tonebench::avr32
