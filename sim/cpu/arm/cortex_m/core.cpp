#include "sim/cpu/arm/cortex_m/core.h"

#include "sim/cpu/arm/common/disassembler.h"
#include "sim/cpu/arm/cortex_m/emitter.h"

#include <fmt/core.h>

namespace tonebench::cortex_m {
namespace {

constexpr unsigned kPieceBits = 8;

/// Peripherals, devices and the system's own addresses.
bool isNeverExecuted(uint32_t address) {
    return address >> 29 == 2 || address >> 29 >= 5;
}

} // namespace

Core::Core(System& system, Clock& clock, const EngineOptions& options, const CpuConfig& config,
           CpuWiring wiring)
    : arm::Core(system, clock, options, {kPieceBits, engine::FastMap::kMostEntries}),
      model_(config.model), wiring_(std::move(wiring)),
      nvic_(
          system, config, [this] { pollRequests(); },
          [this] {
              if ((scb().scr & SystemControl::kEventOnPending) != 0)
                  signalEvent();
          }),
      sysTick_(system, clock, config, nvic_), control_(system, model_, *this, nvic_),
      dwt_(system, clock, scb().demcr), itm_(system),
      auxiliaryRegisters_(InertBlock::auxiliaryRegisters(nvic_.lineCount())),
      auxiliary_(system, "SCnSCB", auxiliaryRegisters_),
      tracePort_(system, "TPIU", InertBlock::tracePortRegisters()) {
    for (const Alias& alias : config.aliases)
        inputs_.aliases.at(inputs_.aliasCount++) = alias;
    flash_.setTiming({});
    nvic_.reset();
    mapSystemBlocks();
    system.savedState().add("Cortex-M", bytesOf(state_));
    system.savedState().add("Cortex-M inputs", bytesOf(inputs_));
    system.savedState().add("flash caches", bytesOf(flash_));
    system.savedState().afterRestore([this] { chooseWindow(); });
    idle().setView(
        {bytesOf(state_.registers), bytesOf(flash_.misses()), [this] { return busAddress(sp()); }});
    progress().location = Context::startAt(1);
}

void Core::mapSystemBlocks() {
    Bus& bus = system().bus();
    bus.map(SysTick::kBase, SysTick::kSize, sysTick_, noWaitStates_);
    bus.map(Nvic::kBase, Nvic::kSize, nvic_, noWaitStates_);
    bus.map(SystemControl::kBase, SystemControl::kSize, control_, noWaitStates_);
    if (model_ == Model::M0)
        return;
    bus.map(Itm::kBase, Itm::kSize, itm_, noWaitStates_);
    bus.map(Dwt::kBase, Dwt::kSize, dwt_, noWaitStates_);
    bus.map(InertBlock::kAuxiliaryBase, InertBlock::kAuxiliarySize, auxiliary_, noWaitStates_);
    bus.map(InertBlock::kTracePortBase, InertBlock::kTracePortSize, tracePort_, noWaitStates_);
}

// Instructions.

std::optional<engine::Location> Core::describe(engine::Builder& builder,
                                               engine::Location location) {
    const std::optional<uint32_t> word = instructionAt(location.pc);
    const unsigned length = word > 0xffff ? 4 : 2;
    Emitter emitter(*this, builder, location, length);
    if (isNeverExecuted(location.pc)) {
        emitter.raise(Fault::InstructionAccess);
    } else if (!word) {
        emitter.raise(Fault::InstructionBus);
    } else if (Context::unpack(location.context).lacksThumbBit) {
        emitter.raise(Fault::InvalidState);
    } else {
        for (uint32_t done = 0; done < length; done += 2) {
            const uint32_t physical = busAddress(location.pc + done);
            noteCode(*system().bus().find(physical), physical, 2);
        }
        emitter.describe(*word);
    }
    return emitter.finish();
}

std::optional<uint32_t> Core::instructionAt(uint32_t address) const {
    const std::span<const uint8_t> first = memoryAt(address, 2);
    if (first.empty())
        return std::nullopt;
    const uint32_t halfword = loadValue(first.data(), 2, ByteOrder::Little);
    if (arm::thumbLength(halfword) == 2)
        return halfword;
    const std::span<const uint8_t> second = memoryAt(address + 2, 2);
    if (second.empty())
        return std::nullopt;
    return halfword << 16 | loadValue(second.data(), 2, ByteOrder::Little);
}

std::optional<uint32_t> Core::wordAt(uint32_t address) const {
    uint32_t word = 0;
    return readWords(address, {&word, 1}) ? std::optional(word) : std::nullopt;
}

// Requests and sleep.

bool Core::takeRequest() {
    flash_.rewindTicks();
    if (std::exchange(inputs_.resetIsDue, 0) != 0) {
        reset();
        return true;
    }
    const bool wakes = progress().asleep && shouldWake();
    if (wakes)
        wake();
    if (dueException() == kNoException)
        return wakes;
    takeException();
    return true;
}

void Core::pollRequests() {
    if (dueException(!progress().asleep) != kNoException)
        yield();
}

/// PRIMASK keeps a handler from running, but not WFI from ending.
bool Core::shouldWake() const {
    return dueException(state_.wakesOnEvent) != kNoException ||
           (state_.wakesOnEvent && state_.registers.event != 0);
}

void Core::sleep(bool untilEvent) {
    state_.wakesOnEvent = untilEvent;
    if (shouldWake()) {
        state_.registers.event &= untilEvent ? 0 : 1;
        return;
    }
    state_.sleepsDeeply = (scb().scr & SystemControl::kSleepDeep) != 0;
    if (state_.sleepsDeeply)
        sysTick_.setFrozen(true);
    setAsleep(true);
    if (wiring_.enteredSleep)
        wiring_.enteredSleep(state_.sleepsDeeply);
}

void Core::wake() {
    setAsleep(false);
    state_.registers.event &= state_.wakesOnEvent ? 0 : 1;
    if (wiring_.leftSleep)
        wiring_.leftSleep();
    if (state_.sleepsDeeply)
        sysTick_.setFrozen(false);
}

void Core::signalEvent() {
    state_.registers.event = 1;
    if (progress().asleep)
        yield();
}

void Core::requestReset() {
    inputs_.resetIsDue = 1;
    yield();
}

void Core::requestSystemReset() {
    requestReset();
    if (wiring_.resetRequested)
        wiring_.resetRequested();
}

void Core::reset() {
    setAsleep(false);
    while (progress().handlerDepth != 0)
        leaveHandler();
    idle().noteEffect();
    state_ = {};
    for (Peripheral* block : std::initializer_list<Peripheral*>{&control_, &nvic_, &sysTick_, &dwt_,
                                                                &itm_, &auxiliary_, &tracePort_})
        block->reset();
    flash_.invalidate(true, true);
    chooseWindow();

    const uint32_t start = wordAt(4).value_or(0);
    sp() = wordAt(0).value_or(0) & ~3U;
    state_.registers.r[arm::LR] = ~0U;
    progress().location = Context::startAt(start);
    if (!bitIsSet(start, 0) || memoryAt(start & ~1U, 2).empty())
        system().fault(
            Blame::Firmware,
            fmt::format("the reset vector, {:#010x}, is not the address of Thumb code; the "
                        "image must start with a vector table, at the start of flash",
                        start));
}

// Settings of the chip.

void Core::setFlashTiming(const FlashTiming& timing) {
    if (timing == flash_.timing())
        return;
    flash_.setTiming(timing);
    retireAllCode();
}

void Core::invalidateFlashCaches(bool instructions, bool data) {
    flash_.invalidate(instructions, data);
}

void Core::retargetAlias(uint32_t base, uint32_t target) {
    for (Alias& alias : std::span(inputs_.aliases).first(inputs_.aliasCount)) {
        if (alias.base == base && alias.target != target) {
            alias.target = target;
            retireAllCode();
        }
    }
}

// For views.

uint32_t Core::xpsr() const {
    return state_.registers.apsr() | Context::unpack(location().context).epsr() |
           state_.registers.exception;
}

std::vector<RegisterValue> Core::registers() const {
    const Registers& now = state_.registers;
    const bool onProcessStack = (now.control & kOnProcessStack) != 0;
    std::vector<RegisterValue> values;
    values.reserve(64);
    for (arm::Reg number = 0; number < arm::SP; ++number)
        values.push_back({fmt::format("r{}", number), now.r[number]});
    values.insert(values.end(), {{"sp", now.r[arm::SP]},
                                 {"lr", now.r[arm::LR]},
                                 {"pc", pc()},
                                 {"xpsr", xpsr()},
                                 {"msp", onProcessStack ? now.otherSp : now.r[arm::SP]},
                                 {"psp", onProcessStack ? now.r[arm::SP] : now.otherSp},
                                 {"primask", now.primask},
                                 {"control", now.control}});
    if (model_ == Model::M0)
        return values;
    values.insert(values.end(), {{"basepri", now.basepri}, {"faultmask", now.faultmask}});
    // They would only crowd the report of a fault in firmware that has never switched the FPU on.
    if (control_.state().cpacr == 0)
        return values;
    values.push_back({"fpscr", now.fpscr()});
    for (arm::Reg number = 0; number < now.s.size(); ++number)
        values.push_back({fmt::format("s{}", number), now.s[number]});
    return values;
}

engine::ProfileUnit::Stance Core::stance() const {
    const Registers& now = state_.registers;
    return {now.r[arm::SP], now.r[arm::LR] & ~1U, (now.primask | now.basepri | now.faultmask) != 0};
}

ProfilePort::Place Core::threadPlace() const {
    const Registers& now = state_.registers;
    return {pc(), now.exception == kNoException ? now.r[arm::SP] : 0};
}

std::string Core::disassemble(uint32_t address) const {
    address &= ~1U;
    const std::optional<uint32_t> word = instructionAt(address);
    if (!word)
        return "(no memory)";
    const std::string text = arm::disassemble(arm::InstructionSet::ThumbOfMProfile,
                                              memoryAt(address, *word > 0xffff ? 4 : 2), address);
    return text.empty() ? fmt::format(".inst {:#06x}", *word) : text;
}

std::span<const uint8_t> Core::memoryAt(uint32_t address, uint32_t size) const {
    return system().bus().memoryAt(busAddress(address), size);
}

} // namespace tonebench::cortex_m
