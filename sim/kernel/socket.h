#pragma once

#include "sim/kernel/bus.h"

namespace tonebench {

class Clock;
class Net;

/// What a board offers to a peripheral of the user's own, besides a place on the system's bus.
struct Socket {
    Clock* clock = nullptr;
    const WaitStates* waitStates = nullptr;
    /// A request line that the board's own devices leave free.
    std::function<void(bool raised)> setInterrupt;
    /// That line as firmware knows it, such as "IRQ 31".
    std::string interruptName;
    /// Up to eight of the system's pins that the board leaves free.
    std::vector<Net*> pins;
};

} // namespace tonebench
