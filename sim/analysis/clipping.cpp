#include "sim/analysis/clipping.h"

#include "sim/analysis/sample_log.h"

#include <cmath>

namespace tonebench {
namespace {

/// Below the highest level of an 8-bit converter.
constexpr float kLimit = 0.98F;
/// The least that a plateau must have cut off. A coarse converter flattens any crest a little.
constexpr float kLeastCut = 0.02F;
constexpr float kLargestBend = 0.1F;
constexpr unsigned kLeastClimb = 3;
constexpr unsigned kLeastSmooth = 4;
/// Half a period of 10 Hz. What lasts longer is a resting level.
constexpr Time kLongestCrest = 50 * kMillisecond;

} // namespace

void Clipping::setSampleRate(double hertz) {
    period_ = hertz > 0 ? static_cast<Time>(kSecond / hertz) : 0;
}

void Clipping::forget() {
    for (Channel& channel : channels_) {
        channel.climb = 0;
        channel.wrappedAt = kNever;
    }
}

void Clipping::follow(Channel& channel, Time time, float level) {
    if (level == channel.level)
        return;
    float step = level - channel.level;
    const bool crosses = std::abs(step) > 1.5F;
    if (crosses)
        step -= std::copysign(2.0F, step);

    channel.smooth = std::abs(step - channel.step) <= kLargestBend ? channel.smooth + 1 : 0;
    if (channel.smooth == 0)
        channel.wrappedAt = kNever;
    if (crosses)
        judgeCrossing(channel, time, step);
    else if (std::abs(channel.level) >= kLimit)
        judgePlateau(channel, time, step);

    const bool atOnce = time - channel.changedAt <= period_ + period_ / 2;
    channel.climb = crosses ? 0 : atOnce && step * channel.step > 0 ? channel.climb + 1 : 1;
    channel.earlierStep = channel.step;
    channel.step = step;
    channel.level = level;
    channel.changedAt = time;
}

void Clipping::judgePlateau(const Channel& channel, Time time, float step) {
    const Time length = time - channel.changedAt;
    if (period_ == 0 || length < 5 * period_ / 2 || length > kLongestCrest ||
        channel.climb < kLeastClimb || channel.step * channel.level < 0 || step * channel.level > 0)
        return;
    // The height of a parabola that is as long as the plateau and starts as steeply.
    const float slope = std::max(std::abs(channel.step), std::abs(channel.earlierStep));
    if (slope * static_cast<float>(length) / static_cast<float>(4 * period_) >= kLeastCut)
        count(totals_.clipped, channel.changedAt, time);
}

void Clipping::judgeCrossing(Channel& channel, Time time, float step) {
    const bool upward = channel.level > 0;
    const bool comesBack = channel.wrappedAt != kNever && upward != channel.wrappedUpward;
    if (comesBack && time - channel.wrappedAt <= kLongestCrest)
        count(totals_.wrapped, channel.wrappedAt, time);
    const bool goesOn = channel.smooth >= kLeastSmooth && channel.climb >= kLeastClimb &&
                        step * channel.step > 0 && std::abs(step) <= 4 * std::abs(channel.step);
    channel.wrappedAt = !comesBack && goesOn ? time : kNever;
    channel.wrappedUpward = upward;
}

void Clipping::count(uint64_t& total, Time from, Time to) {
    from = std::max(from, countedUntil_);
    if (period_ == 0 || to <= from)
        return;
    const uint64_t samples = (to - from + period_ / 2) / period_;
    countedUntil_ = to;
    total += samples;
    totals_.first = std::min(totals_.first, from);
    for (uint64_t sample = 0; sample < samples; ++sample)
        log_.add(from + sample * period_, 1);
}

std::vector<uint32_t> Clipping::counts(Edges edges) const {
    return wholeCounts(log_, edges);
}

} // namespace tonebench
