#include "sim/devices/stm32/crc.h"

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t { DR = 0x00, CR = 0x08, INIT = 0x10, POL = 0x14 };

constexpr Register kRegisters[] = {
    {"DR", DR, kReadWrite, 0xffffffff},
    {"IDR", 0x04},
    {"CR", CR},
    {"INIT", INIT, kReadWrite, 0xffffffff},
    {"POL", POL, kReadWrite, 0x04c11db7},
};

constexpr uint32_t kRestart = bit(0);
constexpr uint32_t kReverseOutput = bit(7);

} // namespace

Crc::Crc(Fabric& fabric) : Unit(fabric, "CRC", kRegisters, Gate::Crc) {
    keepState(state_);
}

uint32_t Crc::readRegister(uint32_t offset) {
    if (offset != DR)
        return reg(offset);
    uint32_t result = 0;
    for (unsigned i = 0; i < width(); ++i)
        result |= field(DR, has(CR, kReverseOutput) ? width() - 1 - i : i, 1) << i;
    return result;
}

void Crc::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == DR)
        return feed(value, 32);
    reg(offset) = offset == CR ? value & 0xf8 : value;
    if (offset == INIT || (offset == CR && (value & kRestart) != 0))
        reg(DR) = reg(INIT);
}

void Crc::writeNarrow(uint32_t offset, uint32_t value, unsigned size) {
    if (offset / 4 == DR / 4)
        feed(value, 8 * size);
    else
        Unit::writeNarrow(offset, value, size);
}

unsigned Crc::width() const {
    return std::array{32, 16, 8, 7}[field(CR, 3, 2)];
}

void Crc::feed(uint32_t value, unsigned bits) {
    const uint32_t reversal = field(CR, 5, 2);
    const unsigned flip = reversal == 0 ? 0 : std::min(4U << reversal, bits) - 1;
    for (unsigned i = bits; i-- > 0;) {
        const bool divides = bitIsSet(value, i ^ flip) != has(DR, bit(width() - 1));
        reg(DR) = reg(DR) << 1 ^ (divides ? reg(POL) : 0);
    }
}

} // namespace tonebench::stm32
