// The instructions of the A profile that reach modes, exceptions and coprocessors.

#include "sim/cpu/arm/common/instructions/behaviours.h"
#include "sim/cpu/arm/cortex_a9/emitter.h"

namespace tonebench::cortex_a9 {
namespace {

using arm::Encoding;
using arm::LR;
using arm::PC;
using arm::Reg;
using arm::SP;
using arm::Work;
using engine::helper;
using E = arm::Emitter&;
using Imm = uint32_t;

Emitter& own(E e) {
    return static_cast<Emitter&>(e);
}

void hint(E e, arm::Hint which) {
    e.hint(which);
}

void notModelled(E e) {
    own(e).leaveThrough(helper<&Core::stopAsNotModelled>, false);
}

void setEndianness(E e, bool big) {
    if (big)
        notModelled(e);
}

void leaveIfContextIsStale(E e) {
    e.finishIf(e.call(helper<&Core::contextIsStale>),
               [&] { own(e).leaveThrough(helper<&Core::goOnInNewContext>); });
}

void readStatus(E e, bool saved, Reg d) {
    e.costs(Work::System);
    e.setReg(d, e.call(helper<&Core::readStatus>, saved));
}

void writeStatus(E e, bool saved, Imm fields, Value value) {
    e.costs(Work::System);
    e.call(helper<&Core::writeStatus>, value, fields, saved);
    if (!saved && fields % 2 == 1)
        leaveIfContextIsStale(e);
}

/// `effect` is 2 to unmask and 3 to mask.
void changeState(E e, Imm effect, bool changesMode, Imm masks, Imm mode) {
    e.costs(Work::System);
    e.call(helper<&Core::changeState>, effect == 3 ? masks << 6 : 0, effect == 2 ? masks << 6 : 0,
           changesMode ? mode : 0);
    if (changesMode)
        leaveIfContextIsStale(e);
}

void returnThroughAlu(E e, Imm opcode, Reg n, const arm::Shifted& operand) {
    if (opcode >> 2 == 2) // A test has no result.
        return e.undefined();
    own(e).leaveThrough(helper<&Core::returnFromException>,
                        aluResult(e, arm::aluOfArmOpcode(opcode), n, operand));
}

/// The lowest of `words` words that an LDM or STM with these bits would reach.
Value lowestOf(Value base, bool before, bool up, unsigned words) {
    return base + ((up ? 0 : -4 * words) + (before == up ? 4 : 0));
}

Value stepped(Value base, bool up, unsigned words) {
    return base + (up ? 4 * words : -4 * words);
}

/// With PC among those loaded it returns from an exception. Otherwise they are User mode's.
void transferWithCaret(E e, bool before, bool up, bool writeBack, bool loads, Reg b, Imm list) {
    const unsigned words = std::popcount(list);
    if (words == 0)
        return e.undefined();
    const Value base = e.addressReg(b);
    e.costs(Work::Multiple, words);
    std::array<Value, 16> loaded;
    Value address = lowestOf(base, before, up, words);
    for (Imm rest = list; rest != 0; rest &= rest - 1, address = address + 4) {
        const Reg number = std::countr_zero(rest);
        if (loads)
            loaded[number] = e.load(address, 4);
        else
            e.store(address, 4,
                    number == PC ? e.reg(PC)
                                 : e.call(helper<&Core::readBanked>, number, Imm{cpsr::kUser}));
    }
    if (writeBack)
        e.writeBack(b, stepped(base, up, words));
    const bool returns = loads && bitIsSet(list, PC);
    for (Reg number = 0; loads && number < PC; ++number) {
        if (bitIsSet(list, number) && returns)
            e.setReg(number, loaded[number]);
        else if (bitIsSet(list, number))
            e.call(helper<&Core::writeBanked>, number, loaded[number], cpsr::kUser);
    }
    if (returns)
        own(e).leaveThrough(helper<&Core::returnFromException>, loaded[PC]);
}

void storeReturnState(E e, bool before, bool up, bool writeBack, Imm mode) {
    e.costs(Work::Multiple, 2);
    const Value base = e.call(helper<&Core::readBanked>, SP, mode);
    const Value address = lowestOf(base, before, up, 2);
    e.store(address, 4, e.reg(LR));
    e.store(address + 4, 4, e.call(helper<&Core::readStatus>, true));
    if (writeBack)
        e.call(helper<&Core::writeBanked>, SP, stepped(base, up, 2), mode);
}

void returnFromMemory(E e, bool before, bool up, bool writeBack, Reg b) {
    const Value base = e.addressReg(b);
    e.costs(Work::Multiple, 2);
    const Value address = lowestOf(base, before, up, 2);
    const Value target = e.load(address, 4);
    const Value status = e.load(address + 4, 4);
    if (writeBack)
        e.writeBack(b, stepped(base, up, 2));
    own(e).leaveThrough(helper<&Core::returnTo>, target, status);
}

void swapWithMemory(E e, bool isByte, Reg b, Reg t, Reg u) {
    if (!own(e).core().isOn(sctlr::kSwap))
        return e.undefined();
    const Value address = e.addressReg(b);
    e.costs(Work::Multiple, 2);
    const Value before = e.load(address, isByte ? 1 : 4);
    e.store(address, isByte ? 1 : 4, e.reg(u));
    e.setReg(t, before);
}

void moveControl(E e, engine::Helper read, engine::Helper write, bool toCore, Imm name, Reg t) {
    if (t == PC)
        return e.undefined();
    e.costs(Work::System);
    if (toCore)
        return e.setReg(t, e.call(read, name));
    e.call(write, name, e.reg(t));
    leaveIfContextIsStale(e);
}

void moveCoprocessor(E e, Imm opc1, bool toCore, Imm n, Reg t, Imm opc2, Imm m) {
    moveControl(e, helper<&Core::readCoprocessor>, helper<&Core::writeCoprocessor>, toCore,
                opc1 << 12 | n << 8 | m << 4 | opc2, t);
}

void moveFloatControl(E e, bool toCore, Imm number, Reg t) {
    moveControl(e, helper<&Core::readFloatControl>, helper<&Core::writeFloatControl>, toCore,
                number, t);
}

// clang-format off

arm::EncodingTable armSystemTable() {
    static const Encoding rows[] = {
        {"hint",   "1110 0011 0010 0000 1111 0000 oooooooo",   hint},
        {"mrs",    "1110 0001 0R00 1111 dddd 0000 0000 0000",  readStatus},
        {"msr",    "1110 0001 0R10 kkkk 1111 0000 0000 nnnn",  [](E e, bool r, Imm k, Reg n) { writeStatus(e, r, k, e.reg(n)); }},
        {"msr",    "1110 0011 0R10 kkkk 1111 iiiiiiiiiiii",    [](E e, bool r, Imm k, Imm i) { writeStatus(e, r, k, valueOf(e, arm::rotatedByte(i))); }},
        {"return", "1110 001 oooo 1 nnnn 1111 iiiiiiiiiiii",   [](E e, Imm o, Reg n, Imm i) { returnThroughAlu(e, o, n, arm::rotatedByte(i)); }},
        {"return", "1110 000 oooo 1 nnnn 1111 iiiii yy0 mmmm", [](E e, Imm o, Reg n, Imm i, arm::Shift y, Reg m) { returnThroughAlu(e, o, n, shiftedBy(e.reg(m), y, i)); }},
        {"ldm/stm ^", "1110 100P U1WL bbbb rrrrrrrrrrrrrrrr",  transferWithCaret},
        {"swp",    "1110 0001 0Z00 bbbb tttt 0000 1001 uuuu",  swapWithMemory},
        {"smc",    "1110 0001 0110 0000 0000 0000 0111 ----",  notModelled},
        {"cps",    "1111 0001 0000 ooG0 0000 000k kk0j jjjj",  changeState},
        {"setend", "1111 0001 0000 0001 0000 00E0 0000 0000",  setEndianness},
        {"srs",    "1111 100P U1W0 1101 0000 0101 000j jjjj",  storeReturnState},
        {"rfe",    "1111 100P U0W1 bbbb 0000 1010 0000 0000",  returnFromMemory},
    };
    return rows;
}

arm::EncodingTable thumbSystemTable() {
    static const Encoding rows[] = {
        {"cps",    "10110110 011D 0kkk", [](E e, Imm masks, Imm k) { changeState(e, 2 + masks, false, k, 0); }},
        {"setend", "10110110 0101 E000", setEndianness},
        {"hint",   "11110011 1010 1111 1000 0000 oooooooo",  hint},
        {"cps",    "11110011 1010 1111 1000 0ooG kkkjjjjj",  changeState},
        {"mrs",    "11110011 111R 1111 1000 dddd 00000000",  readStatus},
        {"msr",    "11110011 100R nnnn 1000 kkkk 00000000",  [](E e, bool r, Reg n, Imm k) { writeStatus(e, r, k, e.reg(n)); }},
        {"return", "11110011 1101 1110 1000 1111 iiiiiiii",  [](E e, Imm i) { own(e).leaveThrough(helper<&Core::returnFromException>, e.reg(LR) - i); }},
        {"smc",    "11110111 1111 ---- 1000 0000 00000000",  notModelled},
        {"srs",    "11101000 00W0 1101 1100 0000 000jjjjj",  [](E e, bool w, Imm j) { storeReturnState(e, true, false, w, j); }},
        {"srs",    "11101001 10W0 1101 1100 0000 000jjjjj",  [](E e, bool w, Imm j) { storeReturnState(e, false, true, w, j); }},
        {"rfe",    "11101000 00W1 bbbb 1100 0000 00000000",  [](E e, bool w, Reg b) { returnFromMemory(e, true, false, w, b); }},
        {"rfe",    "11101001 10W1 bbbb 1100 0000 00000000",  [](E e, bool w, Reg b) { returnFromMemory(e, false, true, w, b); }},
    };
    return rows;
}

arm::EncodingTable coprocessorTable() {
    static const Encoding rows[] = {
        {"mcr/mrc",     "1110 1110 oooL nnnn tttt 1111 ppp1 mmmm", moveCoprocessor},
        {"fpu control", "1110 1110 111L kkkk tttt 1010 0001 0000", moveFloatControl},
    };
    return rows;
}

// clang-format on

} // namespace

std::span<const arm::EncodingTable> tablesOf(bool thumb) {
    static const std::array inArm = {armSystemTable(), arm::armTable(), arm::singlePrecisionTable(),
                                     arm::doublePrecisionTable(), coprocessorTable()};
    static const std::array inThumb = {thumbSystemTable(),          arm::thumbInterworkingTable(),
                                       arm::thumbTable(),           arm::thumb2Table(),
                                       arm::singlePrecisionTable(), arm::doublePrecisionTable(),
                                       coprocessorTable()};
    return thumb ? std::span<const arm::EncodingTable>(inThumb) : inArm;
}

} // namespace tonebench::cortex_a9
