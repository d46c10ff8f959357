#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

enum class ResetCause : uint8_t { PowerOn, Pin, Software, Watchdog };

/// Reset and clock control: the oscillators, both PLLs, the prescalers and each block's gate.
class Rcc final : public Unit {
public:
    struct Wiring {
        std::function<void(Gate)> resetBlock;
        std::function<bool()> backupDomainWritable;
        /// A prescaler or the system clock has changed.
        std::function<void()> retimed;
    };

    Rcc(Fabric& fabric, uint32_t serialNumber, Wiring wiring);

    void reset() override { resetBy(ResetCause::PowerOn); }
    void resetBy(ResetCause cause);
    void enterSleep(bool stop);
    void leaveSleep();
    /// HCLK cycles for each cycle of APB1 or APB2.
    uint32_t apbDivider(unsigned bus) const;

private:
    enum Oscillator : uint8_t { kLsi, kLse, kMsi, kHsi, kHse, kPll, kPllSai, kHsi48, kOscillators };
    enum class Power : uint8_t { Run, Sleep, Stop };

    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeControl(uint32_t value);
    void writeBackupDomain(uint32_t value);
    void writeResets(uint32_t offset, uint32_t value);

    void update();
    void startOscillators();
    void driveClocks();
    bool ready(unsigned oscillator) const { return bitIsSet(state_.ready, oscillator); }
    bool drivesSystem(Oscillator oscillator) const;
    Oscillator pllSource() const;
    Frequency rateOf(Oscillator oscillator) const;
    Frequency pllOutput(Oscillator pll, unsigned enableBit) const;
    Frequency kernelRate(Gate gate, Frequency system, Frequency ahb) const;

    struct State : Registers<0x9c> {
        std::array<Time, kOscillators> readyAt; ///< Zero unless it is starting.
        uint32_t ready;
        uint32_t source; ///< SWS
        Power power;
    } state_;
    ClockTree& clocks_;
    uint32_t serialNumber_;
    Wiring wiring_;
    Interrupts::Source irq_;
    Event started_;
};

} // namespace tonebench::stm32
