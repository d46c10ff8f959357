#pragma once

#include "sim/analysis/results.h"
#include "sim/analysis/series.h"

namespace tonebench {

/// For a series that has a 1 for each event: how many fall in each column.
std::vector<uint32_t> wholeCounts(const Series& events, Edges edges);

/// The slack of every sample and every loss: in time, in total and as a histogram.
class SampleLog {
public:
    SampleLog();

    void addSlack(Time deadline, int64_t cycles);
    void addLoss(Time time, Loss kind);

    const Series& slack() const { return slack_; }
    std::optional<int64_t> minSlack() const;
    SlackHistogram histogram() const;

    const PerLoss<uint64_t>& lossTotals() const { return totals_; }
    const Series& lossesOf(Loss kind) const { return losses_[static_cast<size_t>(kind)]; }
    std::vector<uint32_t> lossCounts(Loss kind, Edges edges) const;
    std::optional<LossEvent> nextLoss(Time after) const;
    std::optional<LossEvent> previousLoss(Time before) const;

private:
    /// Counts numbers from zero up in bins that double in width as the numbers grow.
    struct Bins {
        std::array<uint64_t, 128> counts{};
        unsigned widthBits = 0;

        void add(uint64_t number);
        size_t used() const;
    };

    Series slack_;
    int64_t minSlack_ = std::numeric_limits<int64_t>::max();
    Bins early_;
    Bins late_; ///< By one less than the cycles late.
    std::vector<Series> losses_;
    PerLoss<uint64_t> totals_;
};

} // namespace tonebench
