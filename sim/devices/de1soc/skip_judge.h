#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace tonebench::de1soc {

/// Tells whether firmware that found the FIFO full kept its sample for later, or threw it away.
///
/// Only the wave shows it: where one sample is missing, the next is twice as far from the last.
/// A coarse table makes such leaps too, but at other times as well, which speaks against it.
class SkipJudge {
public:
    /// Takes each sample that is written, with the times that the FIFO was found full since the
    /// last. Returns how many samples are missing between the two.
    uint32_t missingBefore(int32_t sample, uint32_t foundFull) {
        const int64_t step = int64_t{sample} - sample_;
        const int64_t span = int64_t{std::min(foundFull, kLongestSpan)} + 1;
        if (span != span_ && step_ != 0) {
            const int64_t errorIfKept = std::abs(step - step_);
            const int64_t errorIfSkipped = std::abs(step - step_ * span / span_);
            const int vote =
                int{4 * errorIfSkipped < errorIfKept} - int{errorIfKept < errorIfSkipped};
            evidence_ = std::clamp(evidence_ + vote, 0, 4 * kConvincing);
        }
        if (leapt_ != 0 && span == 1 && isTwice(step_, step))
            evidence_ = std::max(evidence_ - kStrayLeap, 0);
        leapt_ = span == 1 && span_ == 1 && isTwice(step, step_) ? 1 : 0;
        sample_ = sample;
        step_ = step;
        span_ = span;
        return evidence_ >= kConvincing && step != 0 ? foundFull : 0;
    }

private:
    static bool isTwice(int64_t large, int64_t small) {
        return 2 * std::abs(large - 2 * small) < std::abs(large - small);
    }

    static constexpr int32_t kConvincing = 12;
    /// Outweighs the two votes of a leap at a full FIFO.
    static constexpr int32_t kStrayLeap = 4;
    static constexpr uint32_t kLongestSpan = 1 << 16;

    int64_t step_ = 0;
    int64_t span_ = 1;
    int64_t leapt_ = 0; ///< The last step doubled, though the FIFO had room.
    int32_t sample_ = 0;
    int32_t evidence_ = 0;
};

} // namespace tonebench::de1soc
