// Taking and leaving exceptions, explaining faults, and deciding when one is the end of the run.

#include "sim/cpu/arm/cortex_a9/emitter.h"

#include <fmt/core.h>

namespace tonebench::cortex_a9 {
namespace {

/// Handlers that are left without an exception return would otherwise pile up for ever.
constexpr uint32_t kDeepestNesting = 16;
constexpr uint32_t kFaultWasWrite = 1U << 11;

/// What a compiler puts around an empty endless loop.
bool isFiller(uint32_t word) {
    return word >> 16 == 0xe92d || (word & 0xffff0fff) == 0xe52d0004 || // push
           word >> 12 == 0xe28db ||                                     // add fp, sp, #n
           word == 0xe1a00000 || word == 0xe320f000;                    // nop
}

bool isJump(uint32_t word) {
    return word >> 24 == 0xea ||
           (word >> 28 == 0xe && bitField(word, 12, 4) == arm::PC && !isFiller(word));
}

std::string explainRefusal(uint32_t address, uint32_t status, std::string_view use) {
    if ((status & ~abort_status::kOfPage) == abort_status::kTranslation)
        return fmt::format("the translation tables do not map {:#010x}", address);
    if ((status & ~abort_status::kOfPage) == abort_status::kDomain)
        return fmt::format("DACR denies the domain of {:#010x}", address);
    return fmt::format("the translation tables do not let this mode {} {:#010x}", use, address);
}

} // namespace

// Entry and return.

uint32_t Core::vectorOf(Exception exception) const {
    return (isOn(sctlr::kHighVectors) ? 0xffff0000 : state_.coprocessors.vectorBase) +
           4 * static_cast<uint32_t>(exception);
}

void Core::enter(Exception exception, uint32_t link, InterruptSource source) {
    using namespace cpsr;
    constexpr std::array<uint32_t, 8> kControls = {
        0, kUndefined,          kSupervisor,  kAbort | kMasksAborts, kAbort | kMasksAborts,
        0, kIrq | kMasksAborts, kFiq | kMasks};
    const uint32_t before = status();
    interruptedSp_ = state_.registers.r[arm::SP];
    setControl((before & kMasks) | kMasksIrq | kControls[static_cast<size_t>(exception)]);
    savedStatus() = before;
    state_.registers.r[arm::LR] = link;
    stall(timing::kMisprediction);
    if (progress().handlerDepth == kDeepestNesting)
        leaveHandler();
    enterHandler(source);
    interruptedSp_.reset();
    progress().location = startAt(vectorOf(exception), isOn(sctlr::kThumbHandlers));
}

void Core::takeInterrupt(Exception line) {
    const InterruptSource source = (line == Exception::Fiq ? inputs_.fiq : inputs_.irq).source;
    if (!lacksHandler(line, system().interruptSources().at(source)))
        enter(line, pc() + 4, source);
}

void Core::supervisorCall() {
    constexpr auto kCall = Exception::SupervisorCall;
    if (lacksHandler(kCall, "SVC"))
        return;
    idle().noteEffect();
    Context now = context();
    now.itState = arm::advanceIt(now.itState);
    progress().location.context = now.pack();
    enter(kCall, pc() + (now.thumb ? 2 : 4), sources_[static_cast<size_t>(kCall)]);
}

void Core::returnFromException(uint32_t target) {
    if (cpsr::bankOf(mode()) == 0U)
        return halt(Blame::Firmware,
                    fmt::format("`{}` returns from an exception, which User and System mode cannot",
                                disassemble(pc())));
    returnTo(target, savedStatus());
}

void Core::returnTo(uint32_t target, uint32_t status) {
    if (mode() == cpsr::kUser)
        return raiseUndefined();
    if (!cpsr::namesMode(status))
        return halt(Blame::Firmware,
                    fmt::format("`{}` would put {:#010x} in CPSR, which names no mode; SPSR was "
                                "never set, or is damaged",
                                disassemble(pc()), status));
    if ((status & cpsr::kBigEndian) != 0)
        return stopAsNotModelled(false);
    setStatus(status, target);
    signalEvent();
    stall(timing::kMisprediction);
    leaveHandler();
}

// Faults.

void Core::raise(Exception exception, uint32_t link, const std::string& cause) {
    const InterruptSource source = sources_[static_cast<size_t>(exception)];
    const std::string& name = system().interruptSources()[source];
    idle().noteEffect();
    if (isDeadEnd(exception))
        return halt(Blame::Firmware, fmt::format("{}: {}", name, cause));
    system().diagnostics().warn(
        Blame::Firmware,
        fmt::format("the exception \"{}\" went to the firmware's handler: {}", name, cause));
    enter(exception, link, source);
    abandonFor(location());
}

void Core::raiseUndefined() {
    raise(Exception::Undefined, pc() + (context().thumb ? 2 : 4), explainUndefined());
}

std::string Core::explainUndefined() const {
    const uint32_t word = instructionAt(pc(), context().thumb).value_or(0);
    const std::string text = disassemble(pc());
    if (text.starts_with('.'))
        return fmt::format("{:#06x} is not an instruction", word);
    if (text.starts_with("udf") || text.starts_with("trap"))
        return "it reached `udf`, which a compiler puts where a program must not come";
    if (isForFpu(word) && context().fpuIsOff)
        return fmt::format("`{}` needs the FPU, which is off; enable it in CPACR and FPEXC", text);
    if (text.starts_with("swp"))
        return fmt::format("`{}` is off; set SCTLR.SW, or use ldrex and strex", text);
    if (context().isUser && (text.starts_with('m') || text.starts_with("vms") ||
                             text.starts_with("vmr") || text.starts_with("rfe")))
        return fmt::format("`{}` is out of reach of User mode", text);
    return fmt::format("the Cortex-A9 lacks `{}`; build with -mcpu=cortex-a9 -mfpu=vfpv3", text);
}

void Core::raisePrefetchAbort(uint32_t address) {
    const Mapping mapping = mappingOf(address);
    const bool isAllowed = mapping.allows(Use::Execute, context().isUser);
    state_.coprocessors.instructionFaultStatus =
        isAllowed ? abort_status::kExternal : mapping.refusal;
    state_.coprocessors.instructionFaultAddress = address;
    raise(
        Exception::PrefetchAbort, pc() + 4,
        !isAllowed ? explainRefusal(address, mapping.refusal, "run")
        : !context().thumb && pc() % 4 != 0
            ? fmt::format("a jump to {:#010x} lacks the Thumb bit, and ARM code cannot lie there",
                          pc())
            : fmt::format("execution reached {:#010x}, where there is no memory to run", address));
}

void Core::raiseDataAbort(uint32_t address, Use use, uint32_t abortStatus) {
    state_.coprocessors.dataFaultStatus = abortStatus | (use == Use::Write ? kFaultWasWrite : 0);
    state_.coprocessors.dataFaultAddress = address;
    std::string cause;
    if (abortStatus == abort_status::kAlignment)
        cause = fmt::format("{:#010x} is not aligned for `{}`", address, disassemble(pc()));
    else if (abortStatus != abort_status::kExternal)
        cause = explainRefusal(address, abortStatus, use == Use::Write ? "write" : "read");
    else
        cause = fmt::format("there is no memory or peripheral at {:#010x}{}", address,
                            state_.registers.r[arm::SP] - address < 256
                                ? "; the stack pointer of this mode is not set, or has run out"
                                : "");
    raise(Exception::DataAbort, pc() + 8, cause);
}

// The end of the run.

bool Core::isEmpty(uint32_t address) const {
    constexpr std::array<uint8_t, 256> kZeros{};
    const std::span<const uint8_t> bytes = memoryAt(address, kZeros.size());
    return std::equal(kZeros.begin(), kZeros.end(), bytes.begin(), bytes.end());
}

/// Whether the board would only hang or run wild there, so that stopping at the cause helps more.
bool Core::isDeadEnd(Exception exception) const {
    constexpr int kMostSteps = 12;

    uint32_t address = vectorOf(exception);
    if (isOn(sctlr::kThumbHandlers))
        return instructionAt(address, true).value_or(0xe7fe) == 0xe7fe; // b .
    // Only the last two vectors leave room for a handler. An image may have no table at all.
    if (exception < Exception::Irq && !isJump(instructionAt(address, false).value_or(0)))
        return true;
    uint32_t furthest = 0;
    bool hasLooped = false;
    for (int step = 0; step < kMostSteps; ++step) {
        const std::optional<uint32_t> word = instructionAt(address, false);
        if (!word)
            return address % 2 == 0; // Thumb code is taken on trust.
        if (*word >> 24 == 0xea)     // b
            address += 8 + 4 * signExtend(*word, 24);
        else if (*word >> 12 == 0xe59ff) // ldr pc, [pc, #n]
            address = instructionAt(address + 8 + bitField(*word, 0, 12), false).value_or(0);
        else if (isFiller(*word))
            address += 4;
        else
            return isEmpty(address);
        hasLooped |= address == furthest;
        furthest = std::max(furthest, address);
    }
    return hasLooped;
}

/// Stops the run if so.
bool Core::lacksHandler(Exception exception, const std::string& name) {
    const uint32_t bit = 1U << static_cast<unsigned>(exception);
    if ((state_.checkedVectors & bit) != 0 || !isDeadEnd(exception)) {
        state_.checkedVectors |= bit;
        return false;
    }
    halt(Blame::Firmware,
         fmt::format("the {} exception came, but its vector at {:#010x} leads to no handler, or "
                     "only to an endless loop; check the vector table and the handler's name",
                     name, vectorOf(exception)));
    return true;
}

void Core::stopAtBreakpoint() {
    halt(Blame::Firmware, "it stopped itself with a `bkpt` instruction");
}

void Core::stopAsNotModelled(bool isNeon) {
    const std::string text = disassemble(pc());
    halt(Blame::NotModelled,
         isNeon ? fmt::format("`{}` is a NEON instruction, and NEON is not modelled; build with "
                              "-mfpu=vfpv3",
                              text)
                : fmt::format("`{}` asks for big-endian data or the secure monitor, neither of "
                              "which is modelled",
                              text));
}

void Core::stopIfMemoryIsEmpty() {
    if (isEmpty(pc()))
        halt(Blame::Firmware, "execution ran into empty memory, outside the program; end it with a "
                              "loop, or check what it jumps through");
}

void Core::halt(Blame blame, std::string message) {
    system().fault(blame, std::move(message));
    abandonFor(progress().location);
}

} // namespace tonebench::cortex_a9
