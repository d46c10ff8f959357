#include "sim/debug/avr32_frames.h"

#include "sim/cpu/avr32/isa/instruction.h"
#include "sim/kernel/bits.h"

namespace tonebench::debug {
namespace {

using avr32::Op;

constexpr unsigned kFramePointer = 7;
constexpr int32_t kAlways = 15;
constexpr size_t kMostInstructions = 20'000;

/// Depths are bytes below the caller's stack pointer.
struct Layout {
    std::optional<uint32_t> depth = 0;
    std::optional<uint32_t> framePointerDepth;
    std::array<uint32_t, 16> savedAt{}; ///< Zero for one that is still in its register.

    void push(uint32_t list) {
        for (unsigned number = 0; number < 16 && depth; ++number) {
            if (!bitIsSet(list, number))
                continue;
            *depth += 4;
            if (savedAt[number] == 0)
                savedAt[number] = *depth;
        }
    }
    void pop(uint32_t list) {
        for (unsigned number = 16; number-- > 0 && depth;) {
            if (!bitIsSet(list, number))
                continue;
            if (savedAt[number] == *depth)
                savedAt[number] = 0;
            *depth -= 4;
        }
    }
    void move(int32_t bytes) {
        if (depth)
            *depth += bytes;
    }

    void apply(const avr32::Instruction& instruction) {
        const auto& operand = instruction.operands;
        const bool toSp = operand[0] == avr32::kSp;
        const bool fromSp = operand[1] == avr32::kSp;
        switch (instruction.op) {
        case Op::pushm: return push(avr32::expandList8(operand[0]));
        case Op::popm: return pop(avr32::expandList8(operand[0]));
        case Op::stm:
        case Op::stmts: return push(operand[0] != 0 && fromSp ? operand[2] : 0);
        case Op::ldm:
        case Op::ldmts: return pop(toSp && operand[1] != 0 ? operand[2] : 0);
        case Op::stwPreDec: return push(toSp ? 1U << operand[1] : 0);
        case Op::stdPreDec: return push(toSp ? 3U << operand[1] : 0);
        case Op::ldwPostInc: return pop(fromSp ? 1U << operand[0] : 0);
        case Op::lddPostInc: return pop(fromSp ? 3U << operand[0] : 0);
        case Op::subSp: return move(operand[0]);
        case Op::subImm21: return move(toSp ? operand[1] : 0);
        case Op::movReg:
            if (operand[0] == kFramePointer && fromSp)
                framePointerDepth = depth;
            if (toSp)
                depth = operand[1] == kFramePointer ? framePointerDepth : std::nullopt;
            break;
        case Op::subReg:
        case Op::addReg:
            if (toSp)
                depth.reset();
            break;
        default: break;
        }
    }
};

struct Successors {
    bool next = true;
    std::optional<int32_t> jump{};
};

Successors successorsOf(const avr32::Instruction& instruction) {
    const auto& operand = instruction.operands;
    switch (instruction.op) {
    case Op::rjmp: return {false, operand[0]};
    case Op::brShort:
    case Op::brLong: return {operand[0] != kAlways, operand[1]};
    case Op::retCond: return {operand[0] != kAlways};
    case Op::rete:
    case Op::rets: return {false};
    case Op::popm: return {!bitIsSet(avr32::expandList8(operand[0]), kPc)};
    case Op::ldm: return {!bitIsSet(operand[2], kPc)};
    case Op::movReg:
    case Op::addReg:
    case Op::addShifted:
    case Op::ldwPostInc:
    case Op::ldwIndexed:
    case Op::ldwDispShort:
    case Op::ldwDisp: return {operand[0] != avr32::kPc};
    default: return {instruction.op != Op::invalid};
    }
}

struct Walk {
    std::map<uint32_t, Layout> layouts;
    Layout deepest;
    bool endsInRete = false;
};

Walk walkFrom(const Program& program, uint32_t start, uint32_t size) {
    Walk walk;
    std::vector<std::pair<uint32_t, Layout>> pending = {{start, {}}};
    while (!pending.empty() && walk.layouts.size() < kMostInstructions) {
        const uint32_t pc = pending.back().first;
        Layout layout = pending.back().second;
        pending.pop_back();
        if ((size != 0 && pc - start >= size) || !walk.layouts.emplace(pc, layout).second)
            continue;
        const avr32::Instruction instruction = avr32::decode(program.wordAt(pc));
        walk.endsInRete |= instruction.op == Op::rete;
        layout.apply(instruction);
        const Successors successors = successorsOf(instruction);
        if (!successors.next && layout.depth > walk.deepest.depth)
            walk.deepest = layout;
        if (successors.jump)
            pending.emplace_back(pc + *successors.jump, layout);
        if (successors.next)
            pending.emplace_back(pc + instruction.length, layout);
    }
    return walk;
}

} // namespace

std::optional<Avr32Caller> unwindAvr32(const Program& program, uint32_t inside,
                                       const GeneralRegisters& registers) {
    const Symbol* function = program.image().functionAt(program.linked(inside));
    if (function == nullptr)
        return std::nullopt;
    const uint32_t start = function->address + (inside - program.linked(inside));
    const Walk walk = walkFrom(program, start, function->size);
    // The cases of a `switch` are reached through a table, with the stack as it was at the jump.
    const auto reached = walk.layouts.find(registers[kPc]);
    const Layout& layout = reached != walk.layouts.end() ? reached->second : walk.deepest;
    if (!layout.depth && !layout.framePointerDepth)
        return std::nullopt;

    Avr32Caller caller{registers, walk.endsInRete};
    caller.registers[kSp] = layout.depth ? registers[kSp] + *layout.depth
                                         : registers[kFramePointer] + *layout.framePointerDepth;
    for (const unsigned number : {kFramePointer, kLr})
        if (layout.savedAt[number] != 0)
            caller.registers[number] =
                program.read(caller.registers[kSp] - layout.savedAt[number]).value_or(0);
    caller.registers[kPc] = caller.registers[kLr];
    return caller;
}

} // namespace tonebench::debug
