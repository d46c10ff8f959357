#pragma once

#include "sim/kernel/scheduler.h"

namespace tonebench {

/// A clock domain, which counts its cycles across changes of rate.
///
/// At any rate the edges lie at whole periods from time zero, and each is computed from there. So
/// nothing drifts, and clocks in a whole ratio keep their edges together.
class Clock {
public:
    Clock(Scheduler& scheduler, const std::string& name, Frequency frequency = {});
    Clock(const Clock&) = delete;
    Clock& operator=(const Clock&) = delete;

    Frequency frequency() const { return state_.frequency; }
    bool running() const { return !state_.frequency.stopped(); }
    void setFrequency(Frequency frequency);
    /// Called after each change of rate.
    void onChange(std::function<void()> listener) { listeners_.push_back(std::move(listener)); }

    Cycles cycles() const { return cyclesAt(scheduler_.now()); }
    /// The edges so far at a time that is not before the last change of rate.
    Cycles cyclesAt(Time time) const {
        return state_.offset + scale(time, state_.periodDenominator, state_.periodNumerator, 0);
    }
    /// When the count reaches `cycle` at today's rate; kNever while stopped.
    Time timeOf(Cycles cycle) const {
        if (!running())
            return kNever;
        const auto edge = static_cast<int64_t>(cycle - state_.offset);
        return edge <= 0 ? 0
                         : scale(edge, state_.periodNumerator, state_.periodDenominator,
                                 state_.periodDenominator - 1);
    }

    Scheduler& scheduler() const { return scheduler_; }

private:
    __extension__ using Wide = unsigned __int128;

    static uint64_t scale(uint64_t value, uint64_t times, uint64_t over, uint64_t rounding) {
        const Wide product = static_cast<Wide>(value) * times + rounding;
        if (product >> 64 == 0)
            return over == 1 ? static_cast<uint64_t>(product)
                             : static_cast<uint64_t>(product) / over;
        return static_cast<uint64_t>(std::min<Wide>(product / over, kNever));
    }
    void adopt(Frequency frequency, Time now);

    struct State {
        Frequency frequency;
        uint64_t periodNumerator = 1; ///< In picoseconds.
        uint64_t periodDenominator = 0;
        Cycles offset = 0; ///< Modulo 2^64.
    } state_;
    Scheduler& scheduler_;
    std::vector<std::function<void()>> listeners_;
};

/// An event that is due at a cycle of a clock, and follows the clock as it changes or stops.
class ClockEvent {
public:
    ClockEvent(Clock& clock, const std::string& name, std::function<void()> action);

    void scheduleAt(Cycles cycle) {
        cycle_ = cycle;
        event_.scheduleAt(clock_.timeOf(cycle));
    }
    void scheduleIn(Cycles delay) { scheduleAt(clock_.cycles() + delay); }
    void cancel() {
        cycle_ = kNever;
        event_.cancel();
    }
    bool pending() const { return cycle_ != kNever; }
    Cycles dueCycle() const { return cycle_; }

private:
    Clock& clock_;
    Event event_;
    Cycles cycle_ = kNever;
};

} // namespace tonebench
