#include "sim/devices/ap7000/watchdog.h"

#include "sim/devices/common/register_table.h"
#include "sim/kernel/bits.h"

namespace tonebench::ap7000 {

namespace {

enum Offset : uint32_t { CTRL = 0x00, CLR = 0x04 };

constexpr Register kRegisters[] = {{"CTRL", CTRL, kReadWrite}, {"CLR", CLR, kWriteOnly}};

enum ControlBit : uint8_t { EN = 0, PSEL = 8, KEY = 24 };
constexpr uint32_t kFirstKey = 0x55;
constexpr uint32_t kSecondKey = 0xaa;

} // namespace

Watchdog::Watchdog(System& system, const Clock& busClock, Clock& slowClock,
                   std::function<void()> resetChip)
    : Block(system, "WDT", kRegisters, &busClock),
      timeout_(slowClock, "WDT", [this, resetChip = std::move(resetChip)] {
          warn(Blame::Firmware, CLR, "was not written in time, so the watchdog reset the chip");
          resetChip();
      }) {
    keep(state_);
}

void Watchdog::reset() {
    state_ = {};
    timeout_.cancel();
}

uint32_t Watchdog::readRegister(uint32_t /*offset*/) {
    return state_.ctrl;
}

void Watchdog::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == CLR) {
        restart();
        return;
    }
    const bool confirms = state_.firstWrite >> KEY == kFirstKey && value >> KEY == kSecondKey;
    state_.firstWrite = value;
    if (confirms) {
        state_.ctrl = value & (1U << EN | 0xfU << PSEL);
        restart();
    } else if (value >> KEY != kFirstKey) {
        warn(Blame::Firmware, CTRL, "ignores this write; write it with KEY 0x55, then with 0xaa");
    }
}

void Watchdog::restart() {
    if (bitIsSet(state_.ctrl, EN))
        timeout_.scheduleIn(2U << bitField(state_.ctrl, PSEL, 4));
    else
        timeout_.cancel();
}

} // namespace tonebench::ap7000
