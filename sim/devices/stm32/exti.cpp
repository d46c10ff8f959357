#include "sim/devices/stm32/exti.h"

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t {
    IMR1 = 0x00,
    EMR1 = 0x04,
    RTSR1 = 0x08,
    FTSR1 = 0x0c,
    SWIER1 = 0x10,
    PR1 = 0x14,
    PR2 = 0x34,
};

constexpr Register kRegisters[] = {
    {"IMR1", IMR1, kReadWrite, 0xff820000},
    {"EMR1", EMR1},
    {"RTSR1", RTSR1},
    {"FTSR1", FTSR1},
    {"SWIER1", SWIER1},
    {"PR1", PR1},
    {"IMR2", 0x20, kReadWrite, 0x00000087},
    {"EMR2", 0x24},
    {"RTSR2", 0x28},
    {"FTSR2", 0x2c},
    {"SWIER2", 0x30, kNotModelled},
    {"PR2", PR2},
};

constexpr unsigned kLinesWithOwnIrq = 5;

} // namespace

Exti::Exti(Fabric& fabric, Wiring wiring)
    : Unit(fabric, "EXTI", kRegisters, Gate::None), wiring_(std::move(wiring)) {
    keepState(state_);
    for (unsigned line = 0; line < kLinesWithOwnIrq; ++line)
        irqs_.emplace_back(Interrupts::Source(fabric.interrupts, kExti0Irq + line), bit(line));
    irqs_.emplace_back(Interrupts::Source(fabric.interrupts, kExti5To9Irq), 0x03e0);
    irqs_.emplace_back(Interrupts::Source(fabric.interrupts, kExti10To15Irq), 0xfc00);
}

void Exti::reset() {
    Unit::reset();
    updateInterrupts();
}

bool Exti::selects(unsigned line, bool rising) const {
    return has(rising ? RTSR1 : FTSR1, bit(line));
}

void Exti::trigger(unsigned line) {
    reg(PR1) |= reg(IMR1) & bit(line);
    updateInterrupts();
    if (has(EMR1, bit(line)))
        wiring_.wakeEvent();
    wiring_.triggered(line);
}

void Exti::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case SWIER1:
        for (unsigned line = 0; line < 32; ++line)
            if (bitIsSet(value & ~reg(SWIER1), line))
                trigger(line);
        reg(SWIER1) |= value & reg(PR1);
        break;
    case PR1:
        reg(PR1) &= ~value;
        reg(SWIER1) &= ~value;
        break;
    case PR2: break;
    default: reg(offset) = value;
    }
    updateInterrupts();
}

void Exti::updateInterrupts() {
    for (const auto& [irq, lines] : irqs_)
        irq.set(has(PR1, reg(IMR1) & lines));
}

} // namespace tonebench::stm32
