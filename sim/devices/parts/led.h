#pragma once

#include "sim/kernel/pin.h"
#include "sim/kernel/scheduler.h"

namespace tonebench {

/// An LED, which also loads its net: a chip's own pull resistor is too weak to light it.
class Led {
public:
    enum class LitWhen : uint8_t { High, Low };
    static constexpr Time kWindow = 20 * kMillisecond;

    Led(Scheduler& scheduler, const std::string& name, Net& net, LitWhen litWhen);

    /// The share of the window up to `now` that it was lit, to within 0.004.
    double brightness(Time now) const;

private:
    /// The running total of lit time is noted once a slice, however fast the LED is switched.
    static constexpr Time kSlice = Time{1} << 28;
    static constexpr size_t kSlices = kWindow / kSlice + 3;

    void switchTo(bool lit, Time now);
    Time totalSinceChange(Time time) const;
    double totalAt(Time time) const;

    struct State {
        uint64_t lit = 0;
        Time changedAt = 0;
        Time total = 0; ///< Up to changedAt.
        std::array<Time, kSlices> totalAtSlice{};
    } state_;
    Pin load_;
};

} // namespace tonebench
