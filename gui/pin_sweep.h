#pragma once

#include "sim/analysis/scope.h"

#include <span>

namespace tonebench::gui {

/// One pass of the oscilloscope across its screen.
struct Sweep {
    static constexpr Time kDivisions = 10;

    enum class Trigger : uint8_t { Rising, Falling, None };
    struct SetUp {
        Trigger trigger = Trigger::Rising; ///< On the first channel, one division from the left.
        Time division = 0;                 ///< 0 for one that shows a few periods.
        size_t columns = 1;
    };
    struct Channel {
        std::string name;
        std::vector<float> highShares; ///< As PinTrace gives them, and negative beyond the present.
        PinMeasurement measurement;
    };

    Time now = 0;
    Time from = 0;
    Time division = kMillisecond;
    std::optional<Time> trigger;
    std::vector<Channel> channels;

    static Sweep take(std::span<const PinTrace* const> pins, Time now, const SetUp& setUp);
};

} // namespace tonebench::gui
