#include "sim/analysis/sample_log.h"

#include <cmath>

namespace tonebench {
namespace {

constexpr unsigned kPointBits = 20;

} // namespace

void SampleLog::Bins::add(uint64_t number) {
    for (; number >> widthBits >= counts.size(); ++widthBits) {
        const size_t half = counts.size() / 2;
        for (size_t bin = 0; bin < counts.size(); ++bin)
            counts[bin] = bin < half ? counts[2 * bin] + counts[2 * bin + 1] : 0;
    }
    ++counts[number >> widthBits];
}

size_t SampleLog::Bins::used() const {
    size_t used = counts.size();
    while (used != 0 && counts[used - 1] == 0)
        --used;
    return used;
}

SampleLog::SampleLog() : slack_(kPointBits) {
    for (size_t kind = 0; kind < kLosses.size(); ++kind)
        losses_.emplace_back(kPointBits);
}

void SampleLog::addSlack(Time deadline, int64_t cycles) {
    slack_.add(deadline, static_cast<float>(cycles));
    minSlack_ = std::min(minSlack_, cycles);
    if (cycles >= 0)
        early_.add(cycles);
    else
        late_.add(-cycles - 1);
}

void SampleLog::addLoss(Time time, Loss kind) {
    losses_[static_cast<size_t>(kind)].add(time, 1);
    ++totals_[kind];
}

std::optional<int64_t> SampleLog::minSlack() const {
    return slack_.empty() ? std::nullopt : std::optional(minSlack_);
}

SlackHistogram SampleLog::histogram() const {
    SlackHistogram histogram;
    for (auto bin = static_cast<int64_t>(late_.used()); bin-- > 0;) {
        histogram.bins.push_back(
            {-((bin + 1) << late_.widthBits), -(bin << late_.widthBits), late_.counts[bin]});
    }
    for (int64_t bin = 0, used = static_cast<int64_t>(early_.used()); bin < used; ++bin) {
        histogram.bins.push_back(
            {bin << early_.widthBits, (bin + 1) << early_.widthBits, early_.counts[bin]});
    }
    return histogram;
}

std::vector<uint32_t> SampleLog::lossCounts(Loss kind, Edges edges) const {
    return wholeCounts(lossesOf(kind), edges);
}

std::vector<uint32_t> wholeCounts(const Series& events, Edges edges) {
    // A summary is shared among columns. Rounding the running sum up keeps the total whole, and
    // puts a mark where the first loss was.
    constexpr double kRoundingError = 1e-6;
    std::vector<uint32_t> counts;
    double sum = 0;
    double counted = 0;
    for (const Series::Column& column : events.columns(edges)) {
        sum += column.sum;
        const double whole = std::ceil(sum - kRoundingError);
        counts.push_back(static_cast<uint32_t>(std::clamp<double>(whole - counted, 0, UINT32_MAX)));
        counted = whole;
    }
    return counts;
}

std::optional<LossEvent> SampleLog::nextLoss(Time after) const {
    std::optional<LossEvent> next;
    for (const Loss kind : kLosses) {
        if (const auto time = lossesOf(kind).timeAfter(after); time && (!next || time < next->time))
            next = {*time, kind};
    }
    return next;
}

std::optional<LossEvent> SampleLog::previousLoss(Time before) const {
    std::optional<LossEvent> last;
    for (const Loss kind : kLosses) {
        if (const auto time = lossesOf(kind).timeBefore(before);
            time && (!last || time > last->time))
            last = {*time, kind};
    }
    return last;
}

} // namespace tonebench
