#include "sim/analysis/series.h"

namespace tonebench {
namespace {

// The last tier spans all the time that there is.
constexpr size_t kTiers = 12;
constexpr unsigned kBucketsPerTierBits = 14;

constexpr Time bucketWidth(size_t tier) {
    return Series::kFinestBucket << 2 * tier;
}

} // namespace

/// The points or one tier, as a list of buckets in order of time.
class Series::Level {
public:
    Level(const Series& series, size_t level)
        : series_(series), tier_(level == 0 ? nullptr : &series.tiers_[level - 1]),
          open_(level <= 1 ? series.open_ : tier_->open) {}

    size_t size() const {
        return tier_ == nullptr ? series_.times_.size()
                                : tier_->closed.size() + (open_.count != 0 ? 1 : 0);
    }
    Bucket operator[](size_t index) const {
        if (tier_ != nullptr)
            return index < tier_->closed.size() ? tier_->closed[index] : open_;
        const Time time = series_.times_[index];
        const float value = series_.values_[index];
        return {time, time, value, value, value, value, 1};
    }
    /// Nothing from this time on has been forgotten.
    Time completeFrom() const {
        if (tier_ == nullptr)
            return series_.pointsFrom();
        return tier_->closed.wrapped() ? tier_->closed[0].first : 0;
    }
    /// How many buckets lie wholly before a time.
    size_t countBefore(Time time) const {
        if (tier_ == nullptr)
            return series_.pointAt(time);
        if (open_.count != 0 && open_.last < time)
            return size();
        return tier_->closed.partitionPoint(
            [time](const Bucket& bucket) { return bucket.last < time; });
    }

private:
    const Series& series_;
    const Tier* tier_;
    const Bucket& open_;
};

Series::Series(unsigned pointBits) : times_(pointBits), values_(pointBits) {
    for (size_t tier = 0; tier < kTiers; ++tier)
        tiers_.push_back({Ring<Bucket>(kBucketsPerTierBits), {}});
}

Series Series::clone() const {
    Series twin(*this);
    twin.times_ = times_.clone();
    twin.values_ = values_.clone();
    for (Tier& tier : twin.tiers_)
        tier.closed = tier.closed.clone();
    return twin;
}

void Series::openBucket(Time time, float value) {
    if (open_.count != 0)
        close(0, open_);
    open_ = {time, time, 0, value, value, value, 0};
    openUntil_ = (time / kFinestBucket + 1) * kFinestBucket;
}

void Series::close(size_t tier, const Bucket& bucket) {
    tiers_[tier].closed.push(bucket);
    if (tier + 1 == kTiers)
        return;
    Bucket& parent = tiers_[tier + 1].open;
    if (parent.count == 0 || (parent.first ^ bucket.first) >= bucketWidth(tier + 1)) {
        if (parent.count != 0)
            close(tier + 1, parent);
        parent = bucket;
        return;
    }
    parent.last = bucket.last;
    parent.sum += bucket.sum;
    parent.min = std::min(parent.min, bucket.min);
    parent.max = std::max(parent.max, bucket.max);
    parent.latest = bucket.latest;
    parent.count += bucket.count;
}

/// Visits buckets that hold each point of a range once, in order, until the visitor returns false.
/// They come from `finestLevel` where it reaches, and else from the finest level that does.
template <typename Visitor>
void Series::visit(Time from, Time to, size_t finestLevel, Visitor visitor) const {
    const size_t lowest = keepsPoints_ ? 0 : 1;
    finestLevel = std::max(finestLevel, lowest);
    Time cursor = from;
    for (size_t level = kTiers + 1; level-- > lowest;) {
        Time until = to;
        for (size_t finer = finestLevel; finer < level; ++finer)
            until = std::min(until, Level(*this, finer).completeFrom());
        // Levels below the finest that was asked for only add what is still open in them.
        const Level buckets(*this, level);
        if (cursor >= until || (level < finestLevel && level == 0))
            continue;
        for (size_t index = buckets.countBefore(cursor); index < buckets.size(); ++index) {
            const Bucket bucket = buckets[index];
            if (bucket.first >= until)
                break;
            if (!visitor(bucket))
                return;
            cursor = bucket.last + 1;
        }
        if (level == finestLevel && buckets.countBefore(cursor) < buckets.size())
            return;
    }
}

std::vector<Series::Column> Series::columns(Edges edges) const {
    std::vector<Column> columns(edges.size() - 1);
    if (empty())
        return columns;
    const Time width = (edges.back() - edges.front()) / columns.size();
    size_t level = 0;
    while (level < kTiers && bucketWidth(level) <= width / 2)
        ++level;

    size_t first = 0;
    visit(edges.front(), edges.back(), level, [&](const Bucket& bucket) {
        const auto length = static_cast<double>(bucket.last - bucket.first + 1);
        forEachOverlap(edges, first, bucket.first, bucket.last + 1, [&](size_t at, double shared) {
            Column& column = columns[at];
            column.min = column.count == 0 ? bucket.min : std::min(column.min, bucket.min);
            column.max = column.count == 0 ? bucket.max : std::max(column.max, bucket.max);
            column.latest = bucket.latest;
            const double share = shared == length ? 1 : shared / length;
            column.sum += bucket.sum * share;
            column.count += bucket.count * share;
        });
        return true;
    });
    return columns;
}

std::optional<float> Series::valueBefore(Time time) const {
    for (size_t level = 0; level <= kTiers; ++level) {
        const Level buckets(*this, level);
        if (const size_t count = buckets.countBefore(time); count != 0)
            return buckets[count - 1].latest;
    }
    return std::nullopt;
}

std::optional<Time> Series::timeAfter(Time time) const {
    std::optional<Time> found;
    if (time != kNever) {
        visit(time + 1, kNever, 0, [&](const Bucket& bucket) {
            found = bucket.first > time ? bucket.first : bucket.last;
            return false;
        });
    }
    return found;
}

std::optional<Time> Series::timeBefore(Time time) const {
    for (size_t level = 0; level <= kTiers; ++level) {
        const Level buckets(*this, level);
        const size_t count = buckets.countBefore(time);
        if (count < buckets.size() && buckets[count].first < time)
            return buckets[count].first;
        if (count != 0)
            return buckets[count - 1].last;
    }
    return std::nullopt;
}

Time Series::bucketWidthAt(Time time) const {
    size_t tier = 0;
    while (tier + 1 < kTiers && Level(*this, tier + 1).completeFrom() > time)
        ++tier;
    return bucketWidth(tier);
}

size_t Series::pointAt(Time time) const {
    return times_.partitionPoint([time](Time point) { return point < time; });
}

} // namespace tonebench
