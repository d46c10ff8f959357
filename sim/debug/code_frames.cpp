#include "sim/debug/code_frames.h"

#include "sim/cpu/avr32/isa/instruction.h"
#include "sim/kernel/bits.h"

#include <bit>

namespace tonebench::debug {
namespace {

constexpr unsigned kFramePointer = 7;
constexpr size_t kMostInstructions = 20'000;

/// What one instruction does to the stack and to the flow.
struct Effect {
    enum class Frame : uint8_t { Same, PointerSet, PointerMoved, Restored, Unknown };

    uint32_t pushed = 0; ///< Bit n is register n.
    uint32_t popped = 0;
    int32_t grown = 0;
    Frame frame = Frame::Same;
    int32_t above = 0; ///< How far the frame pointer is set above the stack pointer, or moved up.
    std::optional<int32_t> jump{};
    bool leaves = false; ///< It does not lead to the next instruction.
    bool conditional = false;
    unsigned governs = 0; ///< Of an IT: how many instructions it makes conditional.
    bool isRete = false;
};
using Frame = Effect::Frame;

Effect popping(uint32_t list) {
    return {.popped = list, .leaves = bitIsSet(list, kPc)};
}

Effect jumping(int32_t distance, bool conditional) {
    return {.jump = distance, .leaves = true, .conditional = conditional};
}

/// Of any other write to a register.
Effect writing(uint32_t number) {
    return {.frame = number == kSp ? Frame::Unknown : Frame::Same, .leaves = number == kPc};
}

Effect moving(uint32_t to, uint32_t from) {
    if (to == kFramePointer && from == kSp)
        return {.frame = Frame::PointerSet};
    return to == kSp && from == kFramePointer ? Effect{.frame = Frame::Restored} : writing(to);
}

Effect avr32Effect(uint32_t word) {
    using avr32::Op;
    constexpr int32_t kAlways = 15;

    const avr32::Instruction instruction = avr32::decode(word);
    const auto& operand = instruction.operands;
    const bool toSp = operand[0] == avr32::kSp;
    const bool fromSp = operand[1] == avr32::kSp;
    const auto list = static_cast<uint32_t>(operand[2]);
    switch (instruction.op) {
    case Op::pushm: return {.pushed = avr32::expandList8(operand[0])};
    case Op::popm: return popping(avr32::expandList8(operand[0]));
    case Op::stm:
    case Op::stmts: return {.pushed = operand[0] != 0 && fromSp ? list : 0};
    case Op::ldm:
    case Op::ldmts: return popping(toSp && operand[1] != 0 ? list : list & 1U << kPc);
    case Op::stwPreDec: return {.pushed = toSp ? 1U << operand[1] : 0};
    case Op::stdPreDec: return {.pushed = toSp ? 3U << operand[1] : 0};
    case Op::ldwPostInc: return popping(fromSp ? 1U << operand[0] : 0);
    case Op::lddPostInc: return popping(fromSp ? 3U << operand[0] : 0);
    case Op::subSp: return {.grown = operand[0]};
    case Op::subImm21: return {.grown = toSp ? operand[1] : 0};
    case Op::movReg: return moving(operand[0], operand[1]);
    case Op::subReg:
    case Op::addReg:
    case Op::addShifted:
    case Op::ldwIndexed:
    case Op::ldwDispShort:
    case Op::ldwDisp: return writing(operand[0]);
    case Op::rjmp: return jumping(operand[0], false);
    case Op::brShort:
    case Op::brLong: return jumping(operand[1], operand[0] != kAlways);
    case Op::retCond: return {.leaves = true, .conditional = operand[0] != kAlways};
    case Op::rete: return {.leaves = true, .isRete = true};
    default: return {.leaves = instruction.op == Op::rets || instruction.op == Op::invalid};
    }
}

Effect narrowThumbEffect(uint32_t half) {
    const auto is = [half](uint32_t mask, uint32_t bits) { return (half & mask) == bits; };
    const auto low = static_cast<int32_t>(half & 0xff);
    const uint32_t destination = bitField(half, 7, 1) << 3 | bitField(half, 0, 3);
    if (is(0xfe00, 0xb400)) // push
        return {.pushed = low | bitField(half, 8, 1) << kLr};
    if (is(0xfe00, 0xbc00)) // pop
        return popping(low | bitField(half, 8, 1) << kPc);
    if (is(0xff00, 0xb000)) // add or sub sp, #n
        return {.grown = (bitIsSet(half, 7) ? 4 : -4) * (low & 0x7f)};
    if (is(0xff00, 0xaf00)) // add r7, sp, #n
        return {.frame = Frame::PointerSet, .above = 4 * low};
    if (is(0xff00, 0x3700)) // adds r7, #n
        return {.frame = Frame::PointerMoved, .above = low};
    if (is(0xff00, 0x4600)) // mov
        return moving(destination, bitField(half, 3, 4));
    if (is(0xff00, 0x4400)) // add
        return writing(destination);
    if (is(0xff00, 0xbf00) && !is(0xf, 0)) // it
        return {.governs = 4U - std::countr_zero(half)};
    if (is(0xf500, 0xb100)) // cbz, cbnz
        return jumping(4 + 2 * (bitField(half, 9, 1) << 5 | bitField(half, 3, 5)), true);
    if (is(0xf000, 0xd000) && !is(0x0e00, 0x0e00)) // b<cond>
        return jumping(4 + 2 * signExtend(half, 8), true);
    if (is(0xf800, 0xe000)) // b
        return jumping(4 + 2 * signExtend(half, 11), false);
    return {.leaves = is(0xff80, 0x4700)}; // bx
}

Effect wideThumbEffect(uint32_t word) {
    const auto is = [word](uint32_t mask, uint32_t bits) { return (word & mask) == bits; };
    const auto field = [word](unsigned at, unsigned width) { return bitField(word, at, width); };
    if (is(0xffff0000, 0xe92d0000)) // push
        return {.pushed = field(0, 16)};
    if (is(0xffff0000, 0xe8bd0000)) // pop
        return popping(field(0, 16));
    if (is(0xffff0fff, 0xf84d0d04)) // str Rt, [sp, #-4]!
        return {.pushed = 1U << field(12, 4)};
    if (is(0xffff0fff, 0xf85d0b04)) // ldr Rt, [sp], #4
        return popping(1U << field(12, 4));
    if (is(0xffbf0e00, 0xed2d0a00) || is(0xffbf0e00, 0xecbd0a00)) // vpush, vpop
        return {.grown = (bitIsSet(word, 24) ? 4 : -4) * static_cast<int32_t>(field(0, 8))};
    if (is(0xf84f8f00, 0xf00d0d00)) { // add or sub sp, sp, #n
        const uint32_t bits = field(26, 1) << 11 | field(12, 3) << 8 | field(0, 8);
        const auto size = static_cast<int32_t>(
            bitIsSet(word, 25) || bits < 256 ? bits : std::rotr(0x80 | (bits & 0x7f), bits >> 7));
        return {.grown = bitIsSet(word, 23) ? size : -size};
    }
    if (is(0xff0f0000, 0xeb0d0000)) // add or sub Rd, sp, Rm
        return {.frame = writing(field(8, 4)).frame};
    if (is(0xf800d000, 0xf0009000)) { // b
        const uint32_t upper = (field(13, 1) << 1 | field(11, 1)) ^ (bitIsSet(word, 26) ? 4 : 3);
        return jumping(4 + 2 * signExtend(upper << 21 | field(16, 10) << 11 | field(0, 11), 24),
                       false);
    }
    if (is(0xf800d000, 0xf0008000) && field(23, 3) != 7) { // b<cond>
        const uint32_t upper = field(26, 1) << 2 | field(11, 1) << 1 | field(13, 1);
        return jumping(4 + 2 * signExtend(upper << 17 | field(16, 6) << 11 | field(0, 11), 20),
                       true);
    }
    return {.leaves = is(0xfff0ffe0, 0xe8d0f000) || is(0xff70f000, 0xf850f000)}; // tbb, ldr pc
}

Effect unconditionalArmEffect(uint32_t word) {
    const auto is = [word](uint32_t mask, uint32_t bits) { return (word & mask) == bits; };
    const uint32_t destination = bitField(word, 12, 4);
    const auto constant = static_cast<int32_t>(std::rotr(word & 0xff, 2 * bitField(word, 8, 4)));
    if (is(0x0fff0000, 0x092d0000)) // push
        return {.pushed = word & 0xffff};
    if (is(0x0fbf0000, 0x08bd0000)) // pop
        return popping(word & 0xffff);
    if (is(0x0fff0fff, 0x052d0004)) // str Rt, [sp, #-4]!
        return {.pushed = 1U << destination};
    if (is(0x0fff0fff, 0x049d0004)) // ldr Rt, [sp], #4
        return popping(1U << destination);
    if (is(0x0fbf0e00, 0x0d2d0a00) || is(0x0fbf0e00, 0x0cbd0a00)) // vpush, vpop
        return {.grown = (bitIsSet(word, 24) ? 4 : -4) * static_cast<int32_t>(word & 0xff)};
    if (is(0x0ffff000, 0x024dd000) || is(0x0ffff000, 0x028dd000)) // sub or add sp, sp, #n
        return {.grown = bitIsSet(word, 22) ? constant : -constant};
    if (is(0x0f000000, 0x0a000000)) // b
        return jumping(8 + 4 * signExtend(word, 24), false);
    if (is(0x0ffffff0, 0x012fff10)) // bx
        return {.leaves = true};
    // Data processing, less the space of comparisons and others; and loads.
    const bool writes =
        (is(0x0c000000, 0) && !is(0x01800000, 0x01000000) && !is(0x02000090, 0x90)) ||
        is(0x0c100000, 0x04100000);
    return writes ? writing(destination) : Effect{};
}

Effect effectAt(const Program& program, uint32_t pc) {
    constexpr uint32_t kAlways = 14;
    const uint32_t word = program.wordAt(pc);
    if (program.architecture() == Architecture::Avr32)
        return avr32Effect(word);
    if (program.isThumb(pc))
        return program.lengthAt(pc) == 2 ? narrowThumbEffect(word >> 16) : wideThumbEffect(word);
    Effect effect = word >> 28 <= kAlways ? unconditionalArmEffect(word) : Effect{};
    effect.conditional = word >> 28 < kAlways;
    return effect;
}

/// Depths are bytes below the caller's stack pointer.
struct Layout {
    std::optional<uint32_t> depth = 0;
    std::optional<uint32_t> framePointerDepth;
    std::array<uint32_t, 16> savedAt{}; ///< Zero for one that is still in its register.
    unsigned governed = 0;

