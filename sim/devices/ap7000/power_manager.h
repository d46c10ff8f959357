#pragma once

#include "sim/devices/ap7000/clock_tree.h"
#include "sim/devices/ap7000/intc.h"
#include "sim/devices/ap7000/interrupt_flags.h"

namespace tonebench::ap7000 {

/// As in RCAUSE.
enum class ResetCause : uint8_t { PowerOn = 1 << 0, External = 1 << 2, Watchdog = 1 << 3 };

/// The synchronous clocks, in the order of their fields in CKSEL.
enum class Domain : uint8_t { Cpu, Hsb, Pba, Pbb };

/// The power manager: it derives every clock from the oscillators, and stops them in sleep.
class PowerManager final : public Block {
public:
    PowerManager(System& system, ClockTree& clocks, InterruptLine interrupt);

    /// The main clock is divided by this for a domain.
    uint32_t divider(Domain domain) const;
    /// Called after a reset, and when a divider has changed.
    void onDividerChange(std::function<void()> listener) { dividerChanged_ = std::move(listener); }

    /// `operand` is that of the sleep instruction.
    void enterSleep(uint8_t operand);
    void leaveSleep();
    void reset() override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    uint32_t setting(uint32_t offset) const { return state_.settings[offset / 4]; }
    void restartPll(unsigned pll);
    void lockPll(unsigned pll);
    void raise(uint32_t flags);
    Frequency oscillator(bool second) const;
    Frequency pllRate(unsigned pll) const;
    Frequency genericRate(uint32_t control) const;
    void checkMainClock();
    void updateClocks();

    struct State {
        Frequency main;
        std::array<uint32_t, 32> settings{}; ///< By word offset.
        InterruptFlags flags;
        uint32_t lockedPlls = 0;
        uint32_t sleepMode = 0;
    } state_;
    ClockTree& clocks_;
    InterruptLine interrupt_;
    std::array<ClockEvent, 2> locks_;
    std::function<void()> dividerChanged_ = [] {};
};

/// The power manager's RCAUSE, which lies apart from the rest, beyond the RTC and the watchdog.
class ResetCauseRegister final : public Block {
public:
    explicit ResetCauseRegister(System& system);

    void set(ResetCause cause) { cause_ = cause; }
    void reset() override {}

private:
    uint32_t readRegister(uint32_t /*offset*/) override { return static_cast<uint32_t>(cause_); }
    void writeRegister(uint32_t /*offset*/, uint32_t /*value*/) override {}

    ResetCause cause_ = ResetCause::PowerOn;
};

} // namespace tonebench::ap7000
