#include "sim/kernel/clock.h"

namespace tonebench {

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
        state_.periodNumerator = kSecond / common * state_.frequency.denominator;
        state_.periodDenominator = state_.frequency.numerator / common;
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
