#include "sim/devices/stm32/pwr.h"

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t { CR1 = 0x00, SR2 = 0x14 };

constexpr Register kRegisters[] = {
    {"CR1", CR1, kReadWrite, 0x00000200},
    {"CR2", 0x04},
    {"CR3", 0x08, kReadWrite, 0x00008000},
    {"CR4", 0x0c},
    {"SR1", 0x10, kReadOnly},
    {"SR2", SR2, kReadOnly},
    {"SCR", 0x18, kWriteOnly},
    {"PUCRA", 0x20},
    {"PDCRA", 0x24},
    {"PUCRB", 0x28},
    {"PDCRB", 0x2c},
    {"PUCRC", 0x30},
    {"PDCRC", 0x34},
    {"PUCRH", 0x58},
    {"PDCRH", 0x5c},
};

constexpr uint32_t kBackupWritable = bit(8);
constexpr uint32_t kLowPowerRun = bit(14);
constexpr uint32_t kLowPowerRegulator = bit(8) | bit(9);
constexpr uint32_t kStandby = 3;

} // namespace

Pwr::Pwr(Fabric& fabric) : Unit(fabric, "PWR", kRegisters, Gate::Pwr) {
    keepState(state_);
}

bool Pwr::backupDomainWritable() const {
    return has(CR1, kBackupWritable);
}

void Pwr::noteDeepSleep() const {
    if (field(CR1, 0, 3) >= kStandby)
        warn(Blame::NotModelled, CR1,
             "selects Standby or Shutdown, which are not modelled: the chip enters Stop instead");
}

uint32_t Pwr::readRegister(uint32_t offset) {
    return offset == SR2 && has(CR1, kLowPowerRun) ? kLowPowerRegulator : reg(offset);
}

} // namespace tonebench::stm32
