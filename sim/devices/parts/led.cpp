#include "sim/devices/parts/led.h"

namespace tonebench {

Led::Led(Scheduler& scheduler, const std::string& name, Net& net, LitWhen litWhen)
    : load_(net, litWhen == LitWhen::High ? Drive::PullDown : Drive::PullUp) {
    scheduler.savedState().add(name, bytesOf(state_));
    const bool litLevel = litWhen == LitWhen::High;
    state_.lit = net.high() == litLevel;
    net.onChange(
        [this, &scheduler, litLevel](bool high) { switchTo(high == litLevel, scheduler.now()); });
}

void Led::switchTo(bool lit, Time now) {
    // An event may be told a few cycles after a later write of the processor.
    now = std::max(now, state_.changedAt);
    const uint64_t newest = now / kSlice;
    const uint64_t begun = std::min<uint64_t>(newest - state_.changedAt / kSlice, kSlices);
    for (uint64_t slice = newest - begun + 1; slice <= newest; ++slice)
        state_.totalAtSlice[slice % kSlices] = totalSinceChange(slice * kSlice);
    state_.total = totalSinceChange(now);
    state_.changedAt = now;
    state_.lit = lit;
}

Time Led::totalSinceChange(Time time) const {
    return state_.total + state_.lit * (time - state_.changedAt);
}

double Led::totalAt(Time time) const {
    const uint64_t slice = time / kSlice;
    const Time start = slice * kSlice;
    const Time end = std::min(start + kSlice, state_.changedAt);
    const Time first = state_.totalAtSlice[slice % kSlices];
    const Time last =
        end == state_.changedAt ? state_.total : state_.totalAtSlice[(slice + 1) % kSlices];
    return static_cast<double>(first) + static_cast<double>(last - first) *
                                            static_cast<double>(time - start) /
                                            static_cast<double>(end - start);
}

double Led::brightness(Time now) const {
    now = std::max(now, state_.changedAt);
    const Time window = std::min(now, kWindow);
    if (state_.changedAt <= now - window)
        return static_cast<double>(state_.lit);
    const double lit = static_cast<double>(totalSinceChange(now)) - totalAt(now - window);
    return std::clamp(lit / static_cast<double>(window), 0.0, 1.0);
}

} // namespace tonebench
