#pragma once

#include "sim/kernel/monitor.h"

#include <algorithm>
#include <optional>
#include <vector>

namespace tonebench {

/// Turns a level that steps at exact times into frames at a fixed rate, free of aliasing, as heard
/// through a coupling capacitor.
///
/// Frame n stands at time n / rate. The samples do not depend on how a run is cut into calls.
class StepRenderer {
public:
    /// The middle of a step is heard this many frames after its time.
    static constexpr unsigned kDelayFrames = 32;

    /// `couplingHertz` of 0 lets a steady level through. `rate` may be up to 16 MHz.
    /// `trebleHertz` is the corner of a first-order low-pass filter, or 0 for none.
    StepRenderer(uint32_t rate, double couplingHertz, double trebleHertz = 0);

    uint32_t rate() const { return rate_; }
    /// How many frames stand before `time`.
    uint64_t framesBefore(Time time) const;
    /// The time to render until so as to have made `frames` frames since time 0.
    Time timeOfFrame(uint64_t frames) const;
    /// The number of the next frame that renderUntil() gives.
    uint64_t nextFrame() const { return next_; }

    /// The level holds from `time` on. A time before the last step or render counts as that time.
    void step(Time time, StereoLevel level) {
        if (level == level_)
            return;
        now_ = std::max(now_, time);
        level_ = level;
        steps_[waiting_++] = {now_, level};
        if (waiting_ == kMostSteps)
            placeSteps();
    }
    /// Appends the frames before `time` that have not been given yet. Later steps may be known
    /// already; they are kept in memory until rendered.
    void renderUntil(Time time, std::vector<StereoLevel>& frames);
    /// Forgets the past and goes on from `time`, earlier or later, as if `level` had always held.
    void restart(Time time, StereoLevel level);

private:
    /// Steps are worked out in batches, or their table would keep the machine out of the cache.
    static constexpr size_t kMostSteps = 1024;

    struct Step {
        Time time;
        StereoLevel level;
    };
    /// Sums are made in whole aligned groups, since a load that straddles two recent stores stalls.
    struct alignas(32) Group {
        std::array<float, 8> frames;
    };
    struct Channel {
        float StereoLevel::*side;
        float level = 0; ///< After the steps that have been placed.
        double capacitor = 0;
        double smoothed = 0;
        std::vector<float> held{};   ///< The plain staircase, as far as it is known.
        std::vector<Group> ripple{}; ///< What band-limiting adds to it.
    };

    /// Also makes the staircase known as far as no later step can change it.
    void placeSteps();
    void place(std::span<const Step> steps, Channel& channel) const;
    void render(Channel& channel, std::span<StereoLevel> frames) const;

    uint32_t rate_;
    double charging_; ///< The share of the output that the capacitor takes on in each frame.
    double lag_;      ///< The share of its last output that the low-pass filter keeps.
    Time now_ = 0;
    StereoLevel level_;
    std::vector<Step> steps_{kMostSteps};
    size_t waiting_ = 0;
    uint64_t next_ = 0;
    uint64_t base_ = 0; ///< The frame at index 0 of the buffers.
    Channel left_{&StereoLevel::left};
    std::optional<Channel> right_; ///< The left one stands for both until they differ.
};

} // namespace tonebench
