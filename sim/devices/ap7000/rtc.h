#pragma once

#include "sim/devices/ap7000/intc.h"
#include "sim/devices/ap7000/interrupt_flags.h"

namespace tonebench::ap7000 {

/// The real time counter: 32 bits behind a prescaler on the 32 kHz oscillator.
class Rtc final : public Block {
public:
    Rtc(System& system, const Clock& busClock, Clock& slowClock, InterruptLine interrupt);

    /// Turns the interrupt off. The count goes on: only power-on clears it.
    void reset() override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    bool enabled() const;
    unsigned prescalerBits() const;
    uint64_t ticksToWrap() const;
    void catchUp();
    void scheduleWrap();

    struct State {
        Cycles countedTo = 0; ///< The slow cycle at which `value` and `prescaler` were true.
        InterruptFlags flags;
        uint32_t ctrl = 0;
        uint32_t value = 0;
        uint32_t top = 0;
        uint32_t prescaler = 0;
    } state_;
    Clock& slowClock_;
    InterruptLine interrupt_;
    ClockEvent wrap_;
};

} // namespace tonebench::ap7000
