#pragma once

#include "sim/devices/stm32/unit.h"
#include "sim/kernel/pin.h"

namespace tonebench::stm32 {

/// A port of sixteen pins.
class Gpio final : public Unit {
public:
    static constexpr unsigned kPins = 16;

    Gpio(Fabric& fabric, char letter, Gate gate);

    void reset() override;
    Net& net(unsigned pin) { return nets_.at(pin); }
    /// Whether the pin is given to this alternate function.
    bool assigned(unsigned pin, unsigned function) const;
    bool analogue(unsigned pin) const;
    /// Whether the pin drives its net, one way or the other.
    bool driving(unsigned pin) const { return pins_.at(pin).drive() >= Drive::High; }
    /// What an alternate function would do to the pin: High, Low or Released.
    void setAlternate(unsigned pin, unsigned function, Drive wanted);
    /// Called once all the pins that a write changes have done so.
    void onDriveChange(std::function<void()> listener) {
        listeners_.push_back(std::move(listener));
    }

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeLock(uint32_t value);
    uint32_t functionOf(unsigned pin) const;
    Drive driveOf(unsigned pin) const;
    void drive(uint32_t pins);

    struct State : Registers<0x28> {
        uint32_t lockStep;
        uint32_t digital; ///< The pins that are not in analogue mode.
    } state_;
    /// What comes from outside, and so outlasts a reset of the port.
    struct Inputs {
        uint32_t levels = 0;
        std::array<std::array<Drive, 16>, kPins> alternates{};
    } inputs_;
    std::deque<Net> nets_;
    std::deque<Pin> pins_;
    std::vector<std::function<void()>> listeners_;
};

} // namespace tonebench::stm32