    /// `order` is XORed into register numbers: the AVR32 pushes r0 first, and ARM last.
    void apply(const Effect& effect, unsigned order) {
        if (effect.frame == Frame::Restored || effect.frame == Frame::Unknown)
            depth = effect.frame == Frame::Restored ? framePointerDepth : std::nullopt;
        if (effect.frame == Frame::PointerMoved && framePointerDepth)
            *framePointerDepth -= effect.above;
        if (!depth)
            return;
        if (effect.frame == Frame::PointerSet)
            framePointerDepth = *depth - effect.above;
        *depth += effect.grown;
        for (unsigned turn = 0; turn < 16; ++turn) {
            if (const unsigned number = turn ^ order; bitIsSet(effect.pushed, number)) {
                *depth += 4;
                savedAt[number] = savedAt[number] != 0 ? savedAt[number] : *depth;
            }
            if (const unsigned number = turn ^ order ^ 15; bitIsSet(effect.popped, number)) {
                savedAt[number] = savedAt[number] != *depth ? savedAt[number] : 0;
                *depth -= 4;
            }
        }
    }
};

struct Walk {
    std::map<uint32_t, Layout> layouts;
    Layout deepest; ///< At a jump that could not be followed.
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
        const Effect effect = effectAt(program, pc);
        const bool conditional = effect.conditional || layout.governed > 0;
        layout.governed = layout.governed > 0 ? layout.governed - 1 : effect.governs;
        walk.endsInRete |= effect.isRete;
        if (effect.jump)
            pending.emplace_back(pc + *effect.jump, layout);
        // A conditional pop belongs to a conditional return.
        if (!conditional)
            layout.apply(effect, program.architecture() == Architecture::Avr32 ? 0 : 15);
        if (conditional || !effect.leaves)
            pending.emplace_back(pc + program.lengthAt(pc), layout);
        if (layout.depth > walk.deepest.depth && effect.leaves)
            walk.deepest = layout;
    }
    return walk;
}

} // namespace

std::optional<Caller> unwindByCode(const Program& program, uint32_t inside,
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

    Caller caller{registers, walk.endsInRete};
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
