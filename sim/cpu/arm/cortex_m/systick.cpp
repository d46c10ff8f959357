#include "sim/cpu/arm/cortex_m/systick.h"

#include <utility>

namespace tonebench::cortex_m {
namespace {

enum TickOffset : uint32_t { kCtrl = 0, kLoad = 4, kVal = 8, kCalib = 12 };

constexpr std::array<Register, 4> kRegisters = {{
    {"CTRL", kCtrl, Register::Access::ReadWrite, 0, "ENABLE:0 TICKINT:1 CLKSOURCE:2 COUNTFLAG:16"},
    {"LOAD", kLoad},
    {"VAL", kVal},
    {"CALIB", kCalib, Register::Access::ReadOnly},
}};

constexpr uint32_t kEnable = 1U << 0;
constexpr uint32_t kInterrupts = 1U << 1;
constexpr uint32_t kCoreClock = 1U << 2;
constexpr uint32_t kCountFlag = 1U << 16;
constexpr uint32_t kNoReference = 1U << 31;

} // namespace

SysTick::SysTick(System& system, Clock& coreClock, const CpuConfig& config, Nvic& nvic)
    : SystemBlock(system, "SysTick", kRegisters), nvic_(nvic), coreClock_(coreClock),
      reference_(config.sysTickReference),
      calibration_(config.sysTickCalibration | (reference_ == nullptr ? kNoReference : 0)),
      zeroByCore_(coreClock, "SysTick", [this] { reachZero(); }),
      zeroByReference_(reference_ != nullptr ? *reference_ : coreClock, "SysTick reference",
                       [this] { reachZero(); }) {
    keep(state_);
}

void SysTick::reset() {
    state_ = {.control = reference_ == nullptr ? kCoreClock : 0};
    restartFrom(0);
}

bool SysTick::counting() const {
    return (state_.control & kEnable) != 0 && state_.frozen == 0;
}

Clock& SysTick::clock() const {
    return (state_.control & kCoreClock) != 0 || reference_ == nullptr ? coreClock_ : *reference_;
}

uint32_t SysTick::current() const {
    if (!counting())
        return state_.value;
    const Cycles elapsed = clock().cycles() - state_.since;
    if (elapsed <= state_.value)
        return state_.value - elapsed;
    return state_.reload - (elapsed - state_.value - 1) % (state_.reload + 1);
}

void SysTick::restartFrom(uint32_t value) {
    const bool byCore = &clock() == &coreClock_;
    ClockEvent& zero = byCore ? zeroByCore_ : zeroByReference_;
    (byCore ? zeroByReference_ : zeroByCore_).cancel();
    state_.value = value;
    state_.since = clock().cycles();
    if (counting() && (value != 0 || state_.reload != 0))
        zero.scheduleAt(state_.since + (value != 0 ? value : state_.reload + 1));
    else
        zero.cancel();
}

void SysTick::reachZero() {
    state_.control |= kCountFlag;
    restartFrom(0);
    if ((state_.control & kInterrupts) != 0)
        nvic_.setPending(kSysTick, true);
}

void SysTick::setFrozen(bool frozen) {
    const uint32_t value = current();
    state_.frozen = frozen ? 1 : 0;
    restartFrom(value);
}

uint32_t SysTick::readRegister(uint32_t offset) {
    switch (offset) {
    case kCtrl: return std::exchange(state_.control, state_.control & ~kCountFlag);
    case kLoad: return state_.reload;
    case kVal: return current();
    default: return calibration_;
    }
}

void SysTick::writeRegister(uint32_t offset, uint32_t value) {
    const uint32_t count = offset == kVal ? 0 : current();
    if (offset == kCtrl)
        state_.control = (state_.control & kCountFlag) |
                         (value & (kEnable | kInterrupts | kCoreClock)) |
                         (reference_ == nullptr ? kCoreClock : 0);
    else if (offset == kLoad)
        state_.reload = value & lowMask(24);
    else
        state_.control &= ~kCountFlag;
    restartFrom(count);
}

} // namespace tonebench::cortex_m
