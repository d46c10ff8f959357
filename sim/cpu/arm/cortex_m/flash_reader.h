#pragma once

#include "sim/cpu/arm/cortex_m/cpu.h"

#include <bit>
#include <cstring>
#include <utility>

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
    uint32_t readIndex(uint32_t address) const { return (address & lineMask_) >> readBits_; }
    const uint32_t& tick() const { return tick_; }
    std::span<const uint32_t> stamps() const { return stamps_; }

private:
    static constexpr uint32_t kHints = 1024;
    static constexpr uint32_t kUnusedStamp = 0x7f000000;

    uint32_t hintIndex(uint32_t address) const { return (address >> lineBits_) % kHints; }
    void touch(uint32_t line);
    /// Frees the hint from the line that has it. Says whether the address has a line to point it
    /// at.
    bool redirectHint(Hint& hint, uint32_t address);
    void replaceOldestLine(Hint& hint, uint32_t address);
    uint32_t findOldestStamp() const;

    uint32_t lineCount_ = 1;
    uint32_t lineBits_ = 3;
    uint32_t lineMask_ = 7;
    uint32_t readBits_ = 3;
    uint32_t tick_ = 0;
    /// As of the last replacement, so that the next need not wait for a search. Stamps only grow:
    /// while its line still has this one, it is the oldest.
    uint32_t oldestStamp_ = 0;
    std::array<uint32_t, 4> emptyLine_{}; ///< What a hint lists for a new line at address zero.
    std::array<uint32_t, kLines> addresses_{};
    std::array<uint32_t, kLines> stamps_{};
    std::array<uint32_t, kLines> valid_{};       ///< A bit for each read, once the hint is lost.
    std::array<uint16_t, kHints> linesAtHint_{}; ///< Spares most misses a search.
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

    /// A prefetch may start a cycle late.
    uint32_t longestWait() const { return timing_.waitStates + (timing_.prefetch ? 1 : 0); }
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

inline void FlashCache::touch(uint32_t line) {
    tick_ += kLines;
    stamps_[line] = tick_ + line;
}

/// Stamps sort as the floats with their bits do, and all hosts find the least of those with
/// vectors.
inline uint32_t FlashCache::findOldestStamp() const {
    using Four = float __attribute__((vector_size(16)));
    const auto least = [](Four a, Four b) { return a < b ? a : b; };
    const auto fourFrom = [&](size_t first) {
        Four four;
        std::memcpy(&four, &stamps_[first], sizeof four);
        return four;
    };

    Four oldest = fourFrom(0);
    for (size_t first = 0; first < lineCount_; first += 16)
        oldest = least(least(least(oldest, fourFrom(first)), fourFrom(first + 4)),
                       least(fourFrom(first + 8), fourFrom(first + 12)));
    oldest = least(oldest, Four{oldest[2], oldest[3], oldest[0], oldest[1]});
    oldest = least(oldest, Four{oldest[1], oldest[0], oldest[3], oldest[2]});
    return std::bit_cast<uint32_t>(float{oldest[0]});
}

[[gnu::always_inline]] inline void FlashCache::replaceOldestLine(Hint& hint, uint32_t address) {
    if (stamps_[oldestStamp_ % kLines] != oldestStamp_)
        oldestStamp_ = findOldestStamp();
    const uint32_t line = oldestStamp_ % kLines;
    touch(line);

    const uint32_t oldIndex = hintIndex(addresses_[line]);
    if (hints_[oldIndex].line == line)
        hints_[oldIndex] = {};
    --linesAtHint_[oldIndex];
    ++linesAtHint_[hintIndex(address)];

    const uint32_t lineAddress = address & ~lineMask_;
    addresses_[line] = lineAddress;
    hint = {{lineAddress + emptyLine_[0], lineAddress + emptyLine_[1], lineAddress + emptyLine_[2],
             lineAddress + emptyLine_[3]},
            line};
    oldestStamp_ = findOldestStamp();
}

[[gnu::always_inline]] inline bool FlashCache::access(uint32_t address) {
    const uint32_t index = hintIndex(address);
    Hint& hint = hints_[index];
    uint32_t& listed = hint.reads[readIndex(address)];
    if (linesAtHint_[index] != 0 && (listed - address <= 1 || redirectHint(hint, address))) {
        touch(hint.line);
        return std::exchange(listed, address) == address;
    }
    replaceOldestLine(hint, address);
    listed = address;
    return false;
}

[[gnu::always_inline]] inline uint32_t FlashReader::fetch(uint32_t address, Cycles now) {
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

[[gnu::always_inline]] inline uint32_t FlashReader::load(uint32_t address) {
    if (!loadsVary())
        return timing_.waitStates;
    if (data_.access(readOf(address)))
        return 0;
    ++misses_;
    return timing_.waitStates;
}

} // namespace tonebench::cortex_m
