#pragma once

#include "sim/devices/parts/i2c_bus.h"
#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// An I2C controller as the only master of its bus, with 7-bit addresses.
class I2c final : public Unit {
public:
    /// `bus` gives the bus that its pins are switched to, or null.
    I2c(Fabric& fabric, const std::string& name, Gate gate, IrqNumber irq, DmaRequest firstRequest,
        std::function<I2cBus*()> bus);

    void reset() override;

private:
    enum class Phase : uint8_t { Idle, Address, Sending, Receiving, Stopping, Stretching };

    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeTransfer(uint32_t value);
    void abandon();
    Cycles scaled(unsigned timingField) const;
    void begin(Phase phase, Cycles lead, unsigned clockPulses);
    void finish();
    void proceed();
    uint32_t status() const;
    void updateRequests();

    struct State : Registers<0x28> {
        Cycles freeFrom;    ///< The earliest next start.
        uint32_t bytesLeft; ///< Of NBYTES, those not yet begun.
        Phase phase;
        bool reading;
        bool shifterFull; ///< A received byte waits for RXDR.
        uint8_t shifter;
    } state_;
    std::function<I2cBus*()> bus_;
    DmaRequests& dmaRequests_;
    DmaRequest firstRequest_;
    Interrupts::Source irq_;
    ClockEvent done_;
};

} // namespace tonebench::stm32
