#include "sim/devices/stm32/rng.h"

#include "sim/devices/stm32/timing.h"

#include <utility>

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t { CR = 0x00, SR = 0x04, DR = 0x08 };

constexpr Register kRegisters[] = {{"CR", CR}, {"SR", SR}, {"DR", DR, kReadOnly}};

constexpr uint32_t kEnable = bit(2);
constexpr uint32_t kInterrupt = bit(3);
constexpr uint32_t kReady = bit(0);

} // namespace

Rng::Rng(Fabric& fabric, uint64_t seed)
    : Unit(fabric, "RNG", kRegisters, Gate::Rng), sequence_(seed), irq_(fabric.interrupts, kRngIrq),
      ready_(clock(), "RNG", [this] { deliver(); }) {
    keepState(state_);
    system().savedState().add("RNG sequence", bytesOf(sequence_));
}

void Rng::reset() {
    Unit::reset();
    update();
}

uint32_t Rng::readRegister(uint32_t offset) {
    if (offset != DR)
        return reg(offset);
    reg(SR) = 0;
    update();
    return std::exchange(reg(DR), 0);
}

void Rng::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == CR)
        reg(CR) = value & (kEnable | kInterrupt);
    update();
}

/// SplitMix64.
void Rng::deliver() {
    uint64_t mixed = sequence_ += 0x9e3779b97f4a7c15;
    mixed = (mixed ^ mixed >> 30) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ mixed >> 27) * 0x94d049bb133111eb;
    reg(DR) = mixed >> 32;
    reg(SR) = kReady;
    update();
}

void Rng::update() {
    if (!has(CR, kEnable))
        ready_.cancel();
    else if (!has(SR, kReady) && !ready_.pending())
        ready_.scheduleIn(kRandomWord);
    irq_.set(has(CR, kInterrupt) && has(SR, kReady));
}

} // namespace tonebench::stm32
