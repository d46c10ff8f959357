#include "sim/cpu/arm/cortex_m/flash_reader.h"

#include <numeric>
#include <stdexcept>

namespace tonebench::cortex_m {
namespace {

// Stamps are normal numbers if taken as floats.
constexpr uint32_t kFirstTick = 1U << 23;
constexpr uint32_t kLateTick = 1U << 29;

} // namespace

void FlashCache::configure(uint32_t lineCount, uint32_t lineBytes, uint32_t readBytes) {
    *this = {};
    // With the cache off, the last read is still at hand.
    lineCount_ = std::max(lineCount, 1U);
    lineBits_ = std::countr_zero(lineCount == 0 ? readBytes : lineBytes);
    readBits_ = std::countr_zero(readBytes);
    lineMask_ = (1U << lineBits_) - 1;
    for (uint32_t read = 0; read < emptyLine_.size(); ++read)
        emptyLine_[read] = (read << readBits_) + 1;
    addresses_.fill(Hint::kNone);
    linesAtHint_[hintIndex(Hint::kNone)] = lineCount_;
    stamps_.fill(kUnusedStamp);
    std::iota(stamps_.begin(), stamps_.begin() + lineCount_, kFirstTick);
    tick_ = kFirstTick;
}

bool FlashCache::redirectHint(Hint& hint, uint32_t address) {
    if (hint.line != Hint::kNone) {
        valid_[hint.line] = 0;
        for (uint32_t read = 0; read < hint.reads.size(); ++read)
            valid_[hint.line] |= (~hint.reads[read] & 1) << read;
        hint = {};
    }
    const uint32_t lineAddress = address & ~lineMask_;
    const auto* first = addresses_.cbegin();
    const uint32_t line = std::find(first, first + lineCount_, lineAddress) - first;
    if (line == lineCount_)
        return false;
    hint.line = line;
    for (uint32_t read = 0; read < hint.reads.size(); ++read)
        hint.reads[read] = lineAddress + emptyLine_[read] - (valid_[line] >> read & 1);
    return true;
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
    oldestStamp_ = findOldestStamp();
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
