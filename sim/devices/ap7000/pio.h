#pragma once

#include "sim/devices/ap7000/intc.h"
#include "sim/kernel/pin.h"

#include <deque>

namespace tonebench::ap7000 {

/// Which of a pin's two peripherals is meant.
enum class Mux : uint8_t { A, B };

/// A parallel I/O controller, and the nets of its port.
class Pio : public Block {
public:
    Pio(System& system, char port, unsigned pinCount, Clock& clock, InterruptLine interrupt);

    /// A peripheral's inputs listen here, whoever has been given the pin.
    Net& net(unsigned pin) { return nets_.at(pin); }
    bool belongsTo(unsigned pin, Mux mux) const { return bitIsSet(pinsOf(mux), pin); }
    /// Called when a pin has changed hands.
    void onMuxChange(std::function<void()> listener);
    /// Sets a peripheral's output, which reaches the pin only while the pin belongs to it.
    void drive(unsigned pin, Mux mux, bool enabled, bool high);

    void reset() override;

protected:
    /// What the controller does to its pins, a bit for each.
    struct Pads {
        uint32_t high = 0;
        uint32_t low = 0;
        uint32_t pulledUp = 0;
    };

    void updateMux(uint32_t pioPins, uint32_t bPins);
    virtual void updatePads();
    void setPads(const Pads& pads);
    /// Takes in the levels of some pins: one that is not filtered, or all once they are steady.
    virtual void sample(uint32_t pins);

    struct Registers {
        uint32_t psr = 0;
        uint32_t osr = 0;
        uint32_t ifsr = 0;
        uint32_t odsr = 0;
        uint32_t imr = 0;
        uint32_t isr = 0;
        uint32_t mdsr = 0;
        uint32_t pusr = 0;
        uint32_t absr = 0;
        uint32_t owsr = 0;
    };
    struct State : Registers {
        uint32_t pdsr = 0;
        uint32_t levels = 0; ///< Of the nets, ahead of the filter.
        std::array<uint32_t, 2> peripheralEnabled{};
        std::array<uint32_t, 2> peripheralHigh{};
        Pads pads;
    } state_;
    uint32_t existing_;
    Clock& clock_;
    InterruptLine interrupt_;
    Event filter_;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    uint32_t pinsOf(Mux mux) const;
    void netChanged(unsigned pin, bool high);
    void updateInterrupt();

    std::deque<Net> nets_;
    std::deque<Pin> pins_;
    std::vector<std::function<void()>> muxListeners_;
};

/// A pin as one of its peripherals sees it.
struct PeripheralPin {
    Pio& pio;
    unsigned pin;
    Mux mux;

    Net& net() const { return pio.net(pin); }
    bool assigned() const { return pio.belongsTo(pin, mux); }
    void drive(bool enabled, bool high) const { pio.drive(pin, mux, enabled, high); }
};

} // namespace tonebench::ap7000
