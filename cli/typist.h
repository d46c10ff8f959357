#pragma once

#include "sim/runner/simulation.h"

namespace tonebench::cli {

/// Types what it reads from a descriptor into the serial port as a person would: a line at a time,
/// each once the firmware has stopped printing and waits. A boot loader that swallows early keys
/// thus still gets the whole of its first command.
class Typist {
public:
    /// How often update() is due, in simulated time.
    static constexpr Time kPeriod = 10 * kMillisecond;

    explicit Typist(int descriptor) : descriptor_(descriptor) {}
    void update(Simulation& simulation);

private:
    /// Whether, since the last call, it has printed nothing, and has rested or served interrupts.
    bool firmwareWaits(const Simulation& simulation);
    void read();

    int descriptor_;
    bool ended_ = false;
    bool firstRead_ = true;
    std::string unsent_;
    Time lastTurn_ = 0;
    bool patient_ = true;

    CpuCounters counters_;
    uint64_t interrupts_ = 0;
    size_t printed_ = 0;
};

} // namespace tonebench::cli
