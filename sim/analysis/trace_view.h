#pragma once

#include "sim/analysis/results.h"

namespace tonebench {

/// A stretch of time, cut into columns of equal width. It may reach beyond the present.
struct TraceQuery {
    Time from = 0;
    Time to = 0;
    size_t columns = 1;
};

/// The values of one signal within one column.
struct Extent {
    bool present = false;
    float min = 0;
    float max = 0;
    float mean = 0;
};

struct SamplePoint {
    Time deadline = 0;
    float slackCycles = 0; ///< Negative for a missed deadline: how late the sample came.
    float slackSeconds = 0;
};

/// An unbroken run of a handler. One that is interrupted has several.
struct HandlerSpan {
    Time requested = 0; ///< Equal to `from` where the handler resumes.
    Time from = 0;
    Time to = 0;
};

struct HandlerLane {
    std::string name;
    std::vector<float> load;        ///< The share of each column.
    std::vector<HandlerSpan> spans; ///< See TraceView::exact.
};

struct ProbeLane {
    std::string name;
    std::vector<Extent> values;
};

struct PressSpan {
    size_t control = 0;
    Time from = 0;
    Time to = 0;  ///< The present, while it is held.
    int turn = 0; ///< For a knob that is turned rather than pushed: 1 clockwise, or -1.
};

/// The answer to a query, ready to draw. Unless noted, each vector has one entry per column.
struct TraceView {
    TraceQuery query;
    Time now = 0;
    Time detailFrom = 0; ///< Before this, only summaries are left.

    /// Absent where no deadline fell, or the converter was silent. The deadline is at zero.
    std::vector<Extent> slackCycles;
    std::vector<Extent> slackSeconds;
    double cpuHertz = 0;   ///< At the end of the range.
    double sampleRate = 0; ///< Likewise; zero if the converter was off.

    /// The converter's output. Levels and probes hold their value between changes.
    std::vector<Extent> left;
    std::vector<Extent> right;
    std::vector<ProbeLane> probes;
    std::vector<uint32_t> clipped; ///< Samples that were clipped or wrapped.

    uint32_t fifoCapacity = 0;     ///< Zero if the converter has no FIFO.
    std::vector<Extent> fifoLevel; ///< In samples.

    /// Shares of each column. With the handlers' they sum to one, or to zero beyond the present.
    std::vector<float> mainLoad;
    std::vector<float> idleLoad;
    std::vector<float> sleepLoad;
    /// Each handler that has ever run, in the order of their first runs.
    std::vector<HandlerLane> handlers;

    PerLoss<std::vector<uint32_t>> losses;
    std::vector<PressSpan> presses; ///< Those that touch the range.

    std::string bus; ///< Empty if no frame has ever been sent.
    /// The recent ones that touch the range. Of those that start in one column and fared alike,
    /// only the first.
    std::vector<BusFrame> frames;

    /// The range is recent and holds no more events than columns, so `samples` and the handlers'
    /// `spans` list every one.
    bool exact = false;
    std::vector<SamplePoint> samples;
};

} // namespace tonebench
