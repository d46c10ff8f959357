#pragma once

#include "sim/analysis/cpu_activity.h"
#include "sim/analysis/expression.h"
#include "sim/analysis/sample_log.h"

#include <deque>

namespace tonebench {

/// Judges each deadline of the converter: met, missed, starved or silent.
///
/// This is the one place that draws the line between failing and silent; docs/losses.md explains
/// it. A gap is a run of deadlines without a new sample. What a gap means shows only as it goes on,
/// so its deadlines wait here for a verdict.
class Deadlines {
public:
    /// A gap up to this long is a failure whatever firmware did meanwhile: nobody rests so briefly.
    static constexpr Time kShortestRest = 5 * kMillisecond;
    /// Unless it is over this long, and one write alone ends it: that only renews a resting level.
    static constexpr Time kShortestRenewal = kMillisecond;
    /// A gap this long is a failure only if a handler is holding the samples up.
    static constexpr Time kLongestWait = 100 * kMillisecond;

    Deadlines(const CpuActivity& cpu, SampleLog& log) : cpu_(&cpu), log_(&log) {}

    void setStarvedCondition(std::optional<Expression> condition);
    const std::optional<Expression>& starvedCondition() const { return starved_; }

    void handlerEntered(InterruptSource source);
    void handlerLeft(InterruptSource source);
    void sampleWritten(Time time);
    void sampleTaken(Time time, bool fresh);
    void bufferedSampleTaken(Time time, Time writtenAt);
    /// From now on, writes queue up for their deadlines. Told after the write or the deadline.
    void fifoLevelChanged(uint32_t level);
    /// The converter was switched off.
    void stop();
    /// The firmware starts over.
    void reset();
    /// Gives the verdict on a gap that is still open.
    void conclude(Time time);

    uint64_t met() const { return met_; }
    uint64_t silent() const { return silent_; }
    bool streaming() const { return fed_ == kSamplesToStream && !gap_.excused; }

private:
    /// One write alone only sets a resting level.
    static constexpr unsigned kSamplesToStream = 2;

    struct Gap {
        Time since = kNever;
        Cycles restCycles = 0; ///< As the gap began.
        size_t heldUp = 0;     ///< Of the deadlines that wait for a verdict.
        bool excused = false;  ///< Firmware has shown that it does not mean to feed.
    };

    struct Taken {
        Time time;
        std::optional<int64_t> slack;
    };

    void acceptUnfinished();
    /// For a write that follows a deadline which waits for its verdict.
    void endGap(Time time);
    void miss(Time time);
    void judge(Time time, bool failing);
    void askForSample();

    const CpuActivity* cpu_;
    SampleLog* log_;
    uint64_t met_ = 0;
    uint64_t silent_ = 0;

    unsigned fed_ = 0;
    Time lastWrite_ = 0;
    bool hasFifo_ = false;
    uint32_t fifoLevel_ = 0;
    /// When the FIFO's samples were written. Its oldest may lie before the start of the trace.
    std::deque<Time> queued_;
    bool cameLate_ = false;
    /// What made the last write.
    InterruptSource feeder_ = CpuActivity::kMainCode;
    bool feederAtWork_ = false; ///< Its handler has begun and has not written yet.
    /// The handler that is under way makes one sample, and may write its channels one by one.
    bool mayWriteAgain_ = false;
    /// A deadline that fell after such a handler's write. It was missed if another write follows.
    std::optional<Taken> unfinished_;
    Gap gap_;
    std::vector<Time> missed_;
    /// The write that ended those deadlines' gap, while it may yet turn out to stand alone.
    std::optional<Time> loneWrite_;

    std::optional<Expression> starved_;
    bool everFilled_ = false;
    bool starving_ = false;
};

} // namespace tonebench
