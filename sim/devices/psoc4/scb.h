#pragma once

#include "sim/devices/psoc4/fabric.h"
#include "sim/devices/psoc4/unit.h"

namespace tonebench::psoc4 {

struct ScbState {
    struct Fifo {
        std::array<uint16_t, 16> words{};
        uint32_t used = 0;

        uint16_t pop() {
            std::rotate(words.begin(), words.begin() + 1, words.begin() + used);
            return words[--used];
        }
    };
    Fifo toSend;
    Fifo received;
    uint32_t frame = 0; ///< The bits still to send, lowest first, under a leading 1.
    uint32_t arriving = 0;
};

/// A serial communication block. As a UART it is whole; as an SPI master it keeps time, and hears
/// nobody; I2C is not modelled.
class Scb final : public Unit<ScbState> {
public:
    Scb(Fabric& fabric, unsigned number, Clock& clock);

    void reset() override;
    Wire& transmitLine() { return line_; }
    bool listening() const;
    /// False while a character is arriving or the FIFO is full.
    bool receive(uint8_t byte);

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t word) override;

    bool isIn(uint32_t mode) const;
    uint32_t depth() const;
    Cycles bitTime() const;
    uint32_t causes() const;
    void writeControl();
    void startSending();
    void sendNextBit();
    void finishSending();
    void store(uint32_t word);
    void update();

    Clock& clock_;
    Wire& line_;
    Wire& request_;
    ClockEvent sending_;
    ClockEvent receiving_;
};

} // namespace tonebench::psoc4
