#pragma once

#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

/// The external interrupt and event controller, for the sixteen lines that come from pins.
class Exti final : public Unit {
public:
    struct Wiring {
        std::function<void()> wakeEvent;
        /// A selected edge, which may start the ADC or the DAC.
        std::function<void(unsigned line)> triggered;
    };

    Exti(Fabric& fabric, Wiring wiring);

    void reset() override;
    bool selects(unsigned line, bool rising) const;
    void trigger(unsigned line);

private:
    void writeRegister(uint32_t offset, uint32_t value) override;
    void updateInterrupts();

    Registers<0x34> state_;
    Wiring wiring_;
    std::vector<std::pair<Interrupts::Source, uint32_t>> irqs_; ///< Each with its lines.
};

} // namespace tonebench::stm32
