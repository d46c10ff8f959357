#include "sim/cpu/arm/cortex_a9/core.h"

#include "sim/cpu/arm/cortex_a9/emitter.h"

namespace tonebench::cortex_a9 {
namespace {

constexpr uint32_t kWeaklyNotTaken = 0x55555555;

/// A polling loop that takes a few dozen cycles on a microcontroller takes thousands from DDR.
constexpr Cycles kLongestIdleTurn = 8000;
constexpr Cycles kIdleSearchInterval = 16777213;

} // namespace

Core::Core(System& system, Clock& clock, const EngineOptions& options)
    : arm::Core(system, clock, options, {timing::kLineBits, engine::FastMap::kMostEntries}),
      mmu_(system.bus(), state_.coprocessors.mmu, [this](uint32_t line) { dropLine(line); }),
      level2_(system) {
    size_t vector = 1;
    for (const char* name : {"Undefined instruction", "SVC", "Prefetch abort", "Data abort"})
        sources_[vector++] = system.addInterruptSource(name);
    system.bus().map(Level2::kBase, Level2::kSize, level2_, waitStatesOf(Route::Private));
    system.savedState().add("Cortex-A9", bytesOf(state_));
    system.savedState().add("Cortex-A9 inputs", bytesOf(inputs_));
    system.savedState().afterRestore([this] { mappingsChanged(); });
    idle().setView({bytesOf(state_.registers), bytesOf(state_.history),
                    [this] { return physicalAddress(state_.registers.r[arm::SP]); },
                    kLongestIdleTurn, kIdleSearchInterval});
    static_assert(sizeof(Registers) <= 512 && sizeof(History) <= 512);
}

// Instructions.

std::optional<engine::Location> Core::describe(engine::Builder& builder,
                                               engine::Location location) {
    const Context before = Context::unpack(location.context);
    const std::optional<uint32_t> word = instructionAt(location.pc, before.thumb);
    const unsigned length = !before.thumb || word > 0xffff ? 4 : 2;
    Emitter emitter(*this, builder, location, length);
    for (uint32_t done = 0; done < length; done += 2) {
        const uint32_t address = location.pc + done;
        if (!word || !mappingOf(address).allows(Use::Execute, before.isUser)) {
            emitter.leaveThrough(engine::helper<&Core::raisePrefetchAbort>, address);
            return emitter.finish();
        }
        const uint32_t physical = physicalAddress(address);
        noteCode(*system().bus().find(physical), physical, 2);
    }
    emitter.describe(word.value_or(0));
    return emitter.finish();
}

std::optional<uint32_t> Core::instructionAt(uint32_t address, bool thumb) const {
    const std::span<const uint8_t> first = memoryAt(address, 2);
    if (first.empty() || address % (thumb ? 2 : 4) != 0)
        return std::nullopt;
    const uint32_t low = loadValue(first.data(), 2, ByteOrder::Little);
    if (thumb && arm::thumbLength(low) == 2)
        return low;
    const std::span<const uint8_t> second = memoryAt(address + 2, 2);
    if (second.empty())
        return std::nullopt;
    const uint32_t high = loadValue(second.data(), 2, ByteOrder::Little);
    return thumb ? low << 16 | high : high << 16 | low;
}

void Core::serveHostCall() {
    idle().noteEffect();
    auto& r = state_.registers.r;
    // Told of no stack, newlib's start-up would take the on-chip RAM, which is small.
    const uint32_t stackBase = inputs_.entry < inputs_.stackPointer ? inputs_.stackPointer : 0;
    r[0] = semihosting_.serve(r[0], r[1], stackBase);
}

bool Core::writeBytes(uint32_t address, std::string_view bytes) {
    if (memoryAt(address, bytes.size()).empty())
        return false;
    const uint32_t first = physicalAddress(address);
    for (uint32_t done = 0; done < bytes.size(); ++done) {
        const uint32_t physical = first + done;
        writeRegion(*system().bus().find(physical), physical, 1, static_cast<uint8_t>(bytes[done]));
        if (mmu_.dependsOnLine(lineOf(physical)))
            mappingsChanged();
    }
    return true;
}

// Requests and sleep.

bool Core::takeRequest() {
    if (std::exchange(inputs_.resetIsDue, 0) != 0) {
        reset();
        return true;
    }
    const bool wakes = progress().asleep && shouldWake();
    if (wakes)
        setAsleep(false);
    const std::optional<Exception> line = dueInterrupt();
    if (line)
        takeInterrupt(*line);
    return wakes || line;
}

std::optional<Exception> Core::dueInterrupt() const {
    const uint32_t control = state_.registers.control;
    if (inputs_.fiq.raised != 0 && (control & cpsr::kMasksFiq) == 0)
        return Exception::Fiq;
    if (inputs_.irq.raised != 0 && (control & cpsr::kMasksIrq) == 0)
        return Exception::Irq;
    return std::nullopt;
}

/// A mask keeps a handler from running, but not WFI from ending.
bool Core::shouldWake() const {
    return state_.wakesOnEvent != 0 ? dueInterrupt().has_value()
                                    : (inputs_.irq.raised | inputs_.fiq.raised) != 0;
}

void Core::pollRequests() {
    if (progress().asleep ? shouldWake() : dueInterrupt().has_value())
        yield();
}

void Core::sleep(bool untilEvent) {
    state_.wakesOnEvent = untilEvent ? 1 : 0;
    if (!(untilEvent && std::exchange(state_.registers.event, 0) != 0) && !shouldWake())
        setAsleep(true);
}

void Core::setLine(Exception line, bool raised, InterruptSource source) {
    (line == Exception::Fiq ? inputs_.fiq : inputs_.irq) = {raised, source};
    pollRequests();
}

void Core::setStart(uint32_t entry, uint32_t stackPointer) {
    inputs_.entry = entry;
    inputs_.stackPointer = stackPointer;
    if (inputs_.resetIsDue != 0)
        progress().location = startAt(entry & ~1U, bitIsSet(entry, 0));
}

void Core::requestReset() {
    inputs_.resetIsDue = 1;
    yield();
}

void Core::reset() {
    setAsleep(false);
    while (progress().handlerDepth != 0)
        leaveHandler();
    idle().noteEffect();
    state_ = {};
    state_.history.branchCounters.fill(kWeaklyNotTaken);
    state_.registers.r[arm::SP] = inputs_.stackPointer & ~3U;
    level2_.reset();
    mappingsChanged();
    progress().location = startAt(inputs_.entry & ~1U, bitIsSet(inputs_.entry, 0));
}

// The chip's side.

const WaitStates& waitStatesOf(Route route) {
    using namespace timing;
    static constexpr std::array kRoutes = {&kDdr,           &kOnChipRam,         &kPrivate,
                                           &kHpsPeripheral, &kLightweightBridge, &kFpgaBridge};
    return *kRoutes.at(static_cast<size_t>(route));
}

Cpu::Cpu(System& system, Clock& clock, const EngineOptions& options)
    : core_(std::make_unique<Core>(system, clock, options)) {}

Cpu::~Cpu() = default;

void Cpu::setStart(uint32_t entry, uint32_t stackPointer) {
    core_->setStart(entry, stackPointer);
}

void Cpu::reset() {
    core_->requestReset();
}

void Cpu::setIrq(bool raised, InterruptSource source) {
    core_->setLine(Exception::Irq, raised, source);
}

void Cpu::setFiq(bool raised, InterruptSource source) {
    core_->setLine(Exception::Fiq, raised, source);
}

void Cpu::codeChanged() {
    core_->mappingsChanged();
}

} // namespace tonebench::cortex_a9
