#pragma once

#include "sim/devices/ap7000/pio.h"

namespace tonebench::ap7000 {

/// A USART, a character at a time: frames take their real time, but the pins do not toggle.
class Usart final : public Block {
public:
    Usart(System& system, unsigned index, Clock& clock, InterruptLine interrupt, PeripheralPin txd);

    bool listening() const;
    /// Starts a frame on the receive line. The sender is polite: it is refused while a frame is
    /// under way, the last character is unread, or the receiver is off.
    bool receive(uint8_t character);
    void reset() override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void command(uint32_t bits);
    void writeMode(uint32_t value);
    uint32_t status() const;
    uint32_t channelMode() const;
    unsigned dataBits() const;
    Cycles cyclesFor(uint32_t halfBits) const;
    Cycles frameCycles(uint32_t guardBits) const;

    void accept(uint32_t character);
    void startFrame();
    void finishSending();
    void finishReceiving(uint32_t character);
    void restartTimeout();
    void print(uint32_t character);
    void updateInterrupt();

    struct State {
        uint32_t mr = 0;
        uint32_t imr = 0;
        uint32_t brgr = 0;
        uint32_t rtor = 0;
        uint32_t ttgr = 0;
        uint32_t flags = 0; ///< The bits of CSR that are latched.
        uint32_t rhr = 0;
        uint32_t thr = 0;
        uint32_t outgoing = 0;
        uint32_t incoming = 0;
        bool receiverOn = false;
        bool transmitterOn = false;
        bool holding = false; ///< THR waits for the shift register.
        bool shifting = false;
    } state_;
    const Clock& clock_;
    InterruptLine interrupt_;
    PeripheralPin txd_;
    ClockEvent sent_;
    ClockEvent received_;
    ClockEvent timeout_;
};

} // namespace tonebench::ap7000
