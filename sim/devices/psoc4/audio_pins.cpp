#include "sim/devices/psoc4/audio_pins.h"

#include "sim/devices/psoc4/generator.h"

namespace tonebench::psoc4 {

namespace {

/// Longer pulses can be heard, and are drawn as they are.
constexpr Time kLongestCarrierPulse = 50 * kMicrosecond;
/// A mean is taken over whole periods that last at least this long.
constexpr Time kShortestWindow = 20 * kMicrosecond;

void assign(StereoLevel& levels, uint32_t channels, float level) {
    if ((channels & AudioPins::kLeft) != 0)
        levels.left = level;
    if ((channels & AudioPins::kRight) != 0)
        levels.right = level;
}

} // namespace

AudioPins::AudioPins(System& system)
    : system_(system), rest_(system.scheduler(), "audio pins", [this] { drawRestingLevels(); }) {
    system.savedState().add("audio pins", bytesOf(state_));
}

void AudioPins::follow(uint32_t channels, bool wasHigh, Edges edges) {
    Channel& channel = state_.channels[channels];
    Monitor& monitor = system_.monitor();
    StereoLevel levels = state_.level;
    bool high = wasHigh;
    for (const Time time : edges) {
        high = !high;
        const float level = high ? 1 : -1;
        assign(levels, channels, level);
        // The delay keeps every edge ahead of what has been rendered, however late it is told.
        monitor.pulseEdge(time + Generator::kLongestLag, levels);

        const Time pulse = time - std::exchange(channel.lastEdge, time);
        if (pulse > kLongestCarrierPulse) {
            // Only its end shows that a pulse is not the start of a carrier.
            if (pulse != time)
                draw(channels, -level, time - pulse);
            channel = {time, time, 0};
        } else if (!high) {
            channel.highInWindow += pulse;
        } else if (const Time window = time - channel.windowStart; window >= kShortestWindow) {
            draw(channels, static_cast<float>(2 * channel.highInWindow) / window - 1, time);
            channel = {time, time, 0};
        }
    }
    state_.level = levels;
    if (!rest_.pending())
        rest_.scheduleAt(channel.lastEdge + kMillisecond);
}

void AudioPins::draw(uint32_t channels, float level, Time time) {
    assign(state_.drawn, channels, level);
    system_.monitor().pulseMeanChanged(time, state_.drawn);
}

/// No edge tells that a carrier has ended.
void AudioPins::drawRestingLevels() {
    for (uint32_t channels = kLeft; channels < state_.channels.size(); ++channels) {
        const Time lastEdge = state_.channels[channels].lastEdge;
        if (lastEdge == 0)
            continue;
        if (lastEdge + Generator::kLongestLag + kLongestCarrierPulse > system_.now())
            rest_.scheduleIn(kMillisecond);
        else
            draw(channels, channels == kRight ? state_.level.right : state_.level.left, lastEdge);
    }
}

} // namespace tonebench::psoc4
