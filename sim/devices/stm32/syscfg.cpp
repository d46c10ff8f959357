#include "sim/devices/stm32/syscfg.h"

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t { MEMRMP = 0x00, EXTICR1 = 0x08 };

constexpr Register kRegisters[] = {
    {"MEMRMP", MEMRMP},
    {"CFGR1", 0x04, kReadWrite, 0x7c000001},
    {"EXTICR1", EXTICR1},
    {"EXTICR2", 0x0c},
    {"EXTICR3", 0x10},
    {"EXTICR4", 0x14},
    {"SCSR", 0x18, kNotModelled},
    {"CFGR2", 0x1c},
    {"SWPR", 0x20, kNotModelled},
    {"SKR", 0x24, kWriteOnly},
};

constexpr uint32_t kMainFlash = 0;
constexpr uint32_t kSram1 = 3;

} // namespace

Syscfg::Syscfg(Fabric& fabric, std::function<void(bool)> remap)
    : Unit(fabric, "SYSCFG", kRegisters, Gate::Syscfg), remap_(std::move(remap)) {
    keepState(state_);
}

void Syscfg::reset() {
    Unit::reset();
    remap_(false);
}

char Syscfg::portOfLine(unsigned line) const {
    return static_cast<char>('A' + field(EXTICR1 + line / 4 * 4, line % 4 * 4, 3));
}

void Syscfg::writeRegister(uint32_t offset, uint32_t value) {
    reg(offset) = value;
    if (offset != MEMRMP)
        return;
    const uint32_t memory = field(MEMRMP, 0, 3);
    if (memory == kMainFlash || memory == kSram1)
        remap_(memory == kSram1);
    else
        warn(
            Blame::NotModelled, MEMRMP,
            "selects the boot loader or QUADSPI, which are not modelled: address 0 stays as it is");
}

} // namespace tonebench::stm32
