#pragma once

#include "sim/formats/image.h"
#include "sim/kernel/processor.h"
#include "sim/profile/finding.h"

namespace tonebench {

/// Looks for signs that firmware meant its clocks to run at other rates.
class ClockCheck {
public:
    /// Both must outlive it.
    ClockCheck(const Image& image, const Processor& processor, ByteOrder byteOrder);

    /// Call it now and then.
    void noteCpuRate();
    /// Lays the blame on a clock, if slow code would have been in time at the rate that was meant.
    void review(Finding& finding) const;

private:
    struct Setting {
        const Symbol* symbol;
        bool isFloat;
    };

    double valueOf(const Setting& setting) const;

    const Processor& processor_;
    ByteOrder byteOrder_;
    std::vector<Setting> cpuRates_;
    std::vector<Setting> sampleRates_;
    double fastestCpu_ = 0;
};

} // namespace tonebench
