// MRS, MSR and CPS.

#include "sim/cpu/arm/cortex_m/core.h"

namespace tonebench::cortex_m {
namespace {

/// Those below kMsp are the views of xPSR.
enum Special : uint32_t {
    kMsp = 8,
    kPsp = 9,
    kPrimask = 16,
    kBasepri = 17,
    kBasepriMax = 18,
    kFaultmask = 19,
    kControl = 20,
};

constexpr unsigned kWithIpsr = 0;
constexpr unsigned kWithoutApsr = 2;

} // namespace

bool Core::isPrivileged() const {
    return state_.registers.exception != kNoException ||
           (state_.registers.control & kUnprivileged) == 0;
}

void Core::selectStack(bool process) {
    Registers& now = state_.registers;
    if (process == ((now.control & kOnProcessStack) != 0))
        return;
    std::swap(sp(), now.otherSp);
    now.control ^= kOnProcessStack;
}

uint32_t Core::readSpecial(uint32_t number) {
    const Registers& now = state_.registers;
    if (number < kMsp)
        return (bitIsSet(number, kWithIpsr) ? now.exception : 0) |
               (bitIsSet(number, kWithoutApsr) ? 0 : now.apsr());
    if (number == kControl)
        return now.control;
    if (!isPrivileged())
        return 0;
    switch (number) {
    case kMsp:
    case kPsp:
        return (number == kPsp) == ((now.control & kOnProcessStack) != 0) ? now.r[arm::SP]
                                                                          : now.otherSp;
    case kPrimask: return now.primask;
    case kBasepri:
    case kBasepriMax: return now.basepri;
    case kFaultmask: return now.faultmask;
    default: return 0;
    }
}

void Core::writeSpecial(uint32_t number, uint32_t value, uint32_t mask) {
    Registers& now = state_.registers;
    const bool isM0 = model_ == Model::M0;
    if (number < kMsp && !bitIsSet(number, kWithoutApsr)) {
        if (bitIsSet(mask, 1))
            now.setNzcvq(isM0 ? value & 0xf0000000 : value);
        if (bitIsSet(mask, 0) && !isM0)
            now.setGreaterOrEqual(value);
    }
    if (!isPrivileged() || (isM0 && number > kPrimask && number < kControl))
        return;

    const uint32_t priority = value & nvic_.priorityMask();
    switch (number) {
    case kMsp:
    case kPsp:
        ((number == kPsp) == ((now.control & kOnProcessStack) != 0) ? sp() : now.otherSp) =
            value & ~3U;
        break;
    case kPrimask: now.primask = value & 1; break;
    case kBasepri: now.basepri = priority; break;
    case kBasepriMax:
        if (priority != 0 && (priority < now.basepri || now.basepri == 0))
            now.basepri = priority;
        break;
    case kFaultmask:
        if (!bitIsSet(value, 0) || executionPriority() > -1)
            now.faultmask = value & 1;
        break;
    case kControl:
        if (now.exception == kNoException)
            selectStack((value & kOnProcessStack) != 0);
        if (!isM0)
            now.control = (now.control & kOnProcessStack) | (value & (kUnprivileged | kUsesFpu));
        state_.fpuIsReady = 0;
        break;
    default: break;
    }
    pollRequests();
}

bool Core::writeNamedRegister(std::string_view name, uint32_t value) {
    constexpr std::pair<std::string_view, Special> kNames[] = {
        {"msp", kMsp},         {"psp", kPsp},         {"primask", kPrimask},
        {"basepri", kBasepri}, {"control", kControl}, {"faultmask", kFaultmask}};

    Registers& now = state_.registers;
    for (const auto& [known, number] : kNames) {
        if (name != known)
            continue;
        // A debugger needs no privilege.
        const uint32_t unprivileged = now.control & kUnprivileged;
        now.control &= ~kUnprivileged;
        writeSpecial(number, value, 0);
        now.control |= number == kControl ? 0 : unprivileged;
        return true;
    }
    if (name == "xpsr") {
        writeSpecial(0, value, 3);
        progress().location.context = Context::ofEpsr(value).pack();
        return true;
    }
    if (model_ == Model::M0)
        return false;
    for (size_t number = 0; number < now.s.size(); ++number) {
        if (name == "s" + std::to_string(number)) {
            now.s[number] = value;
            return true;
        }
    }
    if (name == "fpscr")
        now.setFpscr(value);
    return name == "fpscr";
}

} // namespace tonebench::cortex_m
