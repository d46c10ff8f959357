#include "sim/cpu/arm/cortex_m/flash_reader.h"

#include <bit>
#include <numeric>
#include <stdexcept>

namespace tonebench::cortex_m {

void FlashCache::configure(uint32_t lineCount, uint32_t lineBytes, uint32_t readBytes) {
    *this = {};
    // With the cache off, the last read is still at hand.
    lineCount_ = std::max(lineCount, 1U);
    lineBits_ = std::countr_zero(lineCount == 0 ? readBytes : lineBytes);
    readBits_ = std::countr_zero(readBytes);
    addresses_.fill(Hint::kNone);
    linesAtHint_[hintIndex(Hint::kNone)] = lineCount_;
    used_.fill(~0U);
    std::iota(used_.begin(), used_.begin() + lineCount_, 0);
    tick_ = lineCount_;
}

void FlashCache::pointHint(uint32_t lineAddress) {
    const uint32_t index = hintIndex(lineAddress);
    dropHint(hints_[index]);
    uint32_t line = linesAtHint_[index] == 0 ? lineCount_ : 0;
    while (line < lineCount_ && addresses_[line] != lineAddress)
        ++line;
    if (line == lineCount_) {
        line = takeOldestLine();
        const uint32_t oldIndex = hintIndex(addresses_[line]);
        if (hints_[oldIndex].line == line)
            dropHint(hints_[oldIndex]);
        --linesAtHint_[oldIndex];
        ++linesAtHint_[index];
        addresses_[line] = lineAddress;
        valid_[line] = 0;
    }
    hints_[index].line = line;
}

void FlashCache::dropHint(Hint& hint) {
    if (hint.line != Hint::kNone)
        used_[hint.line] = hint.used;
    hint = {};
}

uint32_t FlashCache::lastUse(uint32_t line) const {
    const Hint& hint = hintFor(addresses_[line]);
    return hint.line == line ? hint.used : used_[line];
}

/// No two lines have the same stamp, so counting the older ones gives each its place.
void FlashCache::sortLines() {
    constexpr uint32_t kAtOnce = 8; // A fixed count lets the compiler use vectors.

    for (uint32_t line = 0; line < lineCount_; ++line)
        used_[line] = lastUse(line);
    for (uint32_t line = 0; line < lineCount_; ++line) {
        std::array<uint32_t, kAtOnce> older{};
        for (size_t first = 0; first < lineCount_; first += kAtOnce)
            for (size_t lane = 0; lane < kAtOnce; ++lane)
                older[lane] += used_[first + lane] < used_[line] ? 1 : 0;
        byAge_[std::accumulate(older.begin(), older.end(), 0U)] = line;
    }
    sortedAt_ = tick_;
    nextOldest_ = 0;
}

uint32_t FlashCache::takeOldestLine() {
    while (nextOldest_ < lineCount_ && lastUse(byAge_[nextOldest_]) > sortedAt_)
        ++nextOldest_;
    if (nextOldest_ >= lineCount_)
        sortLines();
    return byAge_[nextOldest_++];
}

void FlashCache::rewindTicks() {
    if (tick_ < 1U << 31)
        return;
    sortLines();
    hints_ = {};
    for (uint32_t place = 0; place < lineCount_; ++place)
        used_[byAge_[place]] = place;
    tick_ = sortedAt_ = lineCount_;
}

void FlashReader::setTiming(const FlashTiming& timing) {
    const uint32_t reads = timing.cacheLineBytes / std::max(timing.readBytes, 1U);
    if (timing.readBytes < 4 || !std::has_single_bit(timing.readBytes) ||
        (reads != 1 && reads != 2 && reads != 4) ||
        std::max(timing.instructionCacheLines, timing.dataCacheLines) >
            FlashTiming::kMostCacheLines)
        throw std::logic_error("the flash caches cannot have this shape");
    timing_ = timing;
    invalidate(true, true);
}

void FlashReader::invalidate(bool instructions, bool data) {
    ++misses_;
    prefetched_ = FlashCache::Hint::kNone;
    if (instructions)
        instructions_.configure(timing_.instructionCacheLines, timing_.cacheLineBytes,
                                timing_.readBytes);
    if (data)
        data_.configure(timing_.dataCacheLines, timing_.cacheLineBytes, timing_.readBytes);
}

void FlashReader::rewindTicks() {
    instructions_.rewindTicks();
    data_.rewindTicks();
}

} // namespace tonebench::cortex_m
