#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// System configuration: which memory appears at address 0, and which port feeds each EXTI line.
class Syscfg final : public Unit {
public:
    Syscfg(Fabric& fabric, std::function<void(bool sram)> remap);

    void reset() override;
    /// The letter of the port.
    char portOfLine(unsigned line) const;

private:
    void writeRegister(uint32_t offset, uint32_t value) override;

    Registers<0x24> state_;
    std::function<void(bool)> remap_;
};

} // namespace tonebench::stm32
