#include "sim/cpu/engine/profile_unit.h"

#include "sim/cpu/engine/core.h"

namespace tonebench::engine {
namespace {

/// What the description of an instruction has shown, as the constant of the call ahead of it.
struct Facts {
    uint8_t length : 7;
    uint8_t divides : 1;
    std::array<uint8_t, std::tuple_size_v<StallCycles>> stalls;
};

bool divides(const Node& node) {
    return node.opcode == Opcode::DivSigned || node.opcode == Opcode::DivUnsigned ||
           (node.opcode == Opcode::Float && (node.operation == FloatOperation::Div ||
                                             node.operation == FloatOperation::SquareRoot));
}

} // namespace

ProfileUnit::ProfileUnit(Core& core, SavedState& savedState) : core_(core) {
    savedState.add("running handlers", bytesOf(handlers_));
    savedState.afterRestore([this] {
        isOpen_ = beginsHandler_ = false;
        markTime();
    });
}

void ProfileUnit::setSink(ProfileSink* sink) {
    if (on())
        settle();
    if (on() != (sink != nullptr)) {
        core_.retireAllCode();
        beginsHandler_ = false;
    }
    sink_ = sink;
    markTime();
}

std::span<const InterruptSource> ProfileUnit::handlers() const {
    return std::span(handlers_).first(
        std::min<size_t>(core_.progress_.handlerDepth, handlers_.size()));
}

ProfilePort::Place ProfileUnit::threadPlace() const {
    return core_.progress_.handlerDepth == 1 ? core_.threadPlace() : Place{};
}

bool ProfileUnit::asleep() const {
    return core_.progress_.asleep;
}

bool ProfileUnit::idling() const {
    return core_.idle_.idling();
}

bool ProfileUnit::hasAccessed(const Peripheral& peripheral) const {
    return std::find(accessed_.begin(), accessed_.end(), &peripheral) != accessed_.end();
}

void ProfileUnit::remember(const Peripheral& peripheral) {
    if (!hasAccessed(peripheral))
        accessed_.push_back(&peripheral);
}

void ProfileUnit::beginDescription(Builder& builder) {
    describedCall_ = builder.size();
    describedBytes_ = 0;
    builder.call(beginInstruction);
}

void ProfileUnit::endDescription(Builder& builder) const {
    const std::span<Node> nodes = builder.nodesFrom(describedCall_);
    Facts facts{};
    facts.length = describedBytes_;
    facts.divides = std::any_of(nodes.begin(), nodes.end(), divides) ? 1 : 0;
    const StallCycles stalls = builder.takeBlame();
    for (size_t kind = 0; kind < stalls.size(); ++kind)
        facts.stalls[kind] = std::min<uint32_t>(stalls[kind], UINT8_MAX);
    nodes.front().immediate = std::bit_cast<uint32_t>(facts);
}

uint32_t ProfileUnit::beginInstruction(Core& core, uint32_t, uint32_t, uint32_t packedFacts) {
    ProfileUnit& unit = core.profile_;
    if (!unit.on())
        return 0;
    unit.settle();
    const auto facts = std::bit_cast<Facts>(packedFacts);
    const Stance stance = core.stance();
    const uint32_t depth = core.progress_.handlerDepth;
    Executed& next = unit.open_;
    next.pc = core.pc();
    next.length = facts.length;
    next.stalls = {facts.stalls[0], facts.stalls[1], facts.stalls[2]};
    next.stackPointer = stance.stackPointer;
    next.link = stance.link;
    next.masked = stance.masked;
    next.handlerDepth = depth;
    next.handler = unit.handlers_[(depth - 1) % unit.handlers_.size()];
    next.beginsHandler = std::exchange(unit.beginsHandler_, false);
    unit.divides_ = facts.divides != 0;
    unit.isOpen_ = true;
    return 0;
}

void ProfileUnit::settle() {
    const Cycles cycles = core_.cycles() - settled_;
    settled_ += cycles;
    if (std::exchange(isOpen_, false)) {
        open_.cycles = cycles;
        // Not every path through an instruction spends what its description blamed.
        auto& [division, misses, waits] = open_.stalls;
        misses = std::min(misses, open_.cycles);
        waits = std::min(waits, open_.cycles - misses);
        division = std::min(divides_ ? open_.cycles : division, open_.cycles - misses - waits);
        sink_->executed(open_);
    } else if (cycles != 0) {
        const Cycles asleep = core_.progress_.sleepCycles - settledSleep_;
        settledSleep_ += asleep;
        sink_->passed(asleep, cycles - asleep);
    }
}

void ProfileUnit::reachLoopHead() {
    settle();
    const CpuCounters before = core_.counters();
    core_.idle_.reachHead();
    const CpuCounters after = core_.counters();
    const Cycles skipped = after.cycles - before.cycles;
    const Cycles turn = after.idleCycles - before.idleCycles - skipped;
    if (turn == 0)
        return;
    sink_->idled(turn);
    if (const uint64_t turns = skipped / turn; turns != 0)
        sink_->repeated((after.instructions - before.instructions) / turns, turn, turns);
    settled_ = after.cycles;
}

void ProfileUnit::markTime() {
    settled_ = core_.cycles();
    settledSleep_ = core_.progress_.sleepCycles;
}

} // namespace tonebench::engine
