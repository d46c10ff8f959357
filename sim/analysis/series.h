#pragma once

#include "sim/analysis/ring.h"
#include "sim/kernel/time.h"

#include <functional>
#include <optional>
#include <span>
#include <vector>

namespace tonebench {

/// Column n reaches from edge n up to edge n + 1.
using Edges = std::span<const Time>;

/// Calls `visit(column, picoseconds)` for each column that shares time with `from` up to `to`.
/// `first` is where to start looking, and is moved on for a later stretch.
template <typename Visitor>
void forEachOverlap(Edges edges, size_t& first, Time from, Time to, Visitor visit) {
    while (first + 1 < edges.size() && edges[first + 1] <= from)
        ++first;
    for (size_t column = first; column + 1 < edges.size() && edges[column] < to; ++column) {
        const Time shared = std::min(to, edges[column + 1]) - std::max(from, edges[column]);
        if (shared != 0)
            visit(column, static_cast<double>(shared));
    }
}

/// Values over time in bounded memory: the latest points as they came, and tiers of summaries.
///
/// Each tier's buckets are four times as wide as those of the one before, and each tier keeps the
/// same number of them. Empty buckets take no room, so rare events stay exact for long.
class Series {
public:
    static constexpr Time kFinestBucket = Time{1} << 28; // 268 us

    struct Column {
        float min = 0;
        float max = 0;
        float latest = 0;
        double sum = 0;
        double count = 0; ///< A bucket is shared out among the columns that it spans.
    };

    /// Keeps 2^pointBits points.
    explicit Series(unsigned pointBits);
    /// Keeps no points, and is fed by addOver().
    Series() : Series(0) { keepsPoints_ = false; }

    /// A plain copy is only a mark, as for a Ring. This one can go its own way.
    Series clone() const;

    /// A time that lies before the last one counts as that one.
    void add(Time time, float value) {
        time = std::max(time, open_.last);
        times_.push(time);
        values_.push(value);
        summarize(time, time, value);
    }
    /// An amount that is spread over a stretch of time, which is not empty.
    void addOver(Time from, Time to, float amount) { summarize(from, to - 1, amount); }

    bool empty() const { return openUntil_ == 0; }
    float latest() const { return open_.latest; }

    /// Takes time in proportion to the number of columns.
    std::vector<Column> columns(Edges edges) const;
    std::optional<float> valueBefore(Time time) const;
    /// Among old summaries these find only the first and last point of each bucket.
    std::optional<Time> timeAfter(Time time) const;
    std::optional<Time> timeBefore(Time time) const;

    /// Every point from this time on is still there.
    Time pointsFrom() const { return times_.wrapped() ? times_[0] + 1 : 0; }
    /// The width of the finest buckets that reach back to a time.
    Time bucketWidthAt(Time time) const;
    /// The index of the first point at or after a time.
    size_t pointAt(Time time) const;
    size_t pointCount() const { return times_.size(); }
    Time timeOfPoint(size_t index) const { return times_[index]; }
    float valueOfPoint(size_t index) const { return values_[index]; }

private:
    struct Bucket {
        Time first;
        Time last;
        double sum;
        float min;
        float max;
        float latest;
        float count;
    };
    struct Tier {
        Ring<Bucket> closed;
        Bucket open; ///< Lacks what is in the open buckets of finer tiers.
    };
    /// Level 0 is the points, and level n is tier n - 1.
    class Level;

    void summarize(Time first, Time last, float value) {
        if (first >= openUntil_)
            openBucket(first, value);
        open_.last = last;
        open_.sum += value;
        open_.min = std::min(open_.min, value);
        open_.max = std::max(open_.max, value);
        open_.latest = value;
        open_.count += 1;
    }
    [[gnu::noinline]] void openBucket(Time time, float value);
    void close(size_t tier, const Bucket& bucket);
    template <typename Visitor>
    void visit(Time from, Time to, size_t finestLevel, Visitor visitor) const;

    Bucket open_{}; ///< Of the finest tier, kept here for speed.
    Time openUntil_ = 0;
    Ring<Time> times_;
    Ring<float> values_;
    bool keepsPoints_ = true;
    std::vector<Tier> tiers_;
};

} // namespace tonebench
