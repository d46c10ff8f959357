#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// The independent watchdog, on the 32 kHz LSI.
class Iwdg final : public Unit {
public:
    Iwdg(Fabric& fabric, std::function<void()> resetChip);

    void reset() override;

private:
    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeKey(uint32_t key);
    Time tick() const;
    void reload();

    struct State : Registers<0x10> {
        bool unlocked;
    } state_;
    Event bite_;
};

} // namespace tonebench::stm32
