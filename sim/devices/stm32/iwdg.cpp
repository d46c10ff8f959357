#include "sim/devices/stm32/iwdg.h"

namespace tonebench::stm32 {

namespace {

enum Offset : uint32_t { KR = 0x00, PR = 0x04, RLR = 0x08, WINR = 0x10 };

constexpr Register kRegisters[] = {
    {"KR", KR, kWriteOnly},
    {"PR", PR},
    {"RLR", RLR, kReadWrite, 0xfff},
    {"SR", 0x0c, kReadOnly},
    {"WINR", WINR, kReadWrite, 0xfff},
};

constexpr uint32_t kUnlock = 0x5555;
constexpr uint32_t kReload = 0xaaaa;
constexpr uint32_t kStart = 0xcccc;
constexpr Time kLsiPeriod = kSecond / 32'000;
constexpr uint32_t kTop = 0xfff;

} // namespace

Iwdg::Iwdg(Fabric& fabric, std::function<void()> resetChip)
    : Unit(fabric, "IWDG", kRegisters, Gate::None),
      bite_(fabric.system.scheduler(), "IWDG", [this, resetChip = std::move(resetChip)] {
          warn(Blame::Firmware, KR, "was not given 0xaaaa in time, so the watchdog reset the chip");
          resetChip();
      }) {
    keepState(state_);
}

void Iwdg::reset() {
    Unit::reset();
    bite_.cancel();
}

void Iwdg::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == KR)
        return writeKey(value & 0xffff);
    if (!state_.unlocked)
        return warn(Blame::Firmware, offset, "is write-protected; write 0x5555 to KR first");
    reg(offset) = value & (offset == PR ? 7 : kTop);
    if (offset == WINR && bite_.pending())
        reload();
}

void Iwdg::writeKey(uint32_t key) {
    state_.unlocked = key == kUnlock;
    if (key == kStart && !bite_.pending())
        bite_.scheduleIn((kTop + 1) * tick());
    if (key != kReload || !bite_.pending())
        return;
    if (bite_.due() > system().now() + (reg(WINR) + 1) * tick() && reg(WINR) != kTop)
        bite_.scheduleIn(0); // Ahead of the window.
    else
        reload();
}

Time Iwdg::tick() const {
    return kLsiPeriod * (4U << std::min(reg(PR), 6U));
}

void Iwdg::reload() {
    bite_.scheduleIn((reg(RLR) + 1) * tick());
}

} // namespace tonebench::stm32
