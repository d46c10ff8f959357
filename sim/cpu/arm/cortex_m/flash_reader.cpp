#include "sim/cpu/arm/cortex_m/flash_reader.h"

#include "sim/kernel/bits.h"

#include <bit>
#include <stdexcept>
#include <utility>

namespace tonebench::cortex_m {

void FlashCache::configure(uint32_t lineCount, uint32_t lineBytes, uint32_t readBytes) {
    *this = {};
    // With the cache off, the last read is still at hand.
    lineCount_ = std::max(lineCount, 1U);
    lineBits_ = std::countr_zero(lineCount == 0 ? readBytes : lineBytes);
    readBits_ = std::countr_zero(readBytes);
    addresses_.fill(Hint::kNone);
}

bool FlashCache::access(uint32_t address) {
    Hint& hint = hints_[hintIndex(address)];
    const uint32_t lineAddress = address & ~lineMask();
    if (hint.line == Hint::kNone || addresses_[hint.line] != lineAddress)
        pointHint(lineAddress);
    const uint32_t read = readIndex(address);
    const bool hit = bitIsSet(valid_[hint.line], read);
    valid_[hint.line] |= 1U << read;
    hint.reads[read] = address;
    hint.used = used_[hint.line] = ++tick_;
    return hit;
}

void FlashCache::pointHint(uint32_t lineAddress) {
    Hint& hint = hints_[hintIndex(lineAddress)];
    dropHint(hint);
    uint32_t line = std::find(addresses_.begin(), addresses_.begin() + lineCount_, lineAddress) -
                    addresses_.begin();
    if (line == lineCount_) {
        line = oldestLine();
        if (Hint& old = hints_[hintIndex(addresses_[line])]; old.line == line)
            dropHint(old);
        addresses_[line] = lineAddress;
        valid_[line] = 0;
    }
    hint.line = line;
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

uint32_t FlashCache::oldestLine() {
    for (;;) {
        uint64_t oldest = ~uint64_t{0};
        for (uint32_t line = 0; line < lineCount_; ++line)
            oldest = std::min(oldest, uint64_t{used_[line]} * kLines + line);
        const uint32_t line = oldest % kLines;
        if (std::exchange(used_[line], lastUse(line)) == lastUse(line))
            return line;
    }
}

void FlashCache::rewindTicks() {
    if (tick_ < 1U << 31)
        return;
    std::array<uint32_t, kLines> ranks{};
    for (uint32_t line = 0; line < lineCount_; ++line)
        for (uint32_t other = 0; other < lineCount_; ++other)
            ranks[line] += lastUse(other) < lastUse(line) ? 1 : 0;
    hints_ = {};
    used_ = ranks;
    tick_ = kLines;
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

uint32_t FlashReader::fetch(uint32_t address, Cycles now) {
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

uint32_t FlashReader::load(uint32_t address) {
    if (!loadsVary())
        return timing_.waitStates;
    if (data_.access(readOf(address)))
        return 0;
    ++misses_;
    return timing_.waitStates;
}

} // namespace tonebench::cortex_m
