#include "sim/cpu/avr32/core/core.h"

#include "sim/cpu/avr32/core/instructions/behaviours.h"
#include "sim/cpu/avr32/isa/disassembler.h"

namespace tonebench::avr32 {
namespace {

constexpr uint32_t kNmiHandler = 0x10;
constexpr unsigned kSleepUnmasks = 7;

} // namespace

Core::Core(System& system, Clock& clock, const EngineOptions& options, CpuWiring wiring)
    : engine::Core(system, clock, options, {timing::kCacheLineBits, timing::kCacheSets}),
      memoryTiming_(system.bus(), state_.memory, state_.history.surprises),
      wiring_(std::move(wiring)), compareMatch_(clock, "COMPARE",
                                                [this] {
                                                    setCompareLine(true);
                                                    scheduleCompare();
                                                }),
      nmiSource_(system.addInterruptSource("NMI")) {
    system.savedState().add("AVR32", bytesOf(state_));
    system.savedState().add("AVR32 inputs", bytesOf(inputs_));
    idle().setView({bytesOf(state_.registers), bytesOf(state_.history),
                    [this] { return physicalAddress(reg(kSp)); }});
    progress().location = {Pipeline::emptyContext(mode()), kResetAddress};
}

std::optional<engine::Location> Core::describe(engine::Builder& builder,
                                               engine::Location location) {
    Emitter emitter(*this, builder, location);
    uint32_t word = 0;
    for (unsigned length = 0; length < instructionLength(word >> 16); length += 2) {
        const Target target = locate(location.pc + length, Use::Execute, emitter.mode());
        if (target.refusal || location.pc % 2 != 0) {
            emitter.raise(target.refusal.value_or(Exception::InstructionAddress), target.address);
            return emitter.finish();
        }
        word |= readRegion(*target.region, target.physical, 2) << (16 - 8 * length);
        noteCode(*target.region, target.physical, 2);
        emitter.fetchHalfword(target);
    }
    describeInstruction(emitter, decode(word));
    return emitter.finish();
}

std::optional<uint32_t> Core::instructionAt(uint32_t address) const {
    uint32_t word = 0;
    for (unsigned length = 0; length < instructionLength(word >> 16); length += 2) {
        const std::span<const uint8_t> bytes = memoryAt(address + length, 2);
        if (bytes.empty())
            return std::nullopt;
        word |= loadValue(bytes.data(), 2, ByteOrder::Big) << (16 - 8 * length);
    }
    return word;
}

void Core::trainBranch(uint32_t pc, bool taken, uint32_t penalty) {
    ++state_.history.surprises;
    if (!state_.branchTargets.train(pc, taken))
        stall(penalty);
}

void Core::mispredict(uint32_t penalty) {
    ++state_.history.surprises;
    stall(penalty);
}

void Core::requestReset(uint32_t startAddress) {
    inputs_.resetTo = startAddress;
    yield();
}

void Core::setInterruptRequest(std::optional<InterruptRequest> request) {
    inputs_.interrupt = request;
    pollRequests();
}

void Core::setNmi(bool raised) {
    if (raised != inputs_.nmi)
        system().monitor().interruptLineChanged(system().now(), nmiSource_, raised);
    inputs_.nmi = raised;
    pollRequests();
}

void Core::pollRequests() {
    if (interruptIsDue() || nmiIsDue())
        yield();
}

bool Core::interruptIsDue() const {
    const uint32_t status = state_.registers.otherStatus;
    return inputs_.interrupt && !bitIsSet(status, sr::kGlobalMask) &&
           !bitIsSet(status, sr::kInt0Mask + inputs_.interrupt->level);
}

bool Core::takeRequest() {
    if (inputs_.resetTo) {
        reset(*std::exchange(inputs_.resetTo, std::nullopt));
        return true;
    }
    if (nmiIsDue()) {
        takeInterrupt(Mode::Nmi, kNmiHandler, 1U << sr::kExceptionMask | 1U << sr::kGlobalMask,
                      nmiSource_);
        return true;
    }
    if (!interruptIsDue())
        return false;
    const InterruptRequest request = *inputs_.interrupt;
    takeInterrupt(static_cast<Mode>(static_cast<unsigned>(Mode::Int0) + request.level),
                  request.autovector, lowMask(request.level + 1) << sr::kInt0Mask, request.source);
    return true;
}

void Core::takeInterrupt(Mode handlerMode, uint32_t offset, uint32_t masks,
                         InterruptSource source) {
    if (progress().asleep)
        wake();
    else
        stall(Pipeline::drained(progress().location.context));
    systemRegister(SystemRegister::Ecr) = bitField(offset, 2, 7);
    // The chip has no adder here: a misaligned EVBA gives the wrong handler on the board too.
    enterEvent(handlerMode, pc(), systemRegister(SystemRegister::Evba) | offset, masks);
    enterHandler(source);
}

void Core::sleep(uint32_t mode) {
    if (bitIsSet(mode, kSleepUnmasks))
        state_.registers.otherStatus &= ~(1U << sr::kGlobalMask);
    if (compareMatch_.pending())
        system().diagnostics().warn(
            Blame::Firmware, "COUNT stands still during `sleep`, so COMPARE cannot wake the core");
    compareMatch_.cancel();
    setAsleep(true);
    if (wiring_.enteredSleep)
        wiring_.enteredSleep(bitField(mode, 0, kSleepUnmasks));
}

void Core::wake() {
    setAsleep(false);
    if (wiring_.leftSleep)
        wiring_.leftSleep();
    scheduleCompare();
}

void Core::reset(uint32_t startAddress) {
    constexpr uint32_t kPredictionOn = 0x3e;

    setAsleep(false);
    idle().noteEffect();
    changeMapping([this] { state_ = {}; });
    state_.countOffset = -count();
    systemRegister(SystemRegister::Cpucr) = kPredictionOn;
    compareMatch_.cancel();
    setCompareLine(false);
    fastMap().clear();
    jumpWithStatus(startAddress, sr::kAtReset);
}

std::vector<RegisterValue> Core::registers() const {
    std::vector<RegisterValue> values;
    values.reserve(kPc + 2);
    for (int32_t number = 0; number < kPc; ++number)
        values.push_back({std::string(registerName(number)), state_.registers.of(mode(), number)});
    values.push_back({"pc", pc()});
    values.push_back({"sr", state_.registers.status()});
    return values;
}

engine::ProfileUnit::Stance Core::stance() const {
    constexpr uint32_t kMasks = 1U << sr::kGlobalMask | lowMask(4) << sr::kInt0Mask;
    const Registers& now = state_.registers;
    return {now.of(mode(), kSp), now.of(mode(), kLr), (now.otherStatus & kMasks) != 0};
}

ProfilePort::Place Core::threadPlace() const {
    if (mode() <= Mode::Supervisor)
        return {pc(), state_.registers.of(mode(), kSp)};
    const size_t bank = static_cast<size_t>(mode()) - static_cast<size_t>(Mode::Supervisor);
    const auto saved = [&](SystemRegister first) {
        return state_.system[static_cast<size_t>(first) / 4 + bank];
    };
    const auto outerMode = static_cast<Mode>(bitField(saved(SystemRegister::RsrSup), sr::kMode, 3));
    return {saved(SystemRegister::RarSup), state_.registers.of(outerMode, kSp)};
}

std::string Core::disassemble(uint32_t address) const {
    const std::optional<uint32_t> word = instructionAt(address);
    if (!word)
        return "(no memory)";
    std::string text = avr32::disassemble(*word, address);
    std::replace(text.begin(), text.end(), '\t', ' ');
    return text;
}

std::span<const uint8_t> Core::memoryAt(uint32_t address, uint32_t size) const {
    return system().bus().memoryAt(physicalAddress(address), size);
}

} // namespace tonebench::avr32
