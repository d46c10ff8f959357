#pragma once

#include "sim/analysis/results.h"
#include "sim/analysis/series.h"

namespace tonebench {

/// Finds the samples that did not fit the converter's range, from the shape of its output alone.
///
/// Full-scale squares, sawtooths and noise are not faults, so only a smooth wave is judged: it is
/// clipped where it runs into a limit and stays there, and wrapped where it goes on from the other
/// limit and then comes back. docs/losses.md has the figures.
class Clipping {
public:
    void setSampleRate(double hertz);
    void outputChanged(Time time, StereoLevel level) {
        if (!stereo_ && level.left != level.right) {
            stereo_ = true;
            channels_[1] = channels_[0];
        }
        follow(channels_[0], time, level.left);
        if (stereo_)
            follow(channels_[1], time, level.right);
    }
    /// The converter had no new sample, so the shape so far is not the firmware's.
    void forget();

    const ClippingTotals& totals() const { return totals_; }
    /// Of both kinds together.
    std::vector<uint32_t> counts(Edges edges) const;

private:
    struct Channel {
        Time changedAt = 0;
        float level = 0;
        float step = 0; ///< The latest change, taken the short way round the range.
        float earlierStep = 0;
        unsigned climb = 0;  ///< Samples in a row that have moved the way of `step`.
        unsigned smooth = 0; ///< Changes in a row that were much like the one before.
        Time wrappedAt = kNever;
        bool wrappedUpward = false;
    };

    void follow(Channel& channel, Time time, float level);
    void judgePlateau(const Channel& channel, Time time, float step);
    void judgeCrossing(Channel& channel, Time time, float step);
    void count(uint64_t& total, Time from, Time to);

    std::array<Channel, 2> channels_;
    bool stereo_ = false; ///< Until they differ, the first stands for both.
    Time period_ = 0;
    Time countedUntil_ = 0; ///< A sample that is wrong in both channels counts once.
    ClippingTotals totals_;
    Series log_{16};
};

} // namespace tonebench
