// CPSR, the modes, and the registers that each has to itself.

#include "sim/cpu/arm/cortex_a9/core.h"

#include <fmt/core.h>

namespace tonebench::cortex_a9 {
namespace {

constexpr arm::Reg kFirstOfFiq = 8;

uint32_t bytesOfFields(uint32_t fields) {
    uint32_t mask = 0;
    for (unsigned field = 0; field < 4; ++field)
        mask |= bitField(fields, field, 1) * 0xff << 8 * field;
    return mask;
}

[[gnu::noinline]] void warnOfMode(System& system, uint32_t mode) {
    system.diagnostics().warn(
        Blame::Firmware, fmt::format("{:#x} is not a mode, so CPSR keeps the one it has", mode));
}

} // namespace

uint32_t& Core::banked(arm::Reg number, uint32_t ofMode) {
    Registers& now = state_.registers;
    const unsigned bank = cpsr::bankOf(ofMode) % cpsr::kBanks;
    if (number >= arm::SP && bank != cpsr::bankOf(mode()))
        return number == arm::SP ? now.banks[bank].sp : now.banks[bank].lr;
    if (number >= kFirstOfFiq && number < arm::SP &&
        (ofMode == cpsr::kFiq) != (mode() == cpsr::kFiq))
        return now.otherHigh[number - kFirstOfFiq];
    return now.r[number];
}

void Core::setControl(uint32_t control) {
    Registers& now = state_.registers;
    uint32_t next = control & cpsr::kMode;
    if (!cpsr::namesMode(next)) {
        warnOfMode(system(), next);
        next = mode();
    }
    Bank& left = now.banks[cpsr::bankOf(mode())];
    left.sp = now.r[arm::SP];
    left.lr = now.r[arm::LR];
    const Bank& entered = now.banks[cpsr::bankOf(next)];
    now.r[arm::SP] = entered.sp;
    now.r[arm::LR] = entered.lr;
    if ((next == cpsr::kFiq) != (mode() == cpsr::kFiq))
        std::swap_ranges(now.otherHigh.begin(), now.otherHigh.end(), &now.r[kFirstOfFiq]);
    if (next == cpsr::kUser && std::exchange(fastMapIsPrivileged_, false))
        fastMap().clear();
    now.control = (control & cpsr::kMasks) | next;
    pollRequests();
}

uint32_t Core::status() const {
    return state_.registers.apsr() | state_.registers.control | context().executionState();
}

uint32_t Core::readStatus(bool saved) {
    return saved ? savedStatus() : state_.registers.apsr() | state_.registers.control;
}

void Core::writeStatus(uint32_t value, uint32_t fields, bool saved) {
    Registers& now = state_.registers;
    const uint32_t mask = bytesOfFields(fields);
    if (saved) {
        savedStatus() = (savedStatus() & ~mask) | (value & mask);
        return;
    }
    if (bitIsSet(fields, 3))
        now.setNzcvq(value);
    if (bitIsSet(fields, 2))
        now.setGreaterOrEqual(value);
    if ((value & mask & cpsr::kBigEndian) != 0)
        return stopAsNotModelled(false);
    if (fields % 4 != 0 && mode() != cpsr::kUser)
        setControl((now.control & ~mask) | (value & mask));
}

void Core::changeState(uint32_t toMask, uint32_t toUnmask, uint32_t mode) {
    if (this->mode() == cpsr::kUser)
        return;
    const uint32_t control = (state_.registers.control | toMask) & ~toUnmask;
    setControl(mode == 0 ? control : (control & ~cpsr::kMode) | mode);
}

engine::Location Core::startAt(uint32_t address, bool thumb, uint8_t itState) const {
    const Context context{.itState = itState,
                          .thumb = thumb,
                          .isUser = mode() == cpsr::kUser,
                          .fpuIsOff =
                              !mayUseFpu() || !bitIsSet(state_.coprocessors.floatException, 30)};
    return {context.pack(), address};
}

void Core::setStatus(uint32_t status, uint32_t nextPc) {
    state_.registers.setNzcvq(status);
    state_.registers.setGreaterOrEqual(status);
    setControl(status);
    const bool thumb = bitIsSet(status, 5);
    const uint8_t itState = thumb ? bitField(status, 25, 2) | bitField(status, 10, 6) << 2 : 0;
    progress().location = startAt(nextPc & (thumb ? ~1U : ~3U), thumb, itState);
}

bool Core::contextIsStale() {
    return startAt(0, context().thumb).context != context().drained().pack();
}

void Core::goOnInNewContext() {
    progress().location = startAt(pc() + 4, context().thumb, arm::advanceIt(context().itState));
}

} // namespace tonebench::cortex_a9
