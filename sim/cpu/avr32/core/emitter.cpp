#include "sim/cpu/avr32/core/emitter.h"

namespace tonebench::avr32 {

using engine::helper;

Emitter::Emitter(Core& core, engine::Builder& builder, engine::Location location)
    : core_(core), registers_(core.state().registers), builder_(builder), pc_(location.pc),
      pipeline_(Pipeline::unpack(location.context)) {}

void Emitter::fetchHalfword(const Translation& where) {
    if (!pipeline_.fetched) {
        const uint32_t& newest = core_.state().memory.instructions.newest(where.physical);
        const Value misses =
            where.cached ? differs(builder_.getVolatile(newest), Cache::cleanTag(where.physical))
                         : 1;
        builder_.stallIf(misses, helper<&Core::fetch>, where.physical, where.cached);
    }
    length_ += 2;
    pipeline_.fetched =
        nextPc() % (where.cached ? timing::kCacheLineBytes : timing::kUncachedFetch) != 0;
}

std::optional<engine::Location> Emitter::finish() {
    if (finished_)
        return std::nullopt;
    if (cost_.multiplier != 0)
        pipeline_.multiplierFree = pipeline_.now + cost_.multiplier;
    if (newPc_) {
        takeComputed(*newPc_);
        return std::nullopt;
    }
    spend(cost_.issue);
    pipeline_.followsWork = !isBranch_;
    return engine::Location{pipeline_.pack(), nextPc()};
}

// Time.

void Emitter::costs(timing::Cost cost) {
    cost_ = cost;
    if (cost.multiplier != 0)
        waitUntil(pipeline_.multiplierFree);
}

void Emitter::spend(unsigned cycles) {
    builder_.spend(cycles);
    pipeline_.now += cycles;
}

void Emitter::waitUntil(unsigned time) {
    // Nothing else keeps a result back for so long.
    if (time > pipeline_.now + timing::kMacDouble.latency)
        builder_.blame(Stall::Division, time - pipeline_.now);
    if (time > pipeline_.now)
        spend(time - pipeline_.now);
}

// Registers.

Value Emitter::reg(Mode bank, Reg number, unsigned late) {
    if (number == PC)
        return pc_;
    waitUntil(std::max(pipeline_.ready[number], late) - late);
    return get(registers_.of(bank, number));
}

void Emitter::write(Mode bank, Reg number, Value value, unsigned latency) {
    if (number == PC) {
        newPc_ = value;
        newPcReady_ = pipeline_.now + latency;
        return;
    }
    // Results reach a register in program order.
    waitUntil(std::max(pipeline_.ready[number], latency) - latency);
    pipeline_.ready[number] = pipeline_.now + latency;
    set(registers_.of(bank, number), value);
}

void Emitter::setPair(Reg low, const Wide& value) {
    setReg(low, value.low);
    setReg(upperOf(low), value.high);
}

// Flags.

Value Emitter::holds(Cond condition) {
    const auto signedLess = [this] { return negative() ^ overflow(); };
    switch (condition) {
    case Cond::Eq: return zero();
    case Cond::Ne: return !zero();
    case Cond::Hs: return !carry();
    case Cond::Lo: return carry();
    case Cond::Ge: return !signedLess();
    case Cond::Lt: return signedLess();
    case Cond::Mi: return negative();
    case Cond::Pl: return !negative();
    case Cond::Ls: return carry() | zero();
    case Cond::Gt: return !holds(Cond::Le);
    case Cond::Le: return zero() | signedLess();
    case Cond::Hi: return !holds(Cond::Ls);
    case Cond::Vs: return overflow();
    case Cond::Vc: return !overflow();
    case Cond::Qs: return get(registers_.saturated);
    default: return 1;
    }
}

Value Emitter::statusBit(unsigned position) {
    switch (position) {
    case sr::kCarry: return carry();
    case sr::kZero: return zero();
    case sr::kNegative: return negative();
    case sr::kOverflow: return overflow();
    case sr::kSaturated: return get(registers_.saturated);
    default: return field(get(registers_.otherStatus), position, 1);
    }
}

void Emitter::setStatusBit(unsigned position, Value truth) {
    switch (position) {
    case sr::kCarry: setCarry(truth); break;
    case sr::kZero: setZeroFrom(truth ^ 1); break;
    case sr::kNegative: setNegativeFrom(truth << 31); break;
    case sr::kOverflow: setOverflow(truth); break;
    case sr::kSaturated: set(registers_.saturated, truth); break;
    default:
        if (bitIsSet(sr::kImplemented, position))
            set(registers_.otherStatus, withField(get(registers_.otherStatus), position, 1, truth));
    }
}

void Emitter::setSignAndZeroFrom(Value result) {
    setNegativeFrom(result);
    setZeroFrom(result);
}

void Emitter::testResult(Value result) {
    setSignAndZeroFrom(result);
    setCarry(0);
    setOverflow(0);
}

// Flow of control.

void Emitter::finishIf(Value condition, const std::function<void()>& body) {
    if (condition.isConstant()) {
        if (condition.constant() != 0) {
            body();
            endPath();
        }
        return;
    }
    const Pipeline before = pipeline_;
    builder_.leaveIf(condition, [&] {
        body();
        endPath();
    });
    pipeline_ = before;
    newPc_.reset();
    returns_ = finished_ = false;
}

void Emitter::endPath() {
    if (const std::optional<engine::Location> next = finish())
        builder_.jump(next->pc, next->context);
    finished_ = true;
}

void Emitter::branchIf(Cond condition, uint32_t target) {
    isBranch_ = true;
    finishIf(holds(condition), [&] {
        takeDirect(target, pipeline_.followsWork ? timing::kFoldedBranch : timing::kPredictedJump);
    });
    if (finished_)
        return;
    // Not taken: there is nothing to learn if the branch is unknown or its counter is at zero.
    const Value entry = builder_.getVolatile(core_.state().branchTargets.entryOf(pc_));
    builder_.stallAtMost(timing::kUnpredictedJump, [&] {
        builder_.stallIf(
            below(entry - (BranchTargets::tagOf(pc_) + 1), BranchTargets::kAlwaysTaken),
            helper<&Core::trainBranch>, pc_, false, timing::kUnpredictedJump - cost_.issue);
    });
}

void Emitter::callDirect(uint32_t target) {
    link();
    takeDirect(target, timing::kPredictedJump);
}

void Emitter::takeDirect(uint32_t target, unsigned predictedCycles) {
    const Value entry = builder_.getVolatile(core_.state().branchTargets.entryOf(pc_));
    builder_.stallIf(differs(entry, BranchTargets::tagOf(pc_) | BranchTargets::kAlwaysTaken),
                     helper<&Core::trainBranch>, pc_, true,
                     timing::kUnpredictedJump - predictedCycles);
    spend(predictedCycles);
    jump(target);
}

void Emitter::takeComputed(Value target) {
    if (!returns_) {
        waitUntil(newPcReady_ - 1);
        spend(timing::kUnpredictedJump);
        jump(target);
        return;
    }
    const auto& stack = core_.state().history.returnStack;
    builder_.stallIf(differs(get(stack.front()), target), helper<&Core::mispredict>,
                     timing::kUnpredictedJump - timing::kPredictedJump);
    for (size_t depth = 0; depth < stack.size(); ++depth)
        set(stack[depth], depth + 1 < stack.size() ? get(stack[depth + 1]) : 0);
    spend(timing::kPredictedJump);
    jump(target);
}

void Emitter::link() {
    setRegEarly(LR, nextPc());
    const auto& stack = core_.state().history.returnStack;
    for (size_t depth = stack.size(); depth-- > 0;)
        set(stack[depth], depth > 0 ? get(stack[depth - 1]) : nextPc());
}

void Emitter::forgetReturns() {
    for (const uint32_t& entry : core_.state().history.returnStack)
        set(entry, 0);
}

void Emitter::jump(Value target) {
    pipeline_.followsWork = pipeline_.fetched = false;
    builder_.jump(target, pipeline_.pack());
    finished_ = true;
}

void Emitter::raise(Exception exception, uint32_t address) {
    leaveThrough<&Core::raise>(static_cast<uint32_t>(exception), address);
}

bool Emitter::requirePrivilege() {
    if (mode() == Mode::Application)
        raise(Exception::PrivilegeViolation);
    return !finished_;
}

} // namespace tonebench::avr32
