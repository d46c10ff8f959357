#include "sim/devices/de1soc/system_blocks.h"

namespace tonebench::de1soc {

namespace {

enum ResetOffset : uint32_t { MPUMODRST = 0x10, BRGMODRST = 0x1c };

constexpr uint32_t kSecondCore = 2;
constexpr uint32_t kBridgesToFpga = 3;

constexpr Register kResetRegisters[] = {
    {"STAT", 0x00, kNotModelled},
    {"CTRL", 0x04, kNotModelled},
    {"COUNTS", 0x08, kNotModelled},
    {"MPUMODRST", MPUMODRST, kReadWrite, kSecondCore, "CPU0:0 CPU1:1"},
    {"PERMODRST", 0x14},
    {"PER2MODRST", 0x18},
    {"BRGMODRST", BRGMODRST, kReadWrite, 0, "HPS2FPGA:0 LWHPS2FPGA:1 FPGA2HPS:2"},
    {"MISCMODRST", 0x20},
};

/// With one core at work there is nothing to keep coherent, so these change nothing.
constexpr Register kSnoopControl[] = {
    {"CONTROL", 0x00, kReadWrite, 0, "ENABLE:0"},
    {"CONFIGURATION", 0x04, kReadOnly, 0x501, "CPUS:1-0 TAG_RAM:15-8"},
    {"POWER_STATUS", 0x08},
    {"INVALIDATE", 0x0c, kWriteOnly},
    {"FILTER_START", 0x40, kNotModelled},
    {"FILTER_END", 0x44, kNotModelled, 0xc000'0000},
    {"ACCESS", 0x50, kReadWrite, 0xf},
    {"NS_ACCESS", 0x54},
};

/// From 16-bit to 30-bit RGB.
constexpr Register kResampler[] = {{"STATUS", 0, kReadOnly, 0x0019'0014, "IN:5-0 OUT:21-16"}};

} // namespace

PlainRegisters::PlainRegisters(System& system, std::string name,
                               std::span<const Register> registers)
    : Unit(system, std::move(name), registers) {
    keep(values_);
}

void PlainRegisters::reset() {
    for (const Register& row : registers())
        values_.at(row.offset / 4) = row.resetValue;
}

ResetManager::ResetManager(System& system) : PlainRegisters(system, "RSTMGR", kResetRegisters) {}

void ResetManager::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == MPUMODRST && (value & kSecondCore) == 0)
        system().fault(Blame::NotModelled,
                       "RSTMGR.MPUMODRST starts the second core, which is not modelled; run all "
                       "of the program on the first");
    else if (offset == BRGMODRST && (value & kBridgesToFpga) != 0)
        warn(Blame::NotModelled, offset, "holds a bridge in reset, but here the bridges stay open");
    PlainRegisters::writeRegister(offset, value);
}

void Vacancy::warnNotModelled(uint32_t offset) {
    if (!std::exchange(warned_, true))
        warn(Blame::Firmware, offset,
             "lies outside the pixel buffer, the character buffer and the SDRAM, so the access "
             "does nothing; check the coordinates");
}

std::span<const Register> snoopControlRegisters() {
    return kSnoopControl;
}

std::span<const Register> resamplerRegisters() {
    return kResampler;
}

} // namespace tonebench::de1soc
