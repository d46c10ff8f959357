#pragma once

#include "sim/cpu/arm/cortex_m/cpu.h"

namespace tonebench::cortex_m {

/// A fully associative cache of flash that replaces the line least recently used. It holds no data.
///
/// Translated code cannot search it, so each address has a Hint at a fixed place. If the hint lists
/// the address, it is a hit, and all there is to do is to stamp the hint's line with the next tick.
/// If it lists the address plus one, the line lacks only this read, which listing it then adds.
class FlashCache {
public:
    /// Ticks come in steps of this, and a stamp is a tick plus the number of its line.
    static constexpr uint32_t kLines = FlashTiming::kMostCacheLines;

    struct Hint {
        static constexpr uint32_t kNone = ~0U;
        std::array<uint32_t, 4> reads{kNone, kNone, kNone, kNone};
        uint32_t line = kNone;
    };

    /// Empties it.
    void configure(uint32_t lineCount, uint32_t lineBytes, uint32_t readBytes);
    /// Takes the address of a whole read, and says whether it was a hit.
    bool access(uint32_t address);
    /// Keeps the ticks from overflowing, if called every 2^24 accesses.
    void rewindTicks();

    const Hint& hintFor(uint32_t address) const { return hints_[hintIndex(address)]; }
    uint32_t readIndex(uint32_t address) const { return (address & lineMask()) >> readBits_; }
    const uint32_t& tick() const { return tick_; }
    std::span<const uint32_t> stamps() const { return stamps_; }

private:
    static constexpr uint32_t kHints = 256;

    uint32_t lineMask() const { return (1U << lineBits_) - 1; }
    uint32_t hintIndex(uint32_t address) const { return (address >> lineBits_) % kHints; }
    void pointHint(uint32_t lineAddress);
    void dropHint(Hint& hint);
    uint32_t oldestLine() const;

    uint32_t lineCount_ = 1;
    uint32_t lineBits_ = 3;
    uint32_t readBits_ = 3;
    uint32_t tick_ = 0;
    std::array<uint32_t, kLines> addresses_{};
    std::array<uint32_t, kLines> stamps_{};
    std::array<uint8_t, kLines> valid_{};       ///< A bit for each read, unless the hint knows.
    std::array<uint8_t, kHints> linesAtHint_{}; ///< Spares most misses a search.
    std::array<Hint, kHints> hints_{};
};

/// What reading flash costs: its wait states, less what the caches and the prefetch buffer save.
class FlashReader {
public:
    const FlashTiming& timing() const { return timing_; }
    void setTiming(const FlashTiming& timing);
    void invalidate(bool instructions, bool data);
    void rewindTicks();

    /// Otherwise each read costs just the wait states.
    bool fetchesVary() const {
        return timing_.waitStates != 0 && (timing_.instructionCacheLines != 0 || timing_.prefetch);
    }
    bool loadsVary() const { return timing_.waitStates != 0 && timing_.dataCacheLines != 0; }
    uint32_t readOf(uint32_t address) const { return address & -timing_.readBytes; }

    /// These return the cycles to wait.
    uint32_t fetch(uint32_t address, Cycles now);
    uint32_t load(uint32_t address);

    const FlashCache& instructions() const { return instructions_; }
    const FlashCache& data() const { return data_; }
    /// While this stands still, a loop's turns cost the same.
    uint32_t& misses() { return misses_; }
    const uint32_t& misses() const { return misses_; }

private:
    FlashTiming timing_;
    uint32_t misses_ = 0;
    uint32_t prefetched_ = FlashCache::Hint::kNone;
    Cycles prefetchDone_ = 0;
    FlashCache instructions_;
    FlashCache data_;
};

// Firmware that outgrows the caches comes here every few instructions.

inline bool FlashCache::access(uint32_t address) {
    Hint& hint = hints_[hintIndex(address)];
    const uint32_t lineAddress = address & ~lineMask();
    if (hint.line == Hint::kNone || addresses_[hint.line] != lineAddress)
        pointHint(lineAddress);
    const uint32_t read = readIndex(address);
    const bool hit = hint.reads[read] == address;
    hint.reads[read] = address;
    tick_ += kLines;
    stamps_[hint.line] = tick_ + hint.line;
    return hit;
}

inline uint32_t FlashReader::fetch(uint32_t address, Cycles now) {
    const uint32_t read = readOf(address);
    if (instructions_.access(read))
        return 0;
    ++misses_;
    const uint32_t wait =
        read == prefetched_ ? std::max(prefetchDone_, now) - now : timing_.waitStates;
    if (timing_.prefetch) {
        prefetched_ = read + timing_.readBytes;
        prefetchDone_ = now + wait + timing_.waitStates + 1;
    }
    return wait;
}

inline uint32_t FlashReader::load(uint32_t address) {
    if (!loadsVary())
        return timing_.waitStates;
    if (data_.access(readOf(address)))
        return 0;
    ++misses_;
    return timing_.waitStates;
}

} // namespace tonebench::cortex_m
