#include "sim/cpu/arm/common/emitter.h"

namespace tonebench::arm {

Emitter::Emitter(engine::Builder& builder, const Registers& registers, const Place& place)
    : builder_(builder), registers_(registers), pc_(place.pc), length_(place.length),
      thumb_(place.thumb), isApplicationProfile_(place.isApplicationProfile),
      pcValue_(place.pc + (place.thumb ? 4 : 8)), itState_(place.itState),
      nextItState_(advanceIt(place.itState)) {}

void Emitter::onlyIf(Cond condition) {
    if (condition >= Cond::Always)
        return;
    predicate_ = holds(condition);
    usage_.regsRead |= Usage::kFlags;
}

void Emitter::commit(bool forJump) {
    if (!predicate_)
        return;
    builder_.leaveIf(!*std::exchange(predicate_, std::nullopt), [&] {
        if (forJump)
            resolveBranch(false);
        Usage skipped;
        skipped.work = Work::Skipped;
        skipped.cycles = cyclesFor(skipped);
        builder_.spend(*skipped.cycles);
        builder_.jump(nextPc(), contextAfter(skipped, nextItState_));
    });
    if (forJump)
        resolveBranch(true);
}

std::optional<engine::Location> Emitter::finish() {
    if (finished_)
        return std::nullopt;
    charge();
    if (!usage_.flow)
        return engine::Location{contextAfter(usage_, nextItState_), nextPc()};

    if (exchanges_)
        leaveIfSpecial(target_);
    const Value target = usage_.flow <= Flow::Call ? target_ : target_ & ~1U;
    const unsigned refill = refillFor(*usage_.flow);
    builder_.spend(refill);
    usage_.cycles = usage_.cycles.value_or(0) + refill;
    const uint64_t context = contextAfter(usage_, 0);
    // A block goes on through any known jump but the one that closes another block's loop.
    if (target.isConstant() && (usage_.flow != Flow::Direct || target.constant() > pc_ ||
                                builder_.loopsTo(target.constant())))
        return engine::Location{context, target.constant()};
    builder_.jump(target, context);
    return std::nullopt;
}

void Emitter::endPath() {
    if (const std::optional<engine::Location> next = finish())
        builder_.jump(next->pc, next->context);
}

void Emitter::finishIf(Value condition, const std::function<void()>& body) {
    commit();
    const Usage before = usage_;
    const bool exchanged = exchanges_;
    builder_.leaveIf(condition, [&] {
        body();
        endPath();
    });
    usage_ = before;
    exchanges_ = exchanged;
    finished_ = false;
}

void Emitter::leaveThrough(engine::Helper helper, Value first, Value second) {
    call(helper, first, second);
    builder_.resume();
    finished_ = true;
}

void Emitter::jump(Value target, Flow flow) {
    commit(true);
    target_ = target;
    usage_.flow = flow;
}

void Emitter::exchange(Value target, Flow flow) {
    jump(target, flow);
    exchanges_ = true;
}

void Emitter::callOtherSet(uint32_t target) {
    jump(target, Flow::Call);
    usage_.changesSet = true;
    link();
}

void Emitter::branchIf(Value condition, uint32_t target) {
    usage_.regsRead &= ~Usage::kFlags; // A branch is under way before they are known.
    const auto resolve = [&](bool taken) {
        resolveBranch(taken);
        if (taken)
            jump(target, Flow::Direct);
    };
    const bool loops = builder_.loopsTo(target);
    finishIf(loops ? !condition : condition, [&] { resolve(!loops); });
    resolve(loops);
}

void Emitter::branch(uint32_t target) {
    if (const std::optional<Value> condition = std::exchange(predicate_, std::nullopt))
        branchIf(*condition, target);
    else
        jump(target, Flow::Direct);
}

void Emitter::beginIt(uint32_t state) {
    costs(Work::IfThen);
    nextItState_ = state;
}

// Registers and flags.

void Emitter::set(const uint32_t& word, Value value) {
    builder_.set(word, predicate_ ? select(*predicate_, value, get(word)) : value);
}

Value Emitter::reg(Reg number) {
    if (number == PC)
        return pcValue_;
    usage_.regsRead |= 1U << number;
    return get(registers_.r[number]);
}

Value Emitter::addressReg(Reg number) {
    usage_.addressRegs |= 1U << number;
    return number == PC ? pcValue_ & ~3U : reg(number);
}

void Emitter::setReg(Reg number, Value value) {
    if (number == PC) {
        jump(value, Flow::Register);
        exchanges_ = !thumb_;
        return;
    }
    usage_.result = number;
    usage_.regsWritten |= 1U << number;
    set(registers_.r[number], number == SP && !isApplicationProfile_ ? value & ~3U : value);
}

void Emitter::setLoaded(Reg number, Value value) {
    if (number == PC)
        exchange(value, Flow::Loaded);
    else
        setReg(number, value);
}

void Emitter::writeBack(Reg number, Value value) {
    usage_.writesBack = true;
    if (number != PC)
        set(registers_.r[number], value);
}

const uint32_t& Emitter::floatWord(Reg number) const {
    return isApplicationProfile_ ? static_cast<const WideRegisters&>(registers_).floatWord(number)
                                 : registers_.s[number % 32];
}

Value Emitter::single(Reg number) {
    usage_.floatsRead |= 1U << number % 32;
    return get(floatWord(number));
}

void Emitter::setSingle(Reg number, Value value) {
    usage_.floatResult = number % 32;
    set(floatWord(number), value);
}

Value Emitter::carry() {
    usage_.regsRead |= Usage::kFlags;
    return get(registers_.carry);
}

void Emitter::setSignAndZero(Value result) {
    usage_.regsWritten |= Usage::kFlags;
    set(registers_.negative, result);
    set(registers_.nonZero, result);
}

Value Emitter::holds(Cond condition) {
    switch (condition) {
    case Cond::Eq: return !get(registers_.nonZero);
    case Cond::Cs: return carry();
    case Cond::Mi: return less(get(registers_.negative), 0);
    case Cond::Vs: return get(registers_.overflow);
    case Cond::Ls: return holds(Cond::Eq) | !carry();
    case Cond::Lt: return get(registers_.negative) >> 31 ^ get(registers_.overflow);
    case Cond::Le: return holds(Cond::Eq) | holds(Cond::Lt);
    case Cond::Always: return 1;
    default: return !holds(static_cast<Cond>(static_cast<unsigned>(condition) ^ 1));
    }
}

// Time, memory and helpers.

void Emitter::costs(Work work, unsigned words) {
    if (work > Work::FloatMove)
        commit();
    usage_.work = work;
    usage_.words = words;
    charge();
}

void Emitter::charge() {
    if (usage_.cycles)
        return;
    usage_.cycles = cyclesFor(usage_);
    builder_.spend(*usage_.cycles);
}

Value Emitter::load(Value address, engine::Access access) {
    commit();
    return read(address, access);
}

void Emitter::store(Value address, engine::Access access, Value value) {
    commit();
    write(address, access, value);
}

Value Emitter::call(engine::Helper helper, Value first, Value second, uint32_t constant) {
    commit();
    return builder_.call(helper, first, second, constant);
}

Value Emitter::floating(engine::FloatOperation operation, const std::array<Value, 3>& operands,
                        bool hostMayDoIt, engine::Helper helper, uint32_t constant) {
    commit();
    const Value usual = hostMayDoIt ? getVolatile(registers_.floatIsUsual) : 0;
    return builder_.floating(operation, operands, usual, helper, constant);
}

} // namespace tonebench::arm
