#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// Power control. The regulator is always ready.
class Pwr final : public Unit {
public:
    explicit Pwr(Fabric& fabric);

    bool backupDomainWritable() const;
    /// The core has entered deep sleep, which is modelled as a Stop mode.
    void noteDeepSleep() const;

private:
    uint32_t readRegister(uint32_t offset) override;

    Registers<0x5c> state_;
};

} // namespace tonebench::stm32
