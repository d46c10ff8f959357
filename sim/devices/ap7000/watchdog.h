#pragma once

#include "sim/devices/common/block.h"

namespace tonebench::ap7000 {

/// The watchdog timer, which resets the chip unless firmware clears it in time.
class Watchdog final : public Block {
public:
    Watchdog(System& system, const Clock& busClock, Clock& slowClock,
             std::function<void()> resetChip);

    void reset() override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void restart();

    struct State {
        uint32_t ctrl = 0;
        uint32_t firstWrite = 0; ///< The last write to CTRL, which the next one may confirm.
    } state_;
    ClockEvent timeout_;
};

} // namespace tonebench::ap7000
