#pragma once

#include "sim/analysis/ring.h"
#include "sim/kernel/time.h"

#include <optional>
#include <string>
#include <vector>

namespace tonebench {

/// What an oscilloscope reads off a pin over a stretch of time. Widths and periods are of whole
/// pulses and periods only, and in seconds.
struct PinMeasurement {
    struct Spread {
        uint64_t count = 0;
        double min = 0;
        double mean = 0;
        double max = 0;
    };

    Time from = 0; ///< What was asked for, less what the trace does not hold.
    Time to = 0;
    bool high = false; ///< At the end.
    uint64_t edges = 0;
    Spread period; ///< From one rising edge to the next.
    Spread highWidth;
    Spread lowWidth;
    /// The share of the time that it was high: over whole periods, or else over all of the stretch.
    double duty = 0;

    /// 0 without a whole period.
    double hertz() const { return period.count == 0 ? 0 : 1 / period.mean; }
};

/// The latest million edges of a pin.
class PinTrace {
public:
    struct Edge {
        Time time = 0;
        bool high = false;
    };

    PinTrace(std::string name, Time now, bool high);

    const std::string& name() const { return name_; }
    void add(Time time, bool high);
    /// Forgets what came after `now`, when the pin stood at this level.
    void cutAt(Time now, bool high);

    /// Every edge from this time on is known.
    Time knownFrom() const;
    bool highAt(Time time) const;
    /// The first `most` edges after `from` and up to `to`.
    std::vector<Edge> edges(Time from, Time to, size_t most) const;
    /// The last edge to that level up to a time: a trigger.
    std::optional<Time> lastEdge(Time upTo, bool high) const;
    /// For drawing: the share of each column that the pin was high. Negative where it is not known.
    std::vector<float> highShares(Time from, Time to, size_t columns) const;
    /// `to` must not lie ahead of the run.
    PinMeasurement measure(Time from, Time to) const;

private:
    /// The index of the entry that is in force at a time.
    size_t entryAt(Time time) const;
    Edge entry(size_t index) const { return {entries_[index] >> 1, (entries_[index] & 1) != 0}; }

    std::string name_;
    /// A time and a level in one word. The first is where the trace starts, and no edge.
    Ring<uint64_t> entries_;
};

} // namespace tonebench
