#include "sim/cpu/arm/common/emitter.h"

namespace tonebench::arm {
namespace {

uint8_t advanced(uint8_t itState) {
    return (itState & 7) == 0 ? 0 : (itState & 0xe0) | (itState << 1 & 0x1f);
}

} // namespace

Emitter::Emitter(engine::Builder& builder, const Registers& registers, const Place& place)
    : builder_(builder), registers_(registers), pc_(place.pc), length_(place.length),
      thumb_(place.thumb), pcValue_(place.pc + (place.thumb ? 4 : 8)), itState_(place.itState),
      nextItState_(advanced(place.itState)) {}

void Emitter::onlyIf(Cond condition) {
    if (condition < Cond::Always)
        predicate_ = holds(condition);
}

void Emitter::commit() {
    if (!predicate_)
        return;
    builder_.leaveIf(!*std::exchange(predicate_, std::nullopt), [this] {
        Usage skipped;
        skipped.work = Work::Skipped;
        skipped.cycles = cyclesFor(skipped);
        builder_.spend(*skipped.cycles);
        builder_.jump(nextPc(), contextAfter(skipped, nextItState_));
    });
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
    // A block goes on through any known jump but the one that closes a loop.
    if (target.isConstant() && (usage_.flow != Flow::Direct || target.constant() > pc_))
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
    commit();
    target_ = target;
    usage_.flow = flow;
}

void Emitter::exchange(Value target, Flow flow) {
    jump(target, flow);
    exchanges_ = true;
}

void Emitter::beginIt(uint32_t state) {
    costs(Work::IfThen);
    nextItState_ = state;
}

// Registers and flags.

void Emitter::set(const uint32_t& word, Value value) {
    builder_.set(word, predicate_ ? select(*predicate_, value, get(word)) : value);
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
    set(registers_.r[number], number == SP ? value & ~3U : value);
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

Value Emitter::single(Reg number) {
    usage_.floatsRead |= 1U << number % 32;
    return get(registers_.s[number % 32]);
}

void Emitter::setSingle(Reg number, Value value) {
    usage_.floatResult = number % 32;
    set(registers_.s[number % 32], value);
}

void Emitter::setSignAndZero(Value result) {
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
    builder_.store(address, access, value);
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
