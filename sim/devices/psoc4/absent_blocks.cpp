#include "sim/devices/psoc4/absent_blocks.h"

namespace tonebench::psoc4 {

namespace {

enum Offset : uint32_t {
    FSM = 0x000c,
    DBUS = 0x0010,
    WCO_CONFIG = 0xf000,
    WCO_STATUS = 0xf004,
    XTAL_CLK_DIV_CONFIG = 0xf064,
};

constexpr Register kRadioRegisters[] = {
    {"FSM", FSM, kReadOnly, 0, "XO_AMP_DETECT:0"},
    {"DBUS", DBUS, kReadWrite, 0, "XTAL_ENABLE:15"},
    {"BB_XO", 0x0078},
    {"BB_XO_CAPTRIM", 0x007c},
    {"WCO_CONFIG", WCO_CONFIG, kReadWrite, 0, "LPM_EN:0 ENABLE:31"},
    {"WCO_STATUS", WCO_STATUS, kReadOnly, 0, "OUT_BLNK_A:0"},
    {"RF_CONFIG", 0xf060, kReadWrite, 0, "RF_ENABLE:0"},
    {"XTAL_CLK_DIV_CONFIG", XTAL_CLK_DIV_CONFIG, kReadWrite, 0, "SYSCLK_DIV:1-0"},
    {"LL_DSM_CTRL", 0xf06c},
    {"WCO_TRIM", 0xff00},
};

} // namespace

AbsentBlock::AbsentBlock(System& system, std::string name, std::string excuse,
                         std::span<const Register> table)
    : Peripheral(system, std::move(name), table), excuse_(std::move(excuse)) {
    keep(values_);
}

uint32_t& AbsentBlock::reg(uint32_t offset) {
    const auto isHere = [offset](const Register& row) { return row.offset == offset; };
    return values_.at(std::find_if(registers().begin(), registers().end(), isHere) -
                      registers().begin());
}

void AbsentBlock::writeNarrow(uint32_t offset, uint32_t part, unsigned /*size*/) {
    writeRegister(offset & ~3U, part << 8 * (offset % 4));
}

void AbsentBlock::warnNotModelled(uint32_t offset) {
    if (!std::exchange(warned_, true))
        warn(Blame::NotModelled, offset, excuse_);
}

Radio::Radio(System& system, Clocks& clocks)
    : AbsentBlock(system, "BLE",
                  "belongs to the Bluetooth radio, which is out of scope: it stays idle, and "
                  "firmware may wait for it for ever",
                  kRadioRegisters),
      clocks_(clocks) {}

/// The crystals swing as soon as they are switched on.
uint32_t Radio::readRegister(uint32_t offset) {
    switch (offset) {
    case FSM: return bitField(reg(DBUS), 15, 1);
    case WCO_STATUS: return bitField(reg(WCO_CONFIG), 31, 1);
    default: return reg(offset);
    }
}

void Radio::writeRegister(uint32_t offset, uint32_t word) {
    reg(offset) = word;
    if (offset == XTAL_CLK_DIV_CONFIG)
        clocks_.setCrystalDivider(1U << (word & 3));
}

} // namespace tonebench::psoc4
