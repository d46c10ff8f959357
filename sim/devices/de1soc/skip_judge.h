#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace tonebench::de1soc {

/// Tells whether firmware that found the FIFO full kept its sample for later, or threw it away.
///
/// Only the wave shows it: where one sample is missing, the next is twice as far from the last.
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
        sample_ = sample;
        step_ = step;
        span_ = span;
        return evidence_ >= kConvincing && step != 0 ? foundFull : 0;
    }

private:
    static constexpr int32_t kConvincing = 12;
    static constexpr uint32_t kLongestSpan = 1 << 16;

    int64_t step_ = 0;
    int64_t span_ = 1;
    int32_t sample_ = 0;
    int32_t evidence_ = 0;
};

} // namespace tonebench::de1soc
