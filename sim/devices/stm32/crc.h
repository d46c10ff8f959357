#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// The CRC calculation unit.
class Crc final : public Unit {
public:
    explicit Crc(Fabric& fabric);

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeNarrow(uint32_t offset, uint32_t value, unsigned size) override;
    unsigned width() const;
    void feed(uint32_t value, unsigned bits);

    Registers<0x14> state_;
};

} // namespace tonebench::stm32
