#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// The random number generator. Its numbers follow from a seed, so that each run is the same.
class Rng final : public Unit {
public:
    Rng(Fabric& fabric, uint64_t seed);

    void reset() override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void deliver();
    void update();

    Registers<0x08> state_;
    uint64_t sequence_; ///< It goes on across resets.
    Interrupts::Source irq_;
    ClockEvent ready_;
};

} // namespace tonebench::stm32
