#pragma once

#include "sim/devices/psoc4/fabric.h"
#include "sim/devices/psoc4/unit.h"

namespace tonebench::psoc4 {

/// Who takes each output of the peripheral clock multiplexer.
constexpr unsigned kFirstSerialClock = 1;
constexpr unsigned kFirstCounterClock = 7;
constexpr unsigned kPeripheralClocks = 16;

/// The dividers of HFCLK, and the multiplexer that hands them to the peripherals.
class Dividers final : public Unit<> {
public:
    Dividers(System& system, std::function<void()> changed);

    /// Stopped while the divider is disabled.
    Frequency output(unsigned divider, Frequency input) const;
    std::optional<unsigned> dividerOf(unsigned peripheralClock) const;

private:
    void writeRegister(uint32_t offset, uint32_t word) override;

    std::function<void()> changed_;
};

/// The choice of HFCLK and of the processor's share of it.
class ClockSelect final : public Unit<> {
public:
    ClockSelect(System& system, std::function<void()> changed);

    bool locksWatchdog() const;

private:
    void writeRegister(uint32_t offset, uint32_t word) override;

    std::function<void()> changed_;
};

/// The oscillators and all that is divided from them.
class Clocks {
public:
    /// The main oscillator runs fast by `error` parts in 10,000.
    Clocks(Fabric& fabric, int error);

    void reset();
    /// All but the processor's clock stop in deep sleep.
    void setDeepSleep(bool asleep);
    void setCrystalDivider(uint32_t divider);
    void setFlashWaitStates(uint32_t waitStates) { state_.flashWaitStates = waitStates; }

    Clock& system() { return system_; }
    Clock& high() { return high_; }
    Clock& divider(unsigned number) { return divided_.at(number); }
    Clock& peripheral(unsigned number) { return peripheral_.at(number); }

    Dividers& dividers() { return dividers_; }
    ClockSelect& select() { return select_; }
    Peripheral& trims() { return trims_; }

private:
    void update();

    struct State {
        uint32_t asleep = 0;
        uint32_t crystalDivider = 1;
        uint32_t flashWaitStates = 0;
    } state_;
    Fabric& fabric_;
    int error_;
    Dividers dividers_;
    ClockSelect select_;
    Storage trims_;
    Clock system_;
    Clock high_;
    std::deque<Clock> divided_;
    std::deque<Clock> peripheral_;
};

/// Registers that the ROM sets too.
constexpr uint32_t kClockSelectOffset = 0x00;
constexpr uint32_t kOscillatorConfigOffset = 0x08;
constexpr uint32_t kFrequencyTrimOffset = 0x2c;

} // namespace tonebench::psoc4
