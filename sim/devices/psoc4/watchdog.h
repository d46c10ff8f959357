#pragma once

#include "sim/devices/psoc4/clocks.h"

namespace tonebench::psoc4 {

struct WatchdogState {
    Cycles reached = 0;
    std::array<uint32_t, 3> counts{};
    std::array<uint32_t, 2> unheeded{}; ///< Matches since firmware last cleared the flag.
    uint32_t bites = 0;
};

/// Three counters on the slow clock, which run on in deep sleep. The first two can reset the chip.
class Watchdog final : public Unit<WatchdogState> {
public:
    Watchdog(Fabric& fabric, const ClockSelect& lock, std::function<void()> resetChip);

    void reset() override;
    Clock& slowClock() { return clock_; }

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t word) override;

    bool counts(unsigned counter) const;
    bool isCascaded(unsigned counter) const;
    Cycles clocksToMatch(unsigned counter) const;
    Cycles clocksToAnyMatch() const;
    bool count(unsigned counter, Cycles clocks);
    void catchUp();
    void plan();

    const ClockSelect& lock_;
    std::function<void()> resetChip_;
    Clock clock_;
    Wire& request_;
    ClockEvent match_;
};

} // namespace tonebench::psoc4
