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
    Cycles cyclesAt(Time time) const { return state_.offset + state_.toCycles.of(time, 0); }
    /// When the count reaches `cycle` at today's rate; kNever while stopped.
    Time timeOf(Cycles cycle) const {
        if (!running())
            return kNever;
        const auto edge = static_cast<int64_t>(cycle - state_.offset);
        return edge <= 0 ? 0 : state_.toTime.of(edge, state_.toTime.denominator - 1);
    }

    Scheduler& scheduler() const { return scheduler_; }

private:
    __extension__ using Wide = unsigned __int128;

    /// Scales exactly. A division would hold up every access to a peripheral, so where the product
    /// has 63 bits or fewer it multiplies by a reciprocal, after Granlund and Montgomery.
    struct Ratio {
        Ratio(uint64_t times, uint64_t over);
        uint64_t of(uint64_t value, uint64_t rounding) const {
            const Wide product = static_cast<Wide>(value) * numerator + rounding;
            if (product >> 63 != 0) [[unlikely]]
                return static_cast<uint64_t>(std::min<Wide>(product / denominator, kNever));
            const uint64_t doubled = 2 * static_cast<uint64_t>(product);
            return static_cast<uint64_t>(static_cast<Wide>(doubled) * reciprocal >> 64) >> shift;
        }

        uint64_t numerator;
        uint64_t denominator;
        uint64_t shift;
        uint64_t reciprocal;
    };

    void adopt(Frequency frequency, Time now);

    struct State {
        Frequency frequency;
        Ratio toTime{0, 1};
        Ratio toCycles{0, 1};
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
