#pragma once

#include "sim/kernel/pin.h"

#include <optional>

namespace tonebench {

/// A chip on an I2C bus. It is called only between its own address and the next start or stop.
class I2cTarget {
public:
    virtual ~I2cTarget() = default;

    /// It has been addressed. Returns whether it acknowledges.
    virtual bool begin(bool reading) = 0;
    virtual bool write(uint8_t byte) = 0;
    virtual uint8_t read() = 0;
};

/// Two wires with their pull-ups. A controller hands over whole bytes, and firmware that drives
/// the wires itself is followed bit by bit.
class I2cBus {
public:
    I2cBus(SavedState& savedState, const std::string& name, Net& clock, Net& data);

    void attach(uint8_t address, I2cTarget& target) { targets_.at(address) = &target; }
    /// Called with each address that no chip has.
    void onVacantAddress(std::function<void(uint8_t)> listener) { vacant_ = std::move(listener); }

    /// A start condition and the byte after it. This and write() return the acknowledge.
    bool start(uint8_t addressAndDirection);
    bool write(uint8_t byte);
    uint8_t read();
    void stop() { state_.selected = 0; }

private:
    enum class Phase : uint8_t { Idle, Address, Writing, Reading };

    void dataChanged(bool high);
    void clockRose();
    void clockFell();

    struct State {
        uint8_t selected = 0; ///< Zero, the general call, is no chip's address.
        Phase phase = Phase::Idle;
        uint8_t bits = 0; ///< Clock pulses of this byte so far.
        uint8_t shifter = 0;
    } state_;
    std::array<I2cTarget*, 128> targets_{};
    std::function<void(uint8_t)> vacant_ = [](uint8_t /*address*/) {};
    Pin clockPullUp_;
    Pin dataPullUp_;
    Pin reply_;
};

} // namespace tonebench
