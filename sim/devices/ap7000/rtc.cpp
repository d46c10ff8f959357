#include "sim/devices/ap7000/rtc.h"

#include "sim/devices/common/register_table.h"

namespace tonebench::ap7000 {

namespace {

enum Offset : uint32_t {
    CTRL = 0x00,
    VAL = 0x04,
    TOP = 0x08,
    IER = 0x10,
    IDR = 0x14,
    IMR = 0x18,
    ISR = 0x1c,
    ICR = 0x20,
};

constexpr Register kRegisters[] = {
    {"CTRL", CTRL, kReadWrite, 0, "EN:0 PCLR:1 TOPEN:2 PSEL:11-8"},
    {"VAL", VAL, kReadWrite},
    {"TOP", TOP, kReadWrite},
    {"IER", IER, kWriteOnly},
    {"IDR", IDR, kWriteOnly},
    {"IMR", IMR, kReadOnly, 0, "TOPI:0"},
    {"ISR", ISR, kReadOnly, 0, "TOPI:0"},
    {"ICR", ICR, kWriteOnly},
};

enum ControlBit : uint8_t { EN, PCLR, TOPEN, PSEL = 8 };
constexpr uint32_t kKeptControl = 1U << EN | 1U << TOPEN | 0xfU << PSEL;
constexpr uint32_t kTopInterrupt = 1;
constexpr InterruptFlags::Layout kFlags{IER, IDR, IMR, ICR, kTopInterrupt};

} // namespace

Rtc::Rtc(System& system, const Clock& busClock, Clock& slowClock, InterruptLine interrupt)
    : Block(system, "RTC", kRegisters, &busClock), slowClock_(slowClock), interrupt_(interrupt),
      wrap_(slowClock, "RTC", [this] {
          catchUp();
          scheduleWrap();
      }) {
    keep(state_);
}

void Rtc::reset() {
    state_.flags = {};
    interrupt_.set(false);
}

uint32_t Rtc::readRegister(uint32_t offset) {
    switch (offset) {
    case CTRL: return state_.ctrl;
    case TOP: return state_.top;
    case VAL:
        if (enabled())
            catchUp();
        return state_.value;
    default: return state_.flags.read(kFlags, offset);
    }
}

void Rtc::writeRegister(uint32_t offset, uint32_t value) {
    if (offset >= IER) {
        state_.flags.write(kFlags, offset, value);
        interrupt_.set(state_.flags.pending() != 0);
        return;
    }
    catchUp();
    if (offset == VAL) {
        state_.value = value;
    } else if (offset == TOP) {
        state_.top = value;
    } else {
        state_.ctrl = value & kKeptControl;
        if (bitIsSet(value, PCLR))
            state_.prescaler = 0;
    }
    scheduleWrap();
}

bool Rtc::enabled() const {
    return bitIsSet(state_.ctrl, EN);
}

unsigned Rtc::prescalerBits() const {
    return bitField(state_.ctrl, PSEL, 4) + 1;
}

uint64_t Rtc::ticksToWrap() const {
    const uint32_t top = bitIsSet(state_.ctrl, TOPEN) ? state_.top : ~0U;
    return uint64_t{top - state_.value} + 1;
}

void Rtc::catchUp() {
    const Cycles now = std::max(slowClock_.cycles(), state_.countedTo);
    const Cycles elapsed = enabled() ? now - state_.countedTo : 0;
    uint64_t ticks = ((state_.prescaler & lowMask(prescalerBits())) + elapsed) >> prescalerBits();
    state_.countedTo = now;
    state_.prescaler += elapsed;
    if (ticks >= ticksToWrap()) {
        ticks -= ticksToWrap();
        state_.value = 0;
        ticks %= ticksToWrap();
        state_.flags.status |= kTopInterrupt;
        interrupt_.set(state_.flags.pending() != 0);
    }
    state_.value += ticks;
}

void Rtc::scheduleWrap() {
    if (enabled())
        wrap_.scheduleAt(state_.countedTo + (ticksToWrap() << prescalerBits()) -
                         (state_.prescaler & lowMask(prescalerBits())));
    else
        wrap_.cancel();
}

} // namespace tonebench::ap7000
