#include "sim/kernel/clock.h"

#include <bit>

namespace tonebench {

Clock::Ratio::Ratio(uint64_t times, uint64_t over)
    : numerator(times), denominator(over), shift(std::bit_width(over - 1)) {
    // What has 63 bits is 0 after a larger divisor.
    reciprocal = shift < 64 ? static_cast<uint64_t>((Wide{1} << (63 + shift)) / over) + 1 : 0;
    shift %= 64;
}

Clock::Clock(Scheduler& scheduler, const std::string& name, Frequency frequency)
    : scheduler_(scheduler) {
    adopt(frequency, 0);
    scheduler.savedState().add(name + " clock", bytesOf(state_));
}

void Clock::setFrequency(Frequency frequency) {
    if (frequency.scaled(1, 1) == state_.frequency)
        return;
    adopt(frequency, scheduler_.now());
    for (const auto& listener : listeners_)
        listener();
}

void Clock::adopt(Frequency frequency, Time now) {
    const Cycles count = cyclesAt(now);
    state_ = {.frequency = frequency.scaled(1, 1)};
    if (running()) {
        const uint64_t common = std::gcd(kSecond, state_.frequency.numerator);
        const Time span = kSecond / common * state_.frequency.denominator;
        const Cycles edges = state_.frequency.numerator / common;
        state_.toTime = {span, edges};
        state_.toCycles = {edges, span};
    }
    state_.offset = count - cyclesAt(now);
}

ClockEvent::ClockEvent(Clock& clock, const std::string& name, std::function<void()> action)
    : clock_(clock), event_(clock.scheduler(), name, [this, action = std::move(action)] {
          cycle_ = kNever;
          action();
      }) {
    clock.scheduler().savedState().add(name + " cycle", bytesOf(cycle_));
    clock.onChange([this] {
        if (pending())
            scheduleAt(cycle_);
    });
}

} // namespace tonebench
