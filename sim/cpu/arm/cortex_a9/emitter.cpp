#include "sim/cpu/arm/cortex_a9/emitter.h"

namespace tonebench::cortex_a9 {
namespace {

using arm::Flow;
using arm::Work;
using engine::helper;
using Unit = Context::Unit;

constexpr uint32_t kAlways = 0xe;
constexpr uint32_t kUnconditional = 0xf;
constexpr uint32_t kHostCallInArm = 0x123456;
constexpr uint32_t kHostCallInThumb = 0xab;

Unit unitOf(Work work) {
    switch (work) {
    case Work::Multiply: return Unit::Multiplier;
    case Work::Load:
    case Work::Store:
    case Work::StoreIndexed:
    case Work::Multiple: return Unit::Memory;
    case Work::FloatMove:
    case Work::FloatMovePair:
    case Work::Float:
    case Work::FloatMultiply:
    case Work::FloatMultiplyAdd:
    case Work::FloatDivide: return Unit::Fpu;
    default: return Unit::Alu;
    }
}

bool issuesAlone(Work work) {
    return work >= Work::Barrier;
}

/// Beyond the cycle in which it issues.
unsigned furtherCycles(const arm::Usage& usage) {
    switch (usage.work) {
    case Work::Multiply:
        return std::popcount(usage.regsWritten & ~arm::Usage::kFlags) > 1 ? timing::kLongMultiply
                                                                          : timing::kMultiply;
    case Work::Multiple: return (usage.words - 1) / timing::kWordsPerCycle;
    case Work::Barrier: return timing::kBarrier - 1;
    case Work::Flush: return timing::kMisprediction;
    case Work::System: return timing::kSystem - 1;
    default: return 0;
    }
}

/// Null for all but arithmetic. A move of FPSCR is the one kind of Work::Float with no operand.
const timing::FloatCost* floatCostOf(const arm::Usage& usage) {
    const size_t precision = usage.words == 2 ? 1 : 0;
    switch (usage.work) {
    case Work::Float: return usage.floatsRead != 0 ? &timing::kFloatAdd[precision] : nullptr;
    case Work::FloatMultiply: return &timing::kFloatMultiply[precision];
    case Work::FloatMultiplyAdd: return &timing::kFloatMultiplyAdd[precision];
    case Work::FloatDivide: return &timing::kFloatDivide[precision];
    default: return nullptr;
    }
}

void waitForMemory(engine::Builder& builder, uint32_t cycles) {
    builder.spend(cycles);
    builder.blame(Stall::WaitStates, cycles);
}

} // namespace

Emitter::Emitter(const Core& core, engine::Builder& builder, engine::Location location,
                 unsigned length)
    : arm::Emitter(builder, core.state().registers,
                   {location.pc, length, Context::unpack(location.context).thumb,
                    Context::unpack(location.context).itState, true}),
      core_(core), address_(location.pc), length_(length),
      before_(Context::unpack(location.context)) {}

void Emitter::describe(uint32_t word) {
    if (!before_.lineIsFetched)
        fetch(address_);
    if (lineOf(address_ + length_ - 1) != lineOf(address_))
        fetch(address_ + length_ - 1);
    if (word == 0 && address_ == lineOf(address_))
        call(helper<&Core::stopIfMemoryIsEmpty>);

    uint32_t condition = before_.itState != 0 ? before_.itState >> 4 : kAlways;
    word_ = word;
    if (!before_.thumb && word >> 28 != kUnconditional) {
        condition = word >> 28;
        word_ = kAlways << 28 | (word & lowMask(28));
    }
    const arm::Encoding* row = arm::decode(tablesOf(before_.thumb), word_);
    if (row == nullptr || row->name() != "bkpt")
        onlyIf(static_cast<arm::Cond>(condition));
    if (row == nullptr && isNeon())
        leaveThrough(helper<&Core::stopAsNotModelled>, true);
    else if (row == nullptr || (before_.fpuIsOff && word_ >> 28 == kAlways && isForFpu(word_) &&
                                row->name() != "fpu control"))
        undefined();
    else
        row->describe(*this, word_);
}

bool Emitter::isNeon() const {
    if ((word_ & 0xff000f10) == 0xee000b10) // Moves of its lanes.
        return true;
    if (before_.thumb)
        return (word_ & 0xef000000) == 0xef000000 || (word_ & 0xff100000) == 0xf9000000;
    return word_ >> 25 == 0xf2 >> 1 || (word_ & 0xff100000) == 0xf4000000;
}

// Memory.

void Emitter::fetch(uint32_t address) {
    const Mapping mapping = core_.mappingOf(address);
    const uint32_t physical = address + mapping.offset;
    engine::Builder& code = builder();
    if (!core_.isOn(sctlr::kInstructionCache) ||
        (core_.isOn(sctlr::kMmu) && mapping.kind != Mapping::Kind::Cached))
        return waitForMemory(code, core_.system().bus().find(physical)->waitStates->cost(
                                       timing::kLineBytes, Direction::Read));
    const Value mayMiss =
        code.wantsShortCuts()
            ? differs(code.getVolatile(core_.fetchHint(physical)), Level1Cache::tagOf(physical))
            : 1;
    code.stallIf(mayMiss, helper<&Core::fetch>, physical, mapping.isOuterCached);
}

void Emitter::count(const uint32_t& total, Value amount) {
    if (core_.state().performance.wantsDetail())
        builder().setVolatile(total, builder().getVolatile(total) + amount);
}

engine::Access Emitter::beginAccess(engine::Access access, Use use) {
    const Events& events = core_.state().history.events;
    if (std::exchange(hasAccessed_, true))
        access |= kInBurst;
    else
        count(use == Use::Read ? events.loads : events.stores);
    if (!core_.prepaysAccesses())
        return access;
    const uint32_t cost = uncachedCost(timing::kDdr, access, use);
    waitForMemory(builder(), cost);
    return engine::FastMap::withSurcharge(access,
                                          uncachedCost(timing::kOnChipRam, access, use) - cost);
}

Value Emitter::read(Value address, engine::Access access) {
    return builder().load(address, beginAccess(access, Use::Read));
}

void Emitter::write(Value address, engine::Access access, Value value) {
    builder().store(address, beginAccess(access, Use::Write), value);
}

// The pipeline.

Emitter::FloatStep Emitter::floatStep(const arm::Usage& usage) const {
    const unsigned backlog = before_.floatBacklog;
    const bool needsResult = backlog != 0 && bitIsSet(usage.floatsRead, before_.floatResult);
    if (const timing::FloatCost* cost = floatCostOf(usage)) {
        const unsigned done = needsResult ? backlog + cost->latency
                                          : std::max(backlog + cost->throughput, cost->latency);
        return {done - std::min(done, timing::kFloatBacklog), done};
    }
    const bool coreWaits = usage.work == Work::Float || (needsResult && usage.regsWritten != 0);
    return {coreWaits ? backlog : 0, backlog};
}

unsigned Emitter::cyclesFor(const arm::Usage& usage) const {
    const Unit unit = unitOf(usage.work);
    const bool depends = (usage.regsRead & before_.written) != 0;
    const bool pairs = before_.slotIsFree && !depends && !issuesAlone(usage.work) &&
                       (unit == Unit::Alu || unit != before_.unit);
    return (pairs ? 0 : 1) + (depends && before_.afterLoad ? timing::kLoadUse : 0) +
           furtherCycles(usage) + floatStep(usage).wait;
}

unsigned Emitter::refillFor(Flow flow) const {
    if (!core_.isOn(sctlr::kPredicts))
        return timing::kMisprediction;
    if (flow <= Flow::Call)
        return timing::kDirectJump;
    const bool returns = flow == Flow::Loaded ? bitIsSet(usage().addressRegs, arm::SP)
                                              : bitIsSet(usage().regsRead, arm::LR);
    return returns ? timing::kReturn : timing::kComputedJump;
}

uint64_t Emitter::contextAfter(const arm::Usage& usage, uint8_t itState) const {
    const unsigned cycles = usage.cycles.value_or(0);
    Context next = before_.drained();
    next.itState = itState;
    next.thumb = before_.thumb != usage.changesSet;
    // Each backlog that crosses a jump makes another copy of the code there, so only loops keep it.
    if (const unsigned backlog = floatStep(usage).backlog;
        backlog > cycles && usage.flow.value_or(Flow::Direct) == Flow::Direct) {
        next.floatBacklog = std::min(backlog - cycles, timing::kFloatBacklog);
        const bool isNew = floatCostOf(usage) != nullptr && usage.floatResult != arm::kNoReg;
        next.floatResult = isNew ? usage.floatResult : before_.floatResult;
    }
    if (usage.flow)
        return next.pack();

    next.lineIsFetched = nextPc() != lineOf(nextPc());
    next.slotIsFree = cycles != 0 && !issuesAlone(usage.work);
    next.afterLoad = unitOf(usage.work) == Unit::Memory && usage.regsWritten != 0;
    if (next.slotIsFree)
        next.unit = unitOf(usage.work);
    if (next.slotIsFree || next.afterLoad)
        next.written = usage.regsWritten;
    return next.pack();
}

void Emitter::resolveBranch(bool taken) {
    const Core::History& history = core_.state().history;
    count(history.events.branches);
    if (!core_.isOn(sctlr::kPredicts))
        return count(history.events.mispredictions, taken);

    const uint32_t index =
        (address_ >> 2 ^ address_ >> 12 ^ (address_ & 2) << 8) % timing::kBranchCounters;
    const uint32_t& word = history.branchCounters[index / 16];
    const unsigned lowest = 2 * (index % 16);
    engine::Builder& code = builder();
    const uint32_t mask = 3U << lowest;
    const auto train = [&] {
        const Value counters = code.getVolatile(word);
        const Value wrong = field(counters, lowest + 1, 1) ^ taken;
        code.setVolatile(word, counters + (taken ? 1U << lowest : -(1U << lowest)));
        code.stall(wrong * timing::kMisprediction);
        count(history.events.mispredictions, wrong);
    };
    code.stallAtMost(timing::kMisprediction, [&] {
        code.asideIf(differs(code.getVolatile(word) & mask, taken ? mask : 0), train);
    });
}

// Jumps and exceptions.

void Emitter::leaveIfSpecial(Value target) {
    const Value changesSet = differs(target & 1, before_.thumb);
    if (changesSet.isConstant() && changesSet.constant() == 0)
        return;
    builder().leaveIf(changesSet, [&] {
        Context next = before_.drained();
        next.thumb = !before_.thumb;
        builder().spend(refillFor(usage().flow.value_or(Flow::Register)));
        builder().jump(target & ~1U, next.pack());
    });
}

void Emitter::supervisorCall() {
    costs(Work::System);
    if (before_.thumb ? word_ % 256 == kHostCallInThumb : (word_ & lowMask(24)) == kHostCallInArm)
        call(helper<&Core::serveHostCall>);
    else
        leaveThrough(helper<&Core::supervisorCall>);
}

void Emitter::breakpoint(uint32_t /*number*/) {
    leaveThrough(helper<&Core::stopAtBreakpoint>);
}

void Emitter::hint(arm::Hint hint) {
    costs(Work::Alu);
    if (hint == arm::Hint::WaitForEvent || hint == arm::Hint::WaitForInterrupt)
        call(helper<&Core::sleep>, hint == arm::Hint::WaitForEvent);
    else if (hint == arm::Hint::SendEvent)
        call(helper<&Core::signalEvent>);
}

} // namespace tonebench::cortex_a9
