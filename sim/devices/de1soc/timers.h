#pragma once

#include "sim/devices/de1soc/countdown.h"
#include "sim/devices/de1soc/gic.h"

namespace tonebench::de1soc {

/// What the three kinds of timer that count down have in common.
class Timer : public Unit {
protected:
    Timer(System& system, const std::string& name, std::span<const Register> registers,
          Clock& clock, InterruptLine interrupt);

    /// Called when the count reaches zero, and after each change of the flag or its mask.
    void updateInterrupt() { interrupt_.set(counter_.expired() && interruptEnabled()); }
    virtual void reachZero() { updateInterrupt(); }
    virtual bool interruptEnabled() const = 0;

    struct State {
        Countdown::State counter;
        uint32_t load = 0;
        uint32_t control = 0;
        uint64_t snapshot = 0;
    } state_;
    Countdown counter_;

private:
    InterruptLine interrupt_;
};

/// One of the four timers of the hard processor system.
class HpsTimer final : public Timer {
public:
    HpsTimer(System& system, const std::string& name, Clock& clock, InterruptLine interrupt);
    void reset() override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    bool interruptEnabled() const override;
};

/// The core's own timer, or its watchdog, which starts as a second such timer.
class PrivateTimer final : public Timer {
public:
    PrivateTimer(System& system, const std::string& name, Clock& clock, InterruptLine interrupt);
    void reset() override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    bool interruptEnabled() const override;
};

/// A timer in the FPGA, with registers of 16 bits.
class IntervalTimer final : public Timer {
public:
    IntervalTimer(System& system, const std::string& name, Clock& clock, InterruptLine interrupt);
    void reset() override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    bool interruptEnabled() const override;
    void reachZero() override;
    void stopAndReload();
};

} // namespace tonebench::de1soc
