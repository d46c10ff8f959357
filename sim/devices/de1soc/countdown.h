#pragma once

#include "sim/kernel/clock.h"

namespace tonebench::de1soc {

/// The counter inside each of the board's timers: it counts down, and raises a flag at zero.
///
/// While the flag is up, a repeating counter needs no events, however short its period.
class Countdown {
public:
    struct Setup {
        uint32_t reload = 0;  ///< Follows zero, one count later.
        uint32_t divider = 1; ///< Cycles to a count.
        uint32_t running = 0;
        uint32_t repeats = 0;
        bool operator==(const Setup&) const = default;
    };
    /// Lies in its timer's state, so that idle detection sees it.
    struct State {
        Setup setup;
        Cycles origin = 0;
        uint32_t first = 0; ///< The count at `origin`.
        uint32_t expired = 0;
    };

    Countdown(State& state, Clock& clock, const std::string& name, std::function<void()> onZero);

    void reset(uint32_t count, Setup setup);
    const Setup& setup() const { return state_.setup; }
    /// The count goes on from where it is.
    void configure(Setup wanted);
    uint32_t count() const;
    void setCount(uint32_t count);

    bool expired() const { return state_.expired != 0; }
    void clearFlag();

private:
    Cycles countsSinceOrigin() const;
    void schedule();
    void reachZero();

    State& state_;
    Clock& clock_;
    ClockEvent zero_;
    std::function<void()> onZero_;
};

} // namespace tonebench::de1soc
