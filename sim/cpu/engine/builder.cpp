#include "sim/cpu/engine/builder.h"

#include <span>
#include <stdexcept>

namespace tonebench::engine {
namespace {

bool commutes(Opcode opcode) {
    return opcode == Opcode::Add || opcode == Opcode::Mul || opcode == Opcode::And ||
           opcode == Opcode::Or || opcode == Opcode::Xor || opcode == Opcode::Equal ||
           opcode == Opcode::NotEqual;
}

} // namespace

Value combine(Opcode opcode, Value a, Value b) {
    if (a.isConstant() && b.isConstant())
        return evaluate(opcode, a.constant(), b.constant());
    if (a.isConstant() && commutes(opcode))
        std::swap(a, b);
    Builder& builder = a.isConstant() ? *b.builder_ : *a.builder_;
    if (const std::optional<Value> simpler = builder.simplify(opcode, a, b))
        return *simpler;
    return builder.compute({.opcode = opcode, .a = a.operand_, .b = b.operand_});
}

Value select(Value condition, Value ifTrue, Value ifFalse) {
    if (condition.isConstant())
        return condition.constant() != 0 ? ifTrue : ifFalse;
    Node node = condition.builder_->testing(Opcode::Select, condition);
    node.c = ifTrue.operand_;
    node.d = ifFalse.operand_;
    return condition.builder_->append(node);
}

Value carryOut(Value a, Value b, Value carryIn) {
    if (carryIn.isConstant())
        return carryIn.constant() != 0 ? !below(a, ~b) : below(~b, a);
    return carryIn.builder_->append(
        {.opcode = Opcode::Carry, .a = a.operand_, .b = b.operand_, .c = carryIn.operand_});
}

Builder::Builder(const void* stateBase, bool shortCuts)
    : stateBase_(stateBase), shortCuts_(shortCuts) {
    // Enough for most blocks, or most single instructions.
    program_.reserve(shortCuts ? 256 : 16);
    known_.reserve(32);
    values_.reserve(64);
}

Value Builder::compute(const Node& node) {
    // An older value would occupy a host register for too long.
    constexpr size_t kRecent = 16;

    for (const uint32_t index : std::span(values_).last(std::min(values_.size(), kRecent))) {
        const Node& other = program_[index];
        if (other.opcode == node.opcode && other.a == node.a && other.b == node.b)
            return {this, Operand{index, false}};
    }
    values_.push_back(program_.size());
    return append(node);
}

std::optional<Value> Builder::simplify(Opcode opcode, Value a, Value b) {
    if (opcode == Opcode::Xor) {
        // "Negative differs from overflow" after a subtraction is a signed comparison.
        const Node* sign = source(a.operand_, Opcode::ShiftRight);
        const Node* overflow = source(b.operand_, Opcode::SubOverflows);
        const Node* difference = sign != nullptr ? source(sign->a, Opcode::Sub) : nullptr;
        if (difference != nullptr && overflow != nullptr && sign->b == Operand{31} &&
            difference->a == overflow->a && difference->b == overflow->b)
            return less({this, overflow->a}, {this, overflow->b});
    }
    if (opcode == Opcode::Or)
        if (const std::optional<Value> merged = mergeComparisons(a, b))
            return merged;
    if (opcode == Opcode::And && b.operand_ == Operand{~0U})
        return a;
    if (opcode == Opcode::And && b.operand_ == Operand{1} &&
        isComparison(program_[a.operand_.number].opcode))
        return a;
    if (b.operand_ != Operand{0})
        return std::nullopt;

    switch (opcode) {
    case Opcode::Add:
    case Opcode::Sub:
    case Opcode::Or:
    case Opcode::Xor:
    case Opcode::ShiftLeft:
    case Opcode::ShiftRight:
    case Opcode::ShiftRightSigned:
    case Opcode::RotateRight: return a;
    case Opcode::NotBelow: return 1;
    case Opcode::And:
    case Opcode::Mul:
    case Opcode::Below:
    case Opcode::AddOverflows:
    case Opcode::SubOverflows: return 0;
    case Opcode::Equal:
        if (const Node node = program_[a.operand_.number]; isComparison(node.opcode))
            return compute({.opcode = opposite(node.opcode), .a = node.a, .b = node.b});
        if (const Node* difference = source(a.operand_, Opcode::Sub))
            return equal({this, difference->a}, {this, difference->b});
        return std::nullopt;
    default: return std::nullopt;
    }
}

/// "Equal or less" is one comparison, the other way round.
std::optional<Value> Builder::mergeComparisons(Value a, Value b) {
    const Node* same = source(a.operand_, Opcode::Equal);
    for (const Opcode order : {Opcode::Less, Opcode::Below})
        if (const Node* smaller = source(b.operand_, order);
            same != nullptr && smaller != nullptr && same->a == smaller->a && same->b == smaller->b)
            return combine(opposite(order), {this, same->b}, {this, same->a});
    return std::nullopt;
}

Value Builder::get(const uint32_t& word) {
    const uint32_t offset = offsetOf(word);
    for (const Known& known : known_)
        if (known.offset == offset)
            return known.value;
    known_.push_back({offset, append({.opcode = Opcode::Get, .immediate = offset})});
    return known_.back().value;
}

Value Builder::getVolatile(const uint32_t& word) {
    return append({.opcode = Opcode::Get, .isVolatile = true, .immediate = offsetOf(word)});
}

void Builder::setVolatile(const uint32_t& word, Value value, Value index) {
    append({.opcode = Opcode::Set,
            .isVolatile = true,
            .immediate = offsetOf(word),
            .a = value.operand_,
            .b = index.operand_});
}

void Builder::set(const uint32_t& word, Value value) {
    const uint32_t offset = offsetOf(word);
    for (const Known& known : known_)
        if (known.offset == offset && known.value.operand_ == value.operand_)
            return;
    assume(word, value);
    append({.opcode = Opcode::Set, .immediate = offset, .a = value.operand_});
}

void Builder::assume(const uint32_t& word, Value value) {
    const uint32_t offset = offsetOf(word);
    std::erase_if(known_, [offset](const Known& known) { return known.offset == offset; });
    known_.push_back({offset, value});
}

Value Builder::load(Value address, Access access) {
    return append({.opcode = Opcode::Load, .immediate = access, .a = address.operand_});
}

void Builder::store(Value address, Access access, Value value) {
    append(
        {.opcode = Opcode::Store, .immediate = access, .a = address.operand_, .b = value.operand_});
}

Value Builder::call(Helper helper, Value first, Value second, uint32_t constant) {
    known_.clear();
    return append({.opcode = Opcode::Call,
                   .immediate = constant,
                   .a = first.operand_,
                   .b = second.operand_,
                   .helper = helper});
}

void Builder::callIf(Value condition, Helper helper, Value first, Value second) {
    appendIf(Opcode::CallIf, condition, helper, first, second, 0);
}

Value Builder::floating(FloatOperation operation, const std::array<Value, 3>& operands, Value usual,
                        Helper helper, uint32_t constant) {
    return append({.opcode = Opcode::Float,
                   .operation = operation,
                   .immediate = constant,
                   .a = operands[0].operand_,
                   .b = operands[1].operand_,
                   .c = operands[2].operand_,
                   .d = usual.operand_,
                   .helper = helper});
}

void Builder::stall(Value cycles) {
    if (cycles.isConstant())
        spend(cycles.constant());
    else
        append({.opcode = Opcode::Stall, .a = cycles.operand_});
}

void Builder::spend(uint32_t cycles) {
    if (cycles != 0)
        append({.opcode = Opcode::Spend, .immediate = cycles});
}

void Builder::stallIf(Value condition, Helper helper, Value first, Value second,
                      uint32_t constant) {
    appendIf(Opcode::StallIf, condition, helper, first, second, constant);
}

void Builder::appendIf(Opcode opcode, Value condition, Helper helper, Value first, Value second,
                       uint32_t constant) {
    if (condition.operand_ == Operand{0})
        return;
    Node node = testing(opcode, condition);
    node.c = first.operand_;
    node.d = second.operand_;
    node.immediate = constant;
    node.helper = helper;
    append(node);
}

void Builder::jump(Value pc, uint64_t context) {
    append({.opcode = Opcode::Jump, .a = pc.operand_, .context = context});
}

void Builder::resume() {
    append({.opcode = Opcode::Resume});
}

void Builder::begin(Location location) {
    append({.opcode = Opcode::Begin, .immediate = location.pc, .context = location.context});
}

Value Builder::append(const Node& node) {
    if (program_.size() == kMostNodes)
        throw std::logic_error("an instruction's description is too long");
    program_.push_back(node);
    return {this, Operand{static_cast<uint32_t>(program_.size() - 1), false}};
}

const Node* Builder::source(Operand operand, Opcode opcode) const {
    if (operand.isConstant || program_[operand.number].opcode != opcode)
        return nullptr;
    return &program_[operand.number];
}

Node Builder::testing(Opcode opcode, Value condition) const {
    if (!condition.isConstant())
        if (const Node& node = program_[condition.operand_.number]; isComparison(node.opcode))
            return {.opcode = opcode, .test = node.opcode, .a = node.a, .b = node.b};
    return {.opcode = opcode, .test = Opcode::NotEqual, .a = condition.operand_};
}

uint32_t Builder::offsetOf(const uint32_t& word) const {
    return reinterpret_cast<uintptr_t>(&word) - reinterpret_cast<uintptr_t>(stateBase_);
}

} // namespace tonebench::engine
