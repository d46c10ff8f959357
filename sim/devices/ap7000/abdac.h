#pragma once

#include "sim/devices/ap7000/interrupt_flags.h"
#include "sim/devices/ap7000/pio.h"

namespace tonebench::ap7000 {

/// The audio bitstream DAC. Its samples go to the monitor; the bitstream itself is not made.
class Abdac : public Block {
public:
    Abdac(System& system, const Clock& busClock, Clock& genericClock, InterruptLine interrupt,
          PeripheralPin left, PeripheralPin right);

    void reset() override;

protected:
    /// Tells of the converter being switched on or off.
    void announce(bool on);
    /// Left is in the upper half.
    void play(uint32_t sample);

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    bool enabled() const;
    void writeSample(uint32_t value);
    void writeControl(uint32_t value);
    void takeSample();
    void reportRate();
    void reportOutput();
    void checkSetUp();

    struct State {
        Cycles deadline = 0;
        Frequency reportedRate;
        InterruptFlags flags;
        uint32_t sdr = 0;
        uint32_t cr = 0;
        uint32_t fresh = 0;    ///< SDR was written since the last deadline.
        uint32_t playing = 0;  ///< Left in the upper half, right in the lower.
        uint32_t audible = 0;  ///< The halves whose pins belong to the ABDAC.
        uint32_t reported = 0; ///< What the monitor was last told.
        uint32_t announced = 0;
    } state_;
    Clock& genericClock_;
    InterruptLine interrupt_;
    ClockEvent deadline_;
    Event setUpCheck_;
};

} // namespace tonebench::ap7000
