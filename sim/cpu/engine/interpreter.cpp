#include "sim/cpu/engine/interpreter.h"

#include "sim/cpu/engine/core.h"

#include <utility>

namespace tonebench::engine {
namespace {

constexpr size_t kMostPrograms = 50'000;

} // namespace

void Interpreter::step() {
    execute(programAt(core_.progress().location));
    ++core_.progress().instructions;
}

void Interpreter::run() {
    while (core_.progress().budget > 0)
        step();
}

void Interpreter::forget(Location block) {
    recent_[Location::Hash()(block) % recent_.size()] = nullptr;
    programs_.erase(block);
}

void Interpreter::forgetAll() {
    recent_.fill(nullptr);
    programs_.clear();
}

const Program& Interpreter::programAt(Location location) {
    const Programs::value_type*& recent = recent_[Location::Hash()(location) % recent_.size()];
    if (recent == nullptr || recent->first != location) {
        auto found = programs_.find(location);
        if (found == programs_.end()) {
            if (programs_.size() == kMostPrograms)
                forgetAll();
            found = programs_.emplace(location, core_.describeBlock(location, 1)).first;
            found->second.shrink_to_fit();
        }
        recent = &*found;
    }
    return recent->second;
}

void Interpreter::execute(const Program& program) {
    Progress& progress = core_.progress();
    const auto value = [this](Operand operand) {
        return operand.isConstant ? operand.number : results_[operand.number];
    };
    const auto stateWord = [&progress](uint32_t offset) -> uint32_t& {
        return *reinterpret_cast<uint32_t*>(reinterpret_cast<char*>(&progress) +
                                            static_cast<int32_t>(offset));
    };

    for (size_t index = 1;; ++index) { // The first is a Begin.
        const Node& node = program[index];
        const uint32_t a = value(node.a);
        const uint32_t b = value(node.b);
        uint32_t& result = results_[index];
        switch (node.opcode) {
        case Opcode::Select:
            result = value(evaluate(node.test, a, b) != 0 ? node.c : node.d);
            break;
        case Opcode::Carry: result = (uint64_t{a} + b + value(node.c)) >> 32; break;
        case Opcode::Get: result = stateWord(node.immediate); break;
        case Opcode::Set: stateWord(node.immediate + 4 * b) = a; break;
        case Opcode::Float: core_.addend() = value(node.c); [[fallthrough]];
        case Opcode::Load:
        case Opcode::Store:
        case Opcode::Call:
            result = Core::helperOf(node)(core_, a, b, node.immediate);
            if (core_.takeAbandonment())
                return;
            break;
        case Opcode::StallIf:
        case Opcode::CallIf:
            if (evaluate(node.test, a, b) != 0)
                node.helper(core_, value(node.c), value(node.d), node.immediate);
            if (core_.takeAbandonment())
                return;
            break;
        case Opcode::Stall: progress.budget -= a; break;
        case Opcode::Spend: progress.budget -= node.immediate; break;
        case Opcode::Bound:
        case Opcode::Begin: break;
        case Opcode::If:
        case Opcode::Aside:
            if (evaluate(node.test, a, b) == 0)
                index = node.immediate - 1;
            break;
        case Opcode::Jump: progress.location = {node.context, a}; return;
        case Opcode::Resume: return;
        default: result = evaluate(node.opcode, a, b);
        }
    }
}

} // namespace tonebench::engine
