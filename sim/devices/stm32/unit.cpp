#include "sim/devices/stm32/unit.h"

namespace tonebench::stm32 {

Unit::Unit(Fabric& fabric, const std::string& name, std::span<const Register> registers, Gate gate)
    : Unit(fabric.system, name, registers, gate,
           gate == Gate::None ? nullptr : &fabric.clocks.add(name, gate)) {}

Unit::Unit(System& system, const std::string& name, std::span<const Register> registers, Gate gate,
           Clock* clock)
    : Block(system, name, registers, clock), gate_(gate), clock_(clock) {}

void Unit::reset() {
    std::fill(bytes_.begin(), bytes_.end(), 0);
    for (const Register& row : registers())
        reg(row.offset) = row.resetValue;
}

void Unit::writeNarrow(uint32_t offset, uint32_t value, unsigned size) {
    const uint32_t word = offset & ~3U;
    const unsigned shift = 8 * (offset - word);
    if (behindBridge_)
        writeRegister(word, value * (size == 1 ? 0x01010101U : 0x00010001U));
    else
        writeRegister(word, (reg(word) & ~(lowMask(8 * size) << shift)) | value << shift);
}

} // namespace tonebench::stm32
