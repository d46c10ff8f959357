// Entering and leaving handlers, and the stacking of the FPU's registers.

#include "sim/cpu/arm/cortex_m/core.h"

namespace tonebench::cortex_m {
namespace {

// The bits of EXC_RETURN.
constexpr uint32_t kReturnCode = 0xffffffe1;
constexpr uint32_t kToProcessStack = 1U << 2;
constexpr uint32_t kToThread = 1U << 3;
constexpr uint32_t kNoFloats = 1U << 4;

/// R0 to R3, R12, LR, PC and xPSR.
using Frame = std::array<uint32_t, 8>;
/// S0 to S15 and FPSCR, which a spare word follows.
using FloatFrame = std::array<uint32_t, 17>;
constexpr uint32_t kFloatFrameBytes = sizeof(FloatFrame) + 4;
constexpr unsigned kStackWasPadded = 9;

} // namespace

int Core::executionPriority(bool withPrimask) const {
    const Registers& now = state_.registers;
    int priority = nvic_.activePriority();
    if (now.basepri != 0)
        priority = std::min(priority, nvic_.groupOf(static_cast<int>(now.basepri)));
    if (now.primask != 0 && withPrimask)
        priority = std::min(priority, 0);
    return now.faultmask != 0 ? std::min(priority, -1) : priority;
}

uint32_t Core::dueException(bool withPrimask) const {
    const uint32_t next = nvic_.next();
    return next != kNoException && nvic_.groupPriority(next) < executionPriority(withPrimask)
               ? next
               : kNoException;
}

uint32_t Core::handlerOf(uint32_t exception) const {
    const uint32_t table = model_ == Model::M0 ? inputs_.vectorTable : control_.state().vtor;
    return wordAt(table + 4 * exception).value_or(0);
}

void Core::supervisorCall() {
    idle().noteEffect();
    if (canTake(kSvCall))
        nvic_.setPending(kSvCall, true);
    else
        escalate(kSvCall,
                 "`svc` ran while interrupts were masked, or in a handler as urgent as its own");
}

void Core::takeException() {
    if (const uint32_t due = nvic_.next(); isDeadEnd(handlerOf(due)))
        return stopAtMissingHandler(due);
    // A more urgent request that arrives during the stacking goes first.
    stall(timing().entry);
    if (system().scheduler().nextDue() <= time())
        system().scheduler().advanceTo(time());
    const uint32_t exception = nvic_.next();
    enterHandler(nvic_.sourceOf(exception));
    if (pushFrame())
        startHandler(exception);
}

bool Core::pushFrame() {
    Registers& now = state_.registers;
    const bool withFloats = (now.control & kUsesFpu) != 0;
    const bool padded =
        sp() % 8 != 0 && (withFloats || (scb().ccr & SystemControl::kAlignStack) != 0);
    const uint32_t bottom =
        sp() - sizeof(Frame) - (withFloats ? kFloatFrameBytes : 0) - (padded ? 4 : 0);
    const auto& r = now.r;
    if (!writeWords(bottom, Frame{r[0], r[1], r[2], r[3], r[12], r[arm::LR], pc(),
                                  xpsr() | (padded ? 1U << kStackWasPadded : 0)})) {
        stopAtBadStack(bottom);
        return false;
    }
    if (withFloats && (scb().fpccr & SystemControl::kLazyStacking) != 0) {
        scb().fpcar = bottom + sizeof(Frame);
        scb().fpccr |= SystemControl::kLazyStackingDue;
    } else if (withFloats && !pushFloats(bottom + sizeof(Frame))) {
        return false;
    }
    sp() = bottom;
    now.r[arm::LR] = kReturnCode | (withFloats ? 0 : kNoFloats) |
                     (now.exception == kNoException ? kToThread : 0) |
                     ((now.control & kOnProcessStack) != 0 ? kToProcessStack : 0);
    selectStack(false);
    return true;
}

bool Core::pushFloats(uint32_t address) {
    FloatFrame frame{};
    std::copy_n(state_.registers.s.begin(), 16, frame.begin());
    frame.back() = state_.registers.fpscr();
    stall(kFloatFrameCycles);
    if (writeWords(address, frame))
        return true;
    stopAtBadStack(address);
    return false;
}

void Core::startHandler(uint32_t exception) {
    Registers& now = state_.registers;
    nvic_.activate(exception);
    now.exception = exception;
    now.control &= ~kUsesFpu;
    now.exclusive = 0;
    state_.fpuIsReady = 0;
    progress().location = Context::startAt(handlerOf(exception));
}

void Core::exchangeSpecially(uint32_t target) {
    if (target >= kFirstReturnCode && state_.registers.exception != kNoException)
        return returnFromException(target);
    if (bitIsSet(target, 0)) {
        progress().location = Context::startAt(target);
        return;
    }
    // The fault belongs to the target, but if nothing handles it, the jump is the place to show.
    if (isDeadEnd(handlerOf(canTake(kUsageFault) ? kUsageFault : kHardFault)))
        return raise(Fault::InvalidState, target);
    progress().location = Context::startAt(target);
}

bool Core::isValidReturn(uint32_t code) const {
    if ((code & ~(kNoFloats | kToThread | kToProcessStack)) != kReturnCode ||
        !nvic_.isActive(state_.registers.exception) ||
        (model_ == Model::M0 && (code & kNoFloats) == 0))
        return false;
    if ((code & kToThread) == 0)
        return (code & kToProcessStack) == 0 && nvic_.activeCount() > 1;
    return nvic_.activeCount() == 1 ||
           (control_.state().ccr & SystemControl::kThreadAtAnyLevel) != 0;
}

void Core::returnFromException(uint32_t code) {
    Registers& now = state_.registers;
    if (!isValidReturn(code))
        return raise(Fault::InvalidReturn, code);
    if (now.exception != kNmi)
        now.faultmask = 0;
    now.event = 1;
    nvic_.deactivate(now.exception);

    if (const uint32_t next = dueException(); next != kNoException) {
        if (isDeadEnd(handlerOf(next)))
            return stopAtMissingHandler(next);
        stall(timing().tailChain - kSimpleCycles);
        leaveHandler();
        enterHandler(nvic_.sourceOf(next));
        now.r[arm::LR] = code;
        return startHandler(next);
    }
    stall(timing().exit - kSimpleCycles);
    popFrame(code);
    leaveHandler();
    if ((code & kToThread) != 0 && (scb().scr & SystemControl::kSleepOnExit) != 0)
        sleep(false);
}

void Core::popFrame(uint32_t code) {
    Registers& now = state_.registers;
    const bool withFloats = (code & kNoFloats) == 0;
    const bool floatsWereStacked =
        withFloats && (scb().fpccr & SystemControl::kLazyStackingDue) == 0;
    const uint32_t bottom = (code & kToProcessStack) != 0 ? now.otherSp : sp();
    Frame frame{};
    if (!readWords(bottom, frame))
        return stopAtBadStack(bottom);
    if (floatsWereStacked) {
        FloatFrame floats{};
        if (!readWords(bottom + sizeof(Frame), floats))
            return stopAtBadStack(bottom);
        std::copy_n(floats.begin(), 16, now.s.begin());
        now.setFpscr(floats.back());
        stall(kFloatFrameCycles);
    } else if (withFloats) {
        scb().fpccr &= ~SystemControl::kLazyStackingDue;
    }

    const uint32_t status = frame[7];
    const uint32_t resumed = bitField(status, 0, 9);
    if ((code & kToThread) != 0 ? resumed != kNoException
                                : resumed > 0xff || !nvic_.isActive(resumed))
        return halt("a handler returned through a frame with the wrong exception number in its "
                    "xPSR; the stack has been overwritten");
    selectStack((code & kToProcessStack) != 0);
    sp() = bottom + sizeof(Frame) + (withFloats ? kFloatFrameBytes : 0) +
           4 * bitField(status, kStackWasPadded, 1);
    std::copy_n(frame.begin(), 4, now.r.begin());
    now.r[12] = frame[4];
    now.r[arm::LR] = frame[5];
    now.setNzcvq(model_ == Model::M0 ? status & 0xf0000000 : status);
    now.setGreaterOrEqual(model_ == Model::M0 ? 0 : status);
    now.exception = resumed;
    now.control = (now.control & ~kUsesFpu) | (withFloats ? kUsesFpu : 0);
    now.exclusive = 0;
    state_.fpuIsReady = 0;
    progress().location = {Context::ofEpsr(model_ == Model::M0 ? status & 1U << 24 : status).pack(),
                           frame[6] & ~1U};
}

void Core::recheckFpu() {
    state_.fpuIsReady = 0;
    yield();
}

void Core::prepareFpu() {
    Registers& now = state_.registers;
    const uint32_t access = bitField(scb().cpacr, 20, 2);
    if (access != 3 && !(access == 1 && isPrivileged()))
        return raise(Fault::NoCoprocessor, pc());
    if ((scb().fpccr & SystemControl::kLazyStackingDue) != 0) {
        scb().fpccr &= ~SystemControl::kLazyStackingDue;
        if (!pushFloats(scb().fpcar))
            return;
    }
    if ((scb().fpccr & SystemControl::kAutomaticStacking) != 0 && (now.control & kUsesFpu) == 0) {
        now.setFloatStatus((now.floatStatus & ~arm::fpscr::kModes) | scb().fpdscr);
        now.control |= kUsesFpu;
    }
    state_.fpuIsReady = 1;
}

} // namespace tonebench::cortex_m
