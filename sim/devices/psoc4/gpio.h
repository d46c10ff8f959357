#pragma once

#include "sim/devices/psoc4/audio_pins.h"
#include "sim/devices/psoc4/fabric.h"
#include "sim/devices/psoc4/unit.h"
#include "sim/kernel/pin.h"

namespace tonebench::psoc4 {

/// The values of a pin's multiplexer that give it a signal.
enum class PinFunction : uint8_t { Design = 3, Counter = 8, Uart = 9 };

struct PortState {
    uint32_t functions = 0; ///< The multiplexer's register, as the pins follow it.
};

/// A port, with its share of the pin multiplexer. Its pins are listed with the system.
class Port final : public Unit<PortState> {
public:
    Port(Fabric& fabric, AudioPins& audio, unsigned number);

    void reset() override;
    Peripheral& multiplexer() { return multiplexer_; }
    Net& net(unsigned pin) { return pads_.at(pin).net; }
    Wire& request() { return request_; }

    void offer(unsigned pin, PinFunction function, Tap tap);
    /// Makes a wire that follows the pin, under the pin's name.
    void addInputWire(unsigned pin);
    /// See AudioPins::follow().
    void makeAudible(unsigned pin, uint32_t channels) { pads_.at(pin).channels = channels; }
    /// The counter that drives the pin, if one does.
    Generator* generatorOf(unsigned pin) const;

private:
    struct Pad {
        Pad(SavedState& savedState, std::string name) : net(savedState, std::move(name)) {}

        Net net;
        Pin driver{net};
        std::array<Tap, 16> taps{}; ///< By the value of the multiplexer.
        uint32_t channels = 0;
        bool watched = false;
        bool hasInputWire = false;
    };

    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t word) override;

    uint32_t functionOf(unsigned pin) const;
    uint32_t levels();
    Need needOf(unsigned pin) const;
    void setData(uint32_t data);
    Drive driveOf(const Pad& pad, unsigned pin) const;
    void drive(unsigned pin, Edges edges);
    void reconfigure(uint32_t& setting, uint32_t word);
    void followMultiplexer();
    void noteEdge(unsigned pin, bool high);

    Fabric& fabric_;
    AudioPins& audio_;
    std::deque<Pad> pads_;
    uint32_t pinMask_;
    Storage multiplexer_;
    Wire& request_;
};

} // namespace tonebench::psoc4
