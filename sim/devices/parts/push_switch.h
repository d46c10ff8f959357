#pragma once

#include "sim/kernel/pin.h"
#include "sim/kernel/scheduler.h"

namespace tonebench {

/// How a contact chatters each time it is pressed or released.
struct Bounce {
    Time duration = 0; ///< It has settled by then. Zero makes a clean contact.
    uint32_t seed = 0;
};

/// A switch that joins its net to ground while pressed.
class PushSwitch {
public:
    PushSwitch(Scheduler& scheduler, const std::string& name, Net& net, Bounce bounce = {});

    void setPressed(bool pressed);
    Net& net() const { return contact_.net(); }
    /// True if an output drives the net, so that a press does nothing or makes a short circuit.
    bool drivenByOthers() const;

private:
    void flip();
    uint64_t random(uint64_t bound);

    struct State {
        uint64_t random = 0;
        Time longestGap = 0;
        uint32_t flipsLeft = 0;
        uint32_t pressed = 0;
    } state_;
    Time duration_;
    Pin contact_;
    Event chatter_;
};

} // namespace tonebench
