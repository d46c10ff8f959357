#include "sim/cpu/avr32/core/memory_timing.h"

#include <bit>
#include <utility>

namespace tonebench::avr32 {
namespace {

using timing::kCacheLineBytes;

// Operations of the `cache` instruction. The rest lock, unlock and prefetch lines.
constexpr uint32_t kFlushInstructions = 0x00;
constexpr uint32_t kInvalidateInstructionLine = 0x01;
constexpr uint32_t kFlushData = 0x08;
constexpr uint32_t kInvalidateDataLine = 0x0b;
constexpr uint32_t kCleanDataLine = 0x0c;
constexpr uint32_t kCleanAndInvalidateDataLine = 0x0d;

// Modes of kFlushData, halved: the lowest bit spares locked lines.
constexpr uint32_t kInvalidateAll = 0;
constexpr uint32_t kCleanAll = 1;
constexpr uint32_t kCleanAndInvalidateAll = 2;

} // namespace

uint32_t MemoryTiming::fetch(const Region& region, uint32_t physical, Cycles now) {
    if (state_.instructions.touch(physical))
        return 0;
    state_.instructions.fill(physical);
    return fillLine(region, now);
}

uint32_t MemoryTiming::read(const Region& region, uint32_t physical, Cycles now) {
    if (state_.data.touch(physical))
        return 0;
    uint32_t stall = state_.bufferedLine == Cache::lineOf(physical) ? drainWriteBuffer(now) : 0;
    stall += fillLine(region, now + stall);
    uint32_t replaced = state_.data.fill(physical);
    return stall + release(replaced, true, false, now + stall);
}

uint32_t MemoryTiming::write(uint32_t physical, Cycles now) {
    if (state_.data.touch(physical)) {
        state_.data.newest(physical) |= Cache::kDirty;
        return 0;
    }
    const uint32_t line = Cache::lineOf(physical);
    const uint32_t stall = line == state_.bufferedLine ? 0 : drainWriteBuffer(now);
    state_.bufferedLine = line;
    state_.bufferedWords |= 1U << (physical - line) / 4;
    return stall;
}

void MemoryTiming::prefetch(const Region& region, uint32_t physical, Cycles now) {
    if (const uint32_t stall = read(region, physical, now))
        state_.busFreeAt = std::max(state_.busFreeAt, now + stall);
}

uint32_t MemoryTiming::maintain(uint32_t operation, uint32_t operand, Cycles now) {
    ++surprises_;
    uint32_t stall = 0;
    switch (operation) {
    case kFlushInstructions: state_.instructions = {}; break;
    case kInvalidateInstructionLine:
        if (uint32_t* tag = state_.instructions.find(operand))
            *tag = 0;
        break;
    case kFlushData:
        state_.data.forEachTag([&, mode = operand / 2](uint32_t& tag) {
            stall += release(tag, mode == kCleanAll || mode == kCleanAndInvalidateAll,
                             mode == kInvalidateAll || mode == kCleanAndInvalidateAll, now + stall);
        });
        break;
    case kInvalidateDataLine:
    case kCleanDataLine:
    case kCleanAndInvalidateDataLine:
        if (uint32_t* tag = state_.data.find(operand))
            stall =
                release(*tag, operation != kInvalidateDataLine, operation != kCleanDataLine, now);
        break;
    default: break;
    }
    return stall;
}

uint32_t MemoryTiming::synchronize(Cycles now) {
    const uint32_t stall = drainWriteBuffer(now);
    return stall + awaitBus(now + stall);
}

uint32_t MemoryTiming::fillLine(const Region& region, Cycles now) {
    ++surprises_;
    return uncached(region, kCacheLineBytes, Direction::Read, now);
}

uint32_t MemoryTiming::writeBehind(uint32_t physical, uint32_t bytes, Cycles now) {
    ++surprises_;
    const uint32_t stall = awaitBus(now);
    state_.busFreeAt = now + stall + bus_.find(physical)->waitStates->cost(bytes, Direction::Write);
    return stall;
}

uint32_t MemoryTiming::drainWriteBuffer(Cycles now) {
    const int words = std::popcount(std::exchange(state_.bufferedWords, 0));
    return words == 0 ? 0 : writeBehind(state_.bufferedLine, 4 * words, now);
}

uint32_t MemoryTiming::release(uint32_t& tag, bool cleans, bool invalidates, Cycles now) {
    const uint32_t stall = cleans && (tag & Cache::kDirty) != 0
                               ? writeBehind(Cache::lineOf(tag), kCacheLineBytes, now)
                               : 0;
    if (invalidates)
        tag = 0;
    else if (cleans)
        tag &= ~Cache::kDirty;
    return stall;
}

} // namespace tonebench::avr32
