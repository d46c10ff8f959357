#include "sim/devices/de1soc/timers.h"

#include "sim/kernel/bits.h"

namespace tonebench::de1soc {

Timer::Timer(System& system, const std::string& name, std::span<const Register> registers,
             Clock& clock, InterruptLine interrupt)
    : Unit(system, name, registers), counter_(state_.counter, clock, name, [this] { reachZero(); }),
      interrupt_(interrupt) {
    keep(state_);
}

namespace hps {

enum Offset : uint32_t {
    LOAD = 0x00,
    COUNT = 0x04,
    CONTROL = 0x08,
    EOI = 0x0c,
    STATUS = 0x10,
    ALL_STATUS = 0xa0,
    ALL_EOI = 0xa4,
    RAW_STATUS = 0xa8,
    VERSION = 0xac,
};

constexpr Register kRegisters[] = {
    {"LOAD", LOAD},
    {"COUNT", COUNT, kReadOnly},
    {"CONTROL", CONTROL, kReadWrite, 0, "E:0 M:1 I:2"},
    {"EOI", EOI, kReadOnly, 0, "F:0"},
    {"STATUS", STATUS, kReadOnly, 0, "S:0"},
    {"ALL_STATUS", ALL_STATUS, kReadOnly},
    {"ALL_EOI", ALL_EOI, kReadOnly},
    {"RAW_STATUS", RAW_STATUS, kReadOnly},
    {"VERSION", VERSION, kReadOnly, 0x3230352a},
};

constexpr uint32_t kEnable = 1;
constexpr uint32_t kUseLoad = 2;
constexpr uint32_t kMasked = 4;

} // namespace hps

HpsTimer::HpsTimer(System& system, const std::string& name, Clock& clock, InterruptLine interrupt)
    : Timer(system, name, hps::kRegisters, clock, interrupt) {}

void HpsTimer::reset() {
    state_ = {};
    counter_.reset(0, {});
    updateInterrupt();
}

bool HpsTimer::interruptEnabled() const {
    return (state_.control & hps::kMasked) == 0;
}

uint32_t HpsTimer::readRegister(uint32_t offset) {
    const bool expired = counter_.expired();
    switch (offset) {
    case hps::LOAD: return state_.load;
    case hps::COUNT: return counter_.count();
    case hps::CONTROL: return state_.control;
    case hps::VERSION: return resetValue(offset);
    case hps::EOI:
    case hps::ALL_EOI:
        counter_.clearFlag();
        updateInterrupt();
        return expired;
    default: return expired;
    }
}

void HpsTimer::writeRegister(uint32_t offset, uint32_t value) {
    (offset == hps::LOAD ? state_.load : state_.control) = offset == hps::LOAD ? value : value & 7;
    const Countdown::Setup setup{.reload =
                                     (state_.control & hps::kUseLoad) != 0 ? state_.load : ~0U,
                                 .running = state_.control & hps::kEnable,
                                 .repeats = 1};
    if (setup.running == counter_.setup().running)
        counter_.configure(setup);
    else
        counter_.reset(setup.running != 0 ? state_.load : 0, setup);
    updateInterrupt();
}

namespace mpcore {

enum Offset : uint32_t { LOAD = 0x0, COUNT = 0x4, CONTROL = 0x8, STATUS = 0xc };

constexpr Register kRegisters[] = {
    {"LOAD", LOAD},
    {"COUNT", COUNT},
    {"CONTROL", CONTROL, kReadWrite, 0, "E:0 A:1 I:2 PRESCALER:15-8"},
    {"STATUS", STATUS, kReadWrite, 0, "F:0"},
    {"RESET_STATUS", 0x10, kNotModelled},
    {"DISABLE", 0x14, kNotModelled},
};

constexpr uint32_t kWatchdogMode = 8;

} // namespace mpcore

PrivateTimer::PrivateTimer(System& system, const std::string& name, Clock& clock,
                           InterruptLine interrupt)
    : Timer(system, name, mpcore::kRegisters, clock, interrupt) {}

void PrivateTimer::reset() {
    state_ = {};
    counter_.reset(0, {});
    updateInterrupt();
}

bool PrivateTimer::interruptEnabled() const {
    return bitIsSet(state_.control, 2);
}

uint32_t PrivateTimer::readRegister(uint32_t offset) {
    switch (offset) {
    case mpcore::LOAD: return state_.load;
    case mpcore::COUNT: return counter_.count();
    case mpcore::CONTROL: return state_.control;
    default: return counter_.expired();
    }
}

void PrivateTimer::writeRegister(uint32_t offset, uint32_t value) {
    if (offset == mpcore::LOAD)
        state_.load = value;
    else if (offset == mpcore::CONTROL)
        state_.control = value & 0xff07;
    else if (offset == mpcore::STATUS && bitIsSet(value, 0))
        counter_.clearFlag();
    if (offset == mpcore::CONTROL && (value & mpcore::kWatchdogMode) != 0 && name() == "WATCHDOG")
        warn(Blame::NotModelled, offset, "asks for watchdog mode, which is not modelled");

    counter_.configure({.reload = state_.load,
                        .divider = bitField(state_.control, 8, 8) + 1,
                        .running = bitField(state_.control, 0, 1),
                        .repeats = bitIsSet(state_.control, 1) && state_.load != 0});
    if (offset == mpcore::LOAD || offset == mpcore::COUNT)
        counter_.setCount(value);
    updateInterrupt();
}

namespace interval {

enum Offset : uint32_t {
    STATUS = 0x00,
    CONTROL = 0x04,
    PERIODL = 0x08,
    PERIODH = 0x0c,
    SNAPL = 0x10,
    SNAPH = 0x14,
};

/// 125 ms. A period is one cycle longer than its number.
constexpr uint32_t kPeriodAtReset = 12'500'000 - 1;

constexpr Register kRegisters[] = {
    {"STATUS", STATUS, kReadWrite, 0, "TO:0 RUN:1"},
    {"CONTROL", CONTROL, kReadWrite, 0, "ITO:0 CONT:1 START:2 STOP:3"},
    {"PERIODL", PERIODL, kReadWrite, kPeriodAtReset & 0xffff},
    {"PERIODH", PERIODH, kReadWrite, kPeriodAtReset >> 16},
    {"SNAPL", SNAPL},
    {"SNAPH", SNAPH},
};

constexpr uint32_t kStart = 4;
constexpr uint32_t kStop = 8;

} // namespace interval

IntervalTimer::IntervalTimer(System& system, const std::string& name, Clock& clock,
                             InterruptLine interrupt)
    : Timer(system, name, interval::kRegisters, clock, interrupt) {}

void IntervalTimer::reset() {
    state_ = {};
    state_.load = interval::kPeriodAtReset;
    counter_.reset(state_.load, {.reload = state_.load});
    updateInterrupt();
}

bool IntervalTimer::interruptEnabled() const {
    return bitIsSet(state_.control, 0);
}

void IntervalTimer::stopAndReload() {
    counter_.configure({.reload = state_.load, .repeats = counter_.setup().repeats});
    counter_.setCount(state_.load);
}

void IntervalTimer::reachZero() {
    if (counter_.setup().repeats == 0)
        stopAndReload();
    updateInterrupt();
}

uint32_t IntervalTimer::readRegister(uint32_t offset) {
    switch (offset) {
    case interval::STATUS: return counter_.expired() | counter_.setup().running << 1;
    case interval::CONTROL: return state_.control;
    case interval::PERIODL: return state_.load & 0xffff;
    case interval::PERIODH: return state_.load >> 16;
    case interval::SNAPL: return state_.snapshot & 0xffff;
    default: return state_.snapshot >> 16;
    }
}

void IntervalTimer::writeRegister(uint32_t offset, uint32_t value) {
    switch (offset) {
    case interval::STATUS: counter_.clearFlag(); break;
    case interval::CONTROL:
        state_.control = value & 0xf;
        counter_.configure(
            {.reload = state_.load,
             .running = (value & interval::kStart) != 0 ||
                        (counter_.setup().running != 0 && (value & interval::kStop) == 0),
             .repeats = bitField(value, 1, 1)});
        break;
    case interval::PERIODL:
        state_.load = (state_.load & 0xffff0000) | (value & 0xffff);
        stopAndReload();
        break;
    case interval::PERIODH:
        state_.load = (state_.load & 0xffff) | value << 16;
        stopAndReload();
        break;
    default: state_.snapshot = counter_.count();
    }
    updateInterrupt();
}

} // namespace tonebench::de1soc
