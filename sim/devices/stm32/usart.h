#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// A USART or the LPUART in asynchronous mode, simulated a character at a time.
class Usart final : public Unit {
public:
    Usart(Fabric& fabric, const std::string& name, Gate gate, IrqNumber irq,
          DmaRequest firstRequest, std::function<void(uint8_t)> sent);

    void reset() override;
    bool listening() const;
    /// A character begins on the line. False while the last one is still arriving or unread.
    bool receive(uint8_t byte);

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeControl(uint32_t value);
    unsigned wordBits() const;
    uint32_t dataMask() const;
    Cycles characterTime() const;
    void send();
    void finishReceiving();
    void updateRequests();

    struct State : Registers<0x28> {
        uint32_t arriving;
    } state_;
    std::function<void(uint8_t)> sent_;
    DmaRequests& dmaRequests_;
    DmaRequest firstRequest_;
    Interrupts::Source irq_;
    ClockEvent sending_;
    ClockEvent receiving_;
    ClockEvent idle_;
};

} // namespace tonebench::stm32
