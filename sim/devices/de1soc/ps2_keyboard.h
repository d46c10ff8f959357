#pragma once

#include "sim/devices/de1soc/fifo.h"
#include "sim/kernel/pin.h"
#include "sim/kernel/system.h"

namespace tonebench::de1soc {

/// A keyboard and its cable, on which each byte goes bit by bit.
class Ps2Keyboard {
public:
    /// `toHost` is given each byte as its stop bit ends.
    Ps2Keyboard(System& system, std::function<void(uint8_t)> toHost);

    /// As after its self-test, long before the firmware starts.
    void reset();
    /// `key` is an index into ps2Keys().
    void setKey(size_t key, bool pressed);
    /// The host begins to send a byte.
    void command(uint8_t byte);
    /// Scroll Lock in bit 0, then Num Lock and Caps Lock.
    uint32_t lights() const { return state_.lights; }

private:
    enum class Line : uint32_t { Free, ToHost, FromHost };

    void send(const std::vector<uint8_t>& bytes);
    void startFrame();
    void halfBit();
    void endFrame();
    void obey(uint8_t byte);
    void takeArgument(uint8_t command, uint8_t argument);
    void repeatKey();
    void restoreDefaults();

    struct State {
        Fifo<uint8_t, 256> outgoing;
        Fifo<uint8_t, 16> commands;
        Line line = Line::Free;
        uint32_t frame = 0; ///< Start bit first.
        uint32_t halfBits = 0;
        uint32_t lastSent = 0;
        uint32_t awaitingArgument = 0; ///< The command, if any.
        uint32_t typematic = 0;
        uint32_t repeating = 0;
        uint32_t scanning = 0;
        uint32_t lights = 0;
    } state_;
    System& system_;
    std::function<void(uint8_t)> toHost_;
    Net clockNet_;
    Net dataNet_;
    Pin clock_;
    Pin data_;
    Event wire_;
    Event repeat_;
    Event selfTest_;
};

} // namespace tonebench::de1soc
