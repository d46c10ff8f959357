#include "sim/cpu/arm/cortex_m/flash_reader.h"

#include <bit>
#include <numeric>
#include <stdexcept>

namespace tonebench::cortex_m {
namespace {

// All of them are normal numbers if taken as floats.
constexpr uint32_t kFirstTick = 1U << 23;
constexpr uint32_t kLateTick = 1U << 29;
constexpr uint32_t kUnusedStamp = 0x7f000000;

} // namespace

void FlashCache::configure(uint32_t lineCount, uint32_t lineBytes, uint32_t readBytes) {
    *this = {};
    // With the cache off, the last read is still at hand.
    lineCount_ = std::max(lineCount, 1U);
    lineBits_ = std::countr_zero(lineCount == 0 ? readBytes : lineBytes);
    readBits_ = std::countr_zero(readBytes);
    addresses_.fill(Hint::kNone);
    linesAtHint_[hintIndex(Hint::kNone)] = lineCount_;
    stamps_.fill(kUnusedStamp);
    std::iota(stamps_.begin(), stamps_.begin() + lineCount_, kFirstTick);
    tick_ = kFirstTick;
}

void FlashCache::pointHint(uint32_t lineAddress) {
    const uint32_t index = hintIndex(lineAddress);
    dropHint(hints_[index]);
    uint32_t line = linesAtHint_[index] == 0 ? lineCount_ : 0;
    while (line < lineCount_ && addresses_[line] != lineAddress)
        ++line;
    if (line == lineCount_) {
        line = oldestLine();
        const uint32_t oldIndex = hintIndex(addresses_[line]);
        if (hints_[oldIndex].line == line)
            hints_[oldIndex] = {};
        --linesAtHint_[oldIndex];
        ++linesAtHint_[index];
        addresses_[line] = lineAddress;
        valid_[line] = 0;
    }
    Hint& hint = hints_[index];
    hint.line = line;
    for (uint32_t read = 0; read < hint.reads.size(); ++read)
        hint.reads[read] = lineAddress + (read << readBits_) + (~valid_[line] >> read & 1);
}

void FlashCache::dropHint(Hint& hint) {
    if (hint.line == Hint::kNone)
        return;
    for (uint32_t read = 0; read < hint.reads.size(); ++read)
        valid_[hint.line] |= (~hint.reads[read] & 1) << read;
    hint = {};
}

/// Stamps sort as the floats with their bits do, and hosts find the least of those with vectors.
uint32_t FlashCache::oldestLine() const {
    constexpr size_t kLanes = 8;

    std::array<float, kLanes> lowest{};
    lowest.fill(std::bit_cast<float>(kUnusedStamp));
    for (size_t first = 0; first < lineCount_; first += kLanes)
        for (size_t lane = 0; lane < kLanes; ++lane) {
            const auto stamp = std::bit_cast<float>(stamps_[first + lane]);
            lowest[lane] = stamp < lowest[lane] ? stamp : lowest[lane];
        }
    float oldest = lowest.front();
    for (const float stamp : lowest)
        oldest = stamp < oldest ? stamp : oldest;
    return std::bit_cast<uint32_t>(oldest) % kLines;
}

void FlashCache::rewindTicks() {
    if (tick_ < kLateTick)
        return;
    const std::array<uint32_t, kLines> before = stamps_;
    for (uint32_t line = 0; line < lineCount_; ++line) {
        const auto isOlder = [&](uint32_t other) { return other < before[line]; };
        stamps_[line] =
            kFirstTick + kLines * std::count_if(before.begin(), before.end(), isOlder) + line;
    }
    tick_ = kFirstTick + kLines * lineCount_;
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
