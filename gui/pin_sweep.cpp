#include "gui/pin_sweep.h"

#include "gui/units.h"

#include <algorithm>
#include <cmath>

namespace tonebench::gui {
namespace {

constexpr Time kShortestMeasurement = 100 * kMillisecond;

/// At least two periods. The longest of the last few, so that a steady pattern keeps its scale.
Time divisionFor(const PinTrace& pin, Time now) {
    constexpr int kPeriods = 8;
    constexpr Time kWithoutPeriod = 100 * kMillisecond;
    Time longest = 0;
    std::optional<Time> edge = pin.lastEdge(now, true);
    for (int i = 0; i < kPeriods && edge && *edge > 0; ++i) {
        const Time later = *edge;
        edge = pin.lastEdge(later - 1, true);
        longest = edge ? std::max(longest, later - *edge) : longest;
    }
    if (longest == 0)
        return kWithoutPeriod;
    return std::min<Time>(std::llround(roundStep(std::max(double(longest) / 4.5, 1.0))), kSecond);
}

} // namespace

Sweep Sweep::take(std::span<const PinTrace* const> pins, Time now, const SetUp& setUp) {
    Sweep sweep;
    sweep.now = now;
    if (pins.empty())
        return sweep;
    const PinTrace& first = *pins.front();
    sweep.division = setUp.division != 0 ? setUp.division : divisionFor(first, now);
    const Time span = kDivisions * sweep.division;
    const auto before = [](Time time, Time by) { return time - std::min(time, by); };
    if (setUp.trigger != Trigger::None) {
        const bool rising = setUp.trigger == Trigger::Rising;
        // A whole sweep if there is one, and otherwise the one that is under way.
        sweep.trigger = first.lastEdge(before(now, span - sweep.division), rising);
        const std::optional<Time> latest = first.lastEdge(now, rising);
        if (!sweep.trigger || *latest > *sweep.trigger + 2 * span)
            sweep.trigger = latest;
    }
    sweep.from = sweep.trigger ? before(*sweep.trigger, sweep.division) : before(now, span);

    const Time end = std::min(sweep.from + span, now);
    const auto known =
        size_t(std::ceil(double(end - sweep.from) / double(span) * double(setUp.columns)));
    for (const PinTrace* pin : pins) {
        std::vector<float> shares = pin->highShares(sweep.from, sweep.from + span, setUp.columns);
        std::fill(shares.begin() + std::ptrdiff_t(std::min(known, shares.size())), shares.end(),
                  -1);
        sweep.channels.push_back(
            {pin->name(), std::move(shares),
             pin->measure(std::min(sweep.from, before(end, kShortestMeasurement)), end)});
    }
    return sweep;
}

} // namespace tonebench::gui
