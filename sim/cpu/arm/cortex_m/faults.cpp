// Raising faults, explaining them, and deciding when one is the end of the run.

#include "sim/cpu/arm/cortex_m/emitter.h"

#include <fmt/core.h>

namespace tonebench::cortex_m {
namespace {

constexpr uint32_t kErasedFlash = 0xffffffff;
constexpr uint32_t kSemihosting = 0xab; ///< The number of the `bkpt`.
constexpr uint32_t kForced = 1U << 30;
constexpr uint32_t kFaultAddressIsValid = 1U << 15;

/// What a compiler puts around an empty endless loop.
bool isFiller(uint32_t word) {
    return (word & 0xfe00) == 0xb400 ||      // push
           word == 0xaf00 ||                 // add r7, sp, #0
           word == 0xb672 ||                 // cpsid i
           word == 0xbf00 || word == 0x46c0; // nop
}

} // namespace

bool Core::canTake(uint32_t exception) const {
    return nvic_.isEnabled(exception) && nvic_.groupPriority(exception) < executionPriority();
}

void Core::raise(Fault fault, uint32_t address) {
    const uint32_t exception = fault < Fault::InstructionBus ? kMemManage
                               : fault < Fault::Undefined    ? kBusFault
                                                             : kUsageFault;
    scb().cfsr |= 1U << static_cast<unsigned>(fault);
    if (fault == Fault::DataBus) {
        scb().cfsr |= kFaultAddressIsValid;
        scb().faultAddress = address;
    }
    if (escalate(exception, explain(fault, address)))
        abandonFor(progress().location);
}

void Core::divideByZero() {
    if ((scb().ccr & SystemControl::kTrapDivideByZero) != 0)
        raise(Fault::DivideByZero, pc());
}

void Core::breakpoint(uint32_t number) {
    if (number != kSemihosting) {
        if (escalate(kHardFault, "it stopped itself with a `bkpt` instruction"))
            abandonFor(progress().location);
        return;
    }
    idle().noteEffect();
    auto& r = state_.registers.r;
    r[0] = semihosting_.serve(r[0], r[1]);
}

bool Core::escalate(uint32_t exception, const std::string& cause) {
    idle().noteEffect();
    if (!canTake(exception)) {
        scb().hfsr |= exception == kHardFault ? 1U << 31 : kForced;
        exception = kHardFault;
    }
    const std::string& name = system().interruptSources()[nvic_.sourceOf(exception)];
    if (!canTake(exception)) {
        halt(fmt::format("lockup, as not even HardFault could be taken: {}", cause));
        return false;
    }
    if (isDeadEnd(handlerOf(exception))) {
        halt(fmt::format("{}: {}", name, cause));
        return false;
    }
    system().diagnostics().warn(
        Blame::Firmware, fmt::format("a {} went to the firmware's handler: {}", name, cause));
    nvic_.setPending(exception, true);
    return true;
}

/// Whether the board would only hang or run wild there, so that stopping at the cause helps more.
bool Core::isDeadEnd(uint32_t handler) const {
    constexpr int kMostSteps = 12;

    if (!bitIsSet(handler, 0))
        return true;
    uint32_t address = handler - 1;
    uint32_t furthest = 0;
    bool hasLooped = false;
    for (int step = 0; step < kMostSteps; ++step) {
        const uint32_t word = instructionAt(address).value_or(kErasedFlash);
        if (word >> 11 == 0x1c) // b
            address += 4 + 2 * signExtend(word, 11);
        else if (word >> 11 == 0xf7ffb800 >> 11) // b.w, a short way back
            address += 4 + 2 * signExtend(word | 0x800, 12);
        else if (word <= 0xffff && isFiller(word))
            address += 2;
        else
            return word == kErasedFlash || (word >> 8 == 0xbe && word != 0xbeab); // bkpt
        hasLooped |= address == furthest;
        furthest = std::max(furthest, address);
    }
    return hasLooped;
}

std::string Core::explain(Fault fault, uint32_t address) const {
    const uint32_t word = instructionAt(pc()).value_or(0);
    switch (fault) {
    case Fault::InstructionAccess:
    case Fault::InstructionBus:
        return fmt::format("execution reached {:#010x}, where there is no memory to run", address);
    case Fault::DataBus:
        if (system().bus().find(busAddress(address)) != nullptr)
            return fmt::format("{:#010x} is out of reach of unprivileged code", address);
        return fmt::format(
            "there is no memory or peripheral at {:#010x}{}", address,
            state_.registers.r[arm::SP] - address < 256 ? "; the stack has overflowed" : "");
    case Fault::InvalidState:
        return fmt::format(
            "a jump to {:#010x} lacks the Thumb bit, as through a null or damaged pointer",
            address);
    case Fault::InvalidReturn:
        return fmt::format("{:#010x} is no valid way to return from this handler", address);
    case Fault::NoCoprocessor:
        if (bitField(word, 9, 3) == 5)
            return fmt::format("`{}` needs the FPU, which is off; enable it in SCB.CPACR",
                               disassemble(pc()));
        return fmt::format("there is no coprocessor for `{}`", disassemble(pc()));
    case Fault::Unaligned:
        return fmt::format("{:#010x} is not aligned for `{}`", address, disassemble(pc()));
    case Fault::DivideByZero: return "division by zero, which SCB.CCR says to trap";
    default: break;
    }
    const std::string text = disassemble(pc());
    if (word == kErasedFlash)
        return "execution ran into erased flash, outside the program";
    if (text.starts_with("udf") || text.starts_with("trap"))
        return "it reached `udf`, which a compiler puts where a program must not come";
    if (text.starts_with('.'))
        return fmt::format("{:#06x} is not an instruction", word);
    if (model_ == Model::M0)
        return fmt::format("the Cortex-M0 lacks `{}`; build with -mcpu=cortex-m0", text);
    return fmt::format("the Cortex-M4F lacks `{}`; build with -mcpu=cortex-m4 -mfpu=fpv4-sp-d16",
                       text);
}

void Core::stopAtMissingHandler(uint32_t exception) {
    system().fault(
        Blame::Firmware,
        fmt::format("the {} interrupt came, but its vector ({:#010x}) leads to no handler, "
                    "or only to an endless loop; check the handler's name",
                    system().interruptSources()[nvic_.sourceOf(exception)], handlerOf(exception)));
}

void Core::stopAtBadStack(uint32_t address) {
    halt(fmt::format("an exception's frame at {:#010x} is outside RAM; the stack has overflowed, "
                     "or its pointer is damaged",
                     address));
}

void Core::halt(std::string message) {
    system().fault(Blame::Firmware, std::move(message));
    abandonFor(progress().location);
}

} // namespace tonebench::cortex_m
