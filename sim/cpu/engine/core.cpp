#include "sim/cpu/engine/core.h"

#include "sim/kernel/error.h"

#if defined(__x86_64__)
#include "sim/cpu/engine/x64/translator.h"
#endif

namespace tonebench::engine {
namespace {

/// Keeps budgets far from overflow, and lets takeRequest() look after 32-bit counters.
constexpr Cycles kLongestSlice = Cycles{1} << 22;
constexpr unsigned kMostTurns = 4;

std::unique_ptr<Executor> makeTranslator([[maybe_unused]] Core& core,
                                         [[maybe_unused]] Interpreter& interpreter) {
#if defined(__x86_64__)
    return x64::makeTranslator(core, interpreter);
#else
    throw InputError("the translator needs an x86-64 computer; use the interpreter");
#endif
}

} // namespace

Core::Core(System& system, Clock& clock, const EngineOptions& options, const FastMap& fastMap)
    : system_(system), clock_(clock), fastMap_(fastMap), codeMap_(fastMap.pieceBits()),
      idle_(system, progress_, fastMap_, options.skipIdle) {
    progress_.deadline = clock.cycles();
    if (options.kind == EngineKind::Translator)
        translator_ = makeTranslator(*this, interpreter_);
    system.savedState().add("CPU progress", bytesOf(progress_));
    system.savedState().afterRestore([this] { forgetAllCode(); });
    clock.onChange([this] { yield(); });
    system.attach(*this);
}

void Core::run(Time limit) {
    if (!prepare(limit))
        return;
    if (debug_.wantsStep(pc())) {
        while (debug_.step() && progress_.budget > 0 && debug_.wantsStep(pc())) {
        }
        return;
    }
    if (idle_.wantsSingleSteps()) {
        while (progress_.budget > 0 && idle_.wantsSingleSteps() && !debug_.isBreakpoint(pc())) {
            if (idle_.beforeSingleStep()) {
                forgetAllCode();
                return;
            }
            interpreter_.step();
        }
        return;
    }
    progress_.runTo(std::min(progress_.deadline, idle_.nextSearch()));
    (translator_ && !debug_.watchesReads() ? *translator_ : interpreter_).run();
}

void Core::step(Time limit) {
    if (!prepare(limit))
        return;
    if (debug_.wantsStep(pc()))
        debug_.step();
    else
        stepInstruction();
}

void Core::stepInstruction() {
    if (idle_.wantsSingleSteps() && idle_.beforeSingleStep())
        forgetAllCode();
    interpreter_.step();
}

/// Sets the budget, and spends it on a request or on sleep unless an instruction is next.
bool Core::prepare(Time limit) {
    if (profile_.on())
        profile_.settle();
    if (allRetired_ || !retired_.empty())
        forgetRetiredCode();
    idle_.forbidSkip();
    const Cycles lastBefore = limit == 0 ? 0 : clock_.cyclesAt(limit - 1);
    progress_.runTo(std::clamp(lastBefore + 1, cycles() + 1, cycles() + kLongestSlice));
    if (takeRequest()) {
        abandoned_ = false; // It may have halted, but there was no instruction to abandon.
        return false;
    }
    if (progress_.asleep) {
        const int64_t slept = std::max<int64_t>(progress_.budget, 0);
        progress_.sleepCycles += slept;
        progress_.budget -= slept;
    }
    return !progress_.asleep;
}

CpuCounters Core::counters() const {
    return {cycles(), progress_.instructions, progress_.sleepCycles, idle_.idleCycles()};
}

Program Core::describeBlock(Location start, unsigned mostInstructions) {
    describing_ = start;
    isDescribing_ = true;
    // A short cut would keep its stalls from the profile.
    Builder builder(&progress_, mostInstructions > 1 && !profile_.on());
    std::optional<Location> next = start;
    unsigned turns = 0;
    for (unsigned count = 0; next; ++count) {
        const bool isLoopHead = idle_.isHead(next->pc);
        // A short loop is unrolled, by whole turns.
        const bool endsLoop = count > 0 && next->pc == start.pc &&
                              (++turns == kMostTurns || count + count / turns > mostInstructions);
        if (count == mostInstructions || builder.size() > kMostNodes / 2 || endsLoop ||
            (count > 0 && isLoopHead)) {
            builder.jump(next->pc, next->context);
            break;
        }
        builder.begin(*next);
        if (debug_.isBreakpoint(next->pc))
            builder.call(helper<&Core::reachBreakpoint>);
        if (isLoopHead)
            builder.call(helper<&Core::reachLoopHead>);
        if (profile_.on())
            profile_.beginDescription(builder);
        next = describe(builder, *next);
        if (profile_.on())
            profile_.endDescription(builder);
    }
    isDescribing_ = false;
    return builder.take();
}

Helper Core::helperOf(const Node& node) {
    switch (node.opcode) {
    case Opcode::Load: return helper<&Core::loadHelper>;
    case Opcode::Store: return helper<&Core::storeHelper>;
    default: return node.helper;
    }
}

void Core::abandonFor(Location next) {
    progress_.location = next;
    abandoned_ = true;
    debug_.noteAbandonment();
}

void Core::setAsleep(bool asleep) {
    if (asleep == progress_.asleep)
        return;
    progress_.asleep = asleep;
    idle_.noteEffect();
    system_.monitor().sleepChanged(time(), asleep);
    yield();
}

void Core::enterHandler(InterruptSource source) {
    profile_.noteHandler(progress_.handlerDepth, source);
    if (progress_.handlerDepth++ == 0)
        idle_.leaveMainCode();
    system_.monitor().handlerEntered(time(), source, counters());
}

void Core::leaveHandler() {
    if (progress_.handlerDepth == 0)
        return;
    system_.monitor().handlerLeft(time(), counters());
    if (--progress_.handlerDepth == 0)
        idle_.returnToMainCode();
}

void Core::noteCode(const Region& region, uint32_t physical, uint32_t size) {
    profile_.noteCodeBytes(size);
    if (region.memory->writable() && codeMap_.add(physical, size, describing_))
        fastMap_.guardStores();
}

template <typename Transfer>
void Core::accessPeripheral(Peripheral& peripheral, const Transfer& transfer) {
    profile_.noteAccess(peripheral);
    // Wait states may have carried this instruction past an event.
    Scheduler& scheduler = system_.scheduler();
    if (progress_.budget <= 0)
        scheduler.advanceTo(time());
    if (!idle_.watching()) {
        transfer();
        return;
    }
    const std::span<const uint8_t> state = peripheral.stateBytes();
    peripheralBefore_.assign(state.begin(), state.end());
    const uint64_t timeReadings = scheduler.timeReadings();
    transfer();
    if (scheduler.timeReadings() != timeReadings ||
        !std::equal(state.begin(), state.end(), peripheralBefore_.begin()))
        idle_.noteEffect();
}

void Core::warnOfStoreToFlash(const Memory& flash) {
    system_.diagnostics().warn(
        Blame::Firmware,
        fmt::format("a store to {} changed nothing, as after a null or constant pointer; "
                    "programming it at run time is not modelled",
                    flash.name()));
}

uint32_t Core::readInFull(const Region& region, uint32_t physical, uint32_t size) {
    if (debug_.watchesReads() && !isDescribing_)
        debug_.noteAccess(physical, size, false);
    if (region.memory != nullptr)
        return loadUnit(region.hostAddress(physical), size, system_.bus().byteOrder());
    uint32_t value = 0;
    accessPeripheral(*region.peripheral,
                     [&] { value = region.peripheral->read(physical - region.base, size); });
    return value;
}

void Core::writeInFull(const Region& region, uint32_t physical, uint32_t size, uint32_t value) {
    value &= lowMask(8 * size);
    if (debug_.watching()) [[unlikely]]
        debug_.noteAccess(physical, size, true);
    if (region.memory == nullptr)
        return accessPeripheral(*region.peripheral, [&] {
            region.peripheral->write(physical - region.base, value, size);
        });
    if (!region.memory->writable())
        return warnOfStoreToFlash(*region.memory);
    if (idle_.watching())
        idle_.beforeStore(region, physical);
    if (region.memory->watched(physical - region.base, size)) {
        idle_.noteEffect();
        region.memory->tellWatcher(physical - region.base, size);
    }
    if (codeMap_.pieceHoldsCode(physical) &&
        loadUnit(region.hostAddress(physical), size, system_.bus().byteOrder()) != value) {
        codeMap_.retire(physical, size, retired_);
        if (!retired_.empty())
            yield();
    }
    storeUnit(region.hostAddress(physical), size, system_.bus().byteOrder(), value);
}

void Core::retireAllCode() {
    allRetired_ = true;
    yield();
}

void Core::forgetRetiredCode() {
    if (std::exchange(allRetired_, false))
        forgetAllCode();
    for (const Location& block : retired_) {
        interpreter_.forget(block);
        if (translator_)
            translator_->forget(block);
    }
    retired_.clear();
}

void Core::forgetAllCode() {
    interpreter_.forgetAll();
    if (translator_)
        translator_->forgetAll();
    codeMap_.clear();
    fastMap_.unguardStores();
    // The window would let stores slip past a watcher, as it would past code.
    for (const Region& region : system_.bus().regions())
        if (region.memory != nullptr && region.memory->watched(0, region.size))
            fastMap_.guardStores();
    if (debug_.watching())
        fastMap_.guardStores();
    retired_.clear();
}

} // namespace tonebench::engine
