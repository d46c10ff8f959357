#pragma once

#include "sim/devices/psoc4/fabric.h"
#include "sim/devices/psoc4/pwm_circuit.h"
#include "sim/kernel/clock.h"

namespace tonebench::psoc4 {

/// A counter that makes pulses, and runs behind the processor for as long as nobody could tell.
///
/// A PWM has 190,000 edges a second, and an event for each would halve the simulator's speed. So
/// edges that only reach an unwatched pin are worked out in batches, each with its exact time.
class Generator {
public:
    static constexpr Time kLongestLag = 250 * kMicrosecond;

    Generator(Fabric& fabric, const std::string& name, Clock& clock);
    virtual ~Generator() = default;

    /// Its place among the fabric's generators.
    uint32_t number() const { return number_; }
    const Clock& clock() const { return clock_; }
    bool running() const { return clock_.running() && enabled(); }
    /// The clocks from the end of one period to the end of the next.
    virtual Cycles period() const = 0;

    /// Call it before anything that reads or changes the counter.
    void catchUp();
    /// When it last caught up, or meanwhile the time of the last clock.
    Time reached() const { return catchingUp_ ? clock_.timeOf(state_.reached) : caughtUpAt_; }
    /// Call it after a change.
    void plan();
    void reviewNeeds();

protected:
    /// Bit n of the masks stands for the nth output that was added.
    Wire& addOutput(std::string name);
    uint32_t neededAtOnce() const { return state_.neededAtOnce; }
    uint32_t neededSoon() const { return state_.neededSoon; }
    /// Puts the levels on the wires, as of the last clock.
    void setOutputs(uint32_t levels) {
        if (const uint32_t changed = (levels ^ state_.levels) & loaded_; changed != 0)
            changeOutputs(changed);
    }
    /// For an output that changed at these clocks of the last count().
    void toggleOutput(unsigned output, const EdgeList& edges);
    Cycles clocksCounted() const { return state_.reached; }
    /// Whether it is sure to catch up within the longest lag.
    bool flushIsNear() const { return state_.flushIsNear != 0; }
    bool paces() const { return fabric_.deadlines().pacedBy(number_); }
    Fabric& fabric() const { return fabric_; }

    virtual bool enabled() const = 0;
    /// Counts from 1 to `most` clocks, but not past one that has an effect. Says how many.
    virtual Cycles count(Cycles most) = 0;
    /// Carries out the effects of the last count().
    virtual void tell() = 0;
    /// No output of the mask changes in fewer clocks. kNever for none.
    virtual Cycles clocksToEdge(uint32_t outputs) const = 0;
    /// Likewise for all that needs an event: those outputs, flags and deadlines.
    virtual Cycles clocksToEvent() const = 0;

private:
    void changeOutputs(uint32_t changed);
    void flush();
    void checkClock();
    /// Says whether other outputs than before are needed at once.
    bool readNeeds();

    struct State {
        Cycles reached = 0;
        Time clockDue = kNever; ///< When to warn that it has never had one.
        uint32_t neededAtOnce = 0;
        uint32_t neededSoon = 0;
        uint32_t levels = 0;
        uint32_t flushIsNear = 0; ///< It is due within the longest lag.
    } state_;
    Fabric& fabric_;
    Clock& clock_;
    uint32_t number_;
    uint32_t loaded_ = 0; ///< The outputs that lead anywhere.
    bool catchingUp_ = false;
    Time caughtUpAt_ = 0;
    std::vector<Wire*> outputs_;
    ClockEvent event_;
    Event flush_;
};

} // namespace tonebench::psoc4
