#include "sim/cpu/avr32/core/pipeline.h"

#include "sim/cpu/avr32/core/timing.h"

#include <algorithm>

namespace tonebench::avr32 {
namespace {

// The context's layout. The mode is in the lowest three bits.
constexpr unsigned kFollowsWork = 3;
constexpr unsigned kFetched = 4;
constexpr unsigned kMultiplier = 5;
constexpr unsigned kMultiplierBits = 6;
constexpr unsigned kWaits = kMultiplier + kMultiplierBits;
constexpr unsigned kWaitBits = 3;

/// Only a division leaves a wait this long, so the multiplier's time tells the rest.
constexpr unsigned kAwaitsDivision = lowMask(kWaitBits);
constexpr unsigned kDivisionTail = timing::kDivide.latency - timing::kDivide.multiplier;
static_assert(timing::kMacDouble.latency < kAwaitsDivision);

unsigned firstWait(uint64_t waits, uint64_t context) {
    const unsigned wait = waits & lowMask(kWaitBits);
    return wait == kAwaitsDivision ? bitField(context, kMultiplier, kMultiplierBits) + kDivisionTail
                                   : wait;
}

} // namespace

Pipeline Pipeline::unpack(uint64_t context) {
    Pipeline pipeline;
    pipeline.mode = static_cast<Mode>(context & 7);
    pipeline.followsWork = bitIsSet(context, kFollowsWork);
    pipeline.fetched = bitIsSet(context, kFetched);
    pipeline.multiplierFree = bitField(context, kMultiplier, kMultiplierBits);
    uint64_t waits = context >> kWaits;
    for (unsigned number = 0; waits != 0; ++number, waits >>= kWaitBits)
        pipeline.ready[number] = firstWait(waits, context);
    return pipeline;
}

uint64_t Pipeline::pack() const {
    const auto remaining = [this](unsigned time) { return time > now ? time - now : 0; };
    uint64_t context = emptyContext(mode) | uint64_t{followsWork} << kFollowsWork |
                       uint64_t{fetched} << kFetched |
                       uint64_t{remaining(multiplierFree)} << kMultiplier;
    for (unsigned number = 0; number < ready.size(); ++number)
        context |= uint64_t{std::min(remaining(ready[number]), kAwaitsDivision)}
                   << (kWaits + number * kWaitBits);
    return context;
}

unsigned Pipeline::drained() const {
    return std::max(now, *std::max_element(ready.begin(), ready.end()));
}

unsigned Pipeline::drained(uint64_t context) {
    unsigned longest = 0;
    for (uint64_t waits = context >> kWaits; waits != 0; waits >>= kWaitBits)
        longest = std::max(longest, firstWait(waits, context));
    return longest;
}

} // namespace tonebench::avr32
