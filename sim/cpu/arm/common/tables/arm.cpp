// The encodings of ARM state. The first row that matches wins. Letters are as in thumb.cpp, and q
// is a register that holds a shift's amount.

#include "sim/cpu/arm/common/encoding.h"
#include "sim/cpu/arm/common/instructions/behaviours.h"

namespace tonebench::arm {
namespace {

using E = Emitter&;
using Imm = uint32_t;

constexpr Imm kFirstTest = 8;
constexpr Imm kMov = 13;

void process(E e, Imm opcode, bool setFlags, Reg d, Reg n, const Shifted& operand) {
    alu(e, aluOfArmOpcode(opcode), setFlags, d, n, operand);
}

void test(E e, Imm which, Reg n, const Shifted& operand) {
    process(e, kFirstTest + which, true, kNoReg, n, operand);
}

void move(E e, Imm inverts, bool setFlags, Reg d, const Shifted& operand) {
    process(e, kMov + 2 * inverts, setFlags, d, PC, operand);
}

Shifted byRegister(E e, Reg q, Shift shift, Reg m) {
    return {e.reg(m), shift, e.reg(q) & 0xff};
}

uint32_t wordsAhead(E e, Imm words) {
    return e.pcValue() + 4 * signExtend(words, 24);
}

/// An offset that is applied afterwards is always written back.
Address at(E e, bool before, bool up, bool writeBack, Reg base, Value offset) {
    return steppedFrom(e, base, offset, before, up, writeBack || !before);
}

void transferDual(E e, bool stores, Reg t, const Address& address) {
    if (t % 2 != 0 || t == LR)
        return e.undefined();
    transferPair(e, !stores, t, t + 1, address);
}

void exclusive(E e, Imm size, bool loads, Reg b, Reg t, Reg status) {
    constexpr std::array<unsigned, 4> kBytes = {4, 8, 1, 2};
    if (kBytes[size] != 8)
        return loads ? loadExclusive(e, t, offsetFrom(e, b, 0), kBytes[size])
                     : storeExclusive(e, status, t, offsetFrom(e, b, 0), kBytes[size]);
    if (t % 2 != 0 || t == LR)
        return e.undefined();
    return loads ? loadExclusivePair(e, t, t + 1, b) : storeExclusivePair(e, status, t, t + 1, b);
}

void longMultiplication(E e, bool isSigned, bool accumulate, bool setFlags, Reg high, Reg low,
                        Reg m, Reg n) {
    if (setFlags)
        setFlagsOfLong(e, accumulate, !isSigned, n, low, high, m);
    multiplyLong(e, accumulate, !isSigned, n, low, high, m);
}

void inLanes(E e, bool isUnsigned, Imm excess, Reg n, Reg d, Imm operation, Reg m) {
    constexpr std::array kLanes = {Lanes::Add16,      Lanes::AddSubtract, Lanes::SubtractAdd,
                                   Lanes::Subtract16, Lanes::Add8,        Lanes::Subtract8};
    parallel(e, kLanes[std::min(operation, 5U)], n, d, isUnsigned, static_cast<Excess>(excess - 1),
             m);
}

void extension(E e, bool isUnsigned, Imm kind, Reg a, Reg d, Imm rotation, Reg m) {
    const Extension narrow = kind == 2 ? Extension::Byte : Extension::Half;
    extend(e, kind == 0 ? Extension::BytePair : narrow, isUnsigned, a, d, rotation, m);
}

} // namespace

Alu aluOfArmOpcode(uint32_t opcode) {
    constexpr std::array kOperations = {Alu::And, Alu::Eor, Alu::Sub, Alu::Rsb, Alu::Add, Alu::Adc,
                                        Alu::Sbc, Alu::Rsc, Alu::And, Alu::Eor, Alu::Sub, Alu::Add,
                                        Alu::Orr, Alu::Mov, Alu::Bic, Alu::Mvn};
    return kOperations[opcode];
}

Shifted rotatedByte(uint32_t twelveBits) {
    return {twelveBits & 0xff, Shift::Ror, twelveBits >> 8 << 1};
}

// clang-format off

EncodingTable armTable() {
    static const Encoding rows[] = {
        // Multiplication, and exclusive access.
        {"mul",       "1110 0000 000S dddd ---- mmmm 1001 nnnn", [](E e, bool s, Reg d, Reg m, Reg n) { multiply(e, n, PC, d, false, m, s); }},
        {"mla",       "1110 0000 001S dddd uuuu mmmm 1001 nnnn", [](E e, bool s, Reg d, Reg u, Reg m, Reg n) { multiply(e, n, u, d, false, m, s); }},
        {"umaal",     "1110 0000 0100 hhhh llll mmmm 1001 nnnn", [](E e, Reg h, Reg l, Reg m, Reg n) { multiplyAddAdd(e, n, l, h, m); }},
        {"mls",       "1110 0000 0110 dddd uuuu mmmm 1001 nnnn", [](E e, Reg d, Reg u, Reg m, Reg n) { multiply(e, n, u, d, true, m, false); }},
        {"mull/mlal", "1110 0000 1GAS hhhh llll mmmm 1001 nnnn", longMultiplication},
        {"ldrex",     "1110 0001 1zz1 bbbb tttt 1111 1001 1111", [](E e, Imm z, Reg b, Reg t) { exclusive(e, z, true, b, t, kNoReg); }},
        {"strex",     "1110 0001 1zz0 bbbb dddd 1111 1001 tttt", [](E e, Imm z, Reg b, Reg d, Reg t) { exclusive(e, z, false, b, t, d); }},
        Encoding(     "1110 000- ---- ---- ---- ---- 1001 ----"),

        // Halfwords, signed bytes and pairs, to or from memory.
        {"ldrh/strh", "1110 000P U1WL bbbb tttt iiii 1011 iiii", [](E e, bool p, bool u, bool w, bool l, Reg b, Reg t, Imm i) { transfer(e, l, t, at(e, p, u, w, b, i), 2); }},
        {"ldrh/strh", "1110 000P U0WL bbbb tttt ---- 1011 xxxx", [](E e, bool p, bool u, bool w, bool l, Reg b, Reg t, Reg x) { transfer(e, l, t, at(e, p, u, w, b, e.addressReg(x)), 2); }},
        {"ldrsb/h",   "1110 000P U1W1 bbbb tttt iiii 11z1 iiii", [](E e, bool p, bool u, bool w, Reg b, Reg t, Imm i, Imm z) { load(e, t, at(e, p, u, w, b, i), 1 << z, true); }},
        {"ldrsb/h",   "1110 000P U0W1 bbbb tttt ---- 11z1 xxxx", [](E e, bool p, bool u, bool w, Reg b, Reg t, Imm z, Reg x) { load(e, t, at(e, p, u, w, b, e.addressReg(x)), 1 << z, true); }},
        {"ldrd/strd", "1110 000P U1W0 bbbb tttt iiii 11Z1 iiii", [](E e, bool p, bool u, bool w, Reg b, Reg t, Imm i, bool z) { transferDual(e, z, t, at(e, p, u, w, b, i)); }},
        {"ldrd/strd", "1110 000P U0W0 bbbb tttt ---- 11Z1 xxxx", [](E e, bool p, bool u, bool w, Reg b, Reg t, bool z, Reg x) { transferDual(e, z, t, at(e, p, u, w, b, e.addressReg(x))); }},

        // What lies where a test would not set the flags.
        {"bx",        "1110 0001 0010 1111 1111 1111 0001 mmmm", [](E e, Reg m) { e.exchange(e.reg(m), Flow::Register); }},
        {"bx",        "1110 0001 0010 1111 1111 1111 0010 mmmm", [](E e, Reg m) { e.exchange(e.reg(m), Flow::Register); }},
        {"blx",       "1110 0001 0010 1111 1111 1111 0011 mmmm", callRegister},
        {"bkpt",      "1110 0001 0010 iiii iiii iiii 0111 iiii", [](E e, Imm i) { e.breakpoint(i); }},
        {"clz",       "1110 0001 0110 1111 dddd 1111 0001 mmmm", [](E e, Reg d, Reg m) { e.setReg(d, leadingZeros(e.reg(m))); }},
        {"qadd/qsub", "1110 0001 0ZY0 nnnn dddd ---- 0101 mmmm", [](E e, bool z, bool y, Reg n, Reg d, Reg m) { addSaturating(e, n, d, y, z, m); }},
        {"smlaxy",    "1110 0001 0000 dddd uuuu mmmm 1YX0 nnnn", [](E e, Reg d, Reg u, Reg m, bool y, bool x, Reg n) { multiplyHalves(e, n, u, d, x, y, m); }},
        {"smlawy",    "1110 0001 0010 dddd uuuu mmmm 1Y00 nnnn", [](E e, Reg d, Reg u, Reg m, bool y, Reg n) { multiplyWordByHalf(e, n, u, d, y, m); }},
        {"smulwy",    "1110 0001 0010 dddd ---- mmmm 1Y10 nnnn", [](E e, Reg d, Reg m, bool y, Reg n) { multiplyWordByHalf(e, n, PC, d, y, m); }},
        {"smlalxy",   "1110 0001 0100 hhhh llll mmmm 1YX0 nnnn", [](E e, Reg h, Reg l, Reg m, bool y, bool x, Reg n) { multiplyHalvesLong(e, n, l, h, x, y, m); }},
        {"smulxy",    "1110 0001 0110 dddd ---- mmmm 1YX0 nnnn", [](E e, Reg d, Reg m, bool y, bool x, Reg n) { multiplyHalves(e, n, PC, d, x, y, m); }},
        {"movw",      "1110 0011 0000 iiii dddd iiiiiiiiiiii",   [](E e, Imm i, Reg d) { e.setReg(d, i); }},
        {"movt",      "1110 0011 0100 iiii dddd iiiiiiiiiiii",   [](E e, Imm i, Reg d) { e.setReg(d, withField(e.reg(d), 16, 16, i)); }},
        Encoding(     "1110 00-1 0--0 ---- ---- ------------"),

        // Data processing, with a constant, a shifted register, or one shifted by another.
        {"test",      "1110 001 10oo 1 nnnn ---- iiiiiiiiiiii",    [](E e, Imm o, Reg n, Imm i) { test(e, o, n, rotatedByte(i)); }},
        {"move",      "1110 001 11o1 S ---- dddd iiiiiiiiiiii",    [](E e, Imm o, bool s, Reg d, Imm i) { move(e, o, s, d, rotatedByte(i)); }},
        {"alu",       "1110 001 oooo S nnnn dddd iiiiiiiiiiii",    [](E e, Imm o, bool s, Reg n, Reg d, Imm i) { process(e, o, s, d, n, rotatedByte(i)); }},
        {"test",      "1110 000 10oo 1 nnnn ---- iiiii yy0 mmmm",  [](E e, Imm o, Reg n, Imm i, Shift y, Reg m) { test(e, o, n, shiftedBy(e.reg(m), y, i)); }},
        {"move",      "1110 000 11o1 S ---- dddd iiiii yy0 mmmm",  [](E e, Imm o, bool s, Reg d, Imm i, Shift y, Reg m) { move(e, o, s, d, shiftedBy(e.reg(m), y, i)); }},
        {"alu",       "1110 000 oooo S nnnn dddd iiiii yy0 mmmm",  [](E e, Imm o, bool s, Reg n, Reg d, Imm i, Shift y, Reg m) { process(e, o, s, d, n, shiftedBy(e.reg(m), y, i)); }},
        {"test",      "1110 000 10oo 1 nnnn ---- qqqq 0yy1 mmmm",  [](E e, Imm o, Reg n, Reg q, Shift y, Reg m) { test(e, o, n, byRegister(e, q, y, m)); }},
        {"move",      "1110 000 11o1 S ---- dddd qqqq 0yy1 mmmm",  [](E e, Imm o, bool s, Reg d, Reg q, Shift y, Reg m) { move(e, o, s, d, byRegister(e, q, y, m)); }},
        {"alu",       "1110 000 oooo S nnnn dddd qqqq 0yy1 mmmm",  [](E e, Imm o, bool s, Reg n, Reg d, Reg q, Shift y, Reg m) { process(e, o, s, d, n, byRegister(e, q, y, m)); }},

        // Words and bytes, to or from memory. Z is for a byte.
        {"ldr/str",   "1110 010P UZWL bbbb tttt iiiiiiiiiiii",   [](E e, bool p, bool u, bool z, bool w, bool l, Reg b, Reg t, Imm i) { transfer(e, l, t, at(e, p, u, w, b, i), z ? 1 : 4); }},
        {"ldr/str",   "1110 011P UZWL bbbb tttt iiiii yy0 xxxx", [](E e, bool p, bool u, bool z, bool w, bool l, Reg b, Reg t, Imm i, Shift y, Reg x) { transfer(e, l, t, at(e, p, u, w, b, valueOf(e, shiftedBy(e.addressReg(x), y, i))), z ? 1 : 4); }},
        {"ldm/stm",   "1110 100P U0WL bbbb rrrrrrrrrrrrrrrr",    [](E e, bool p, bool u, bool w, bool l, Reg b, Imm r) { transferList(e, l, b, r, !u, w, p == u); }},

        // Fields, saturation, lanes and the multiplications of pairs.
        Encoding(         "1110 0110 0-00 ---- ---- ---- ---1 ----"),
        Encoding(         "1110 0110 0--- ---- ---- ---- 1011 ----"),
        Encoding(         "1110 0110 0--- ---- ---- ---- 1101 ----"),
        {"parallel",      "1110 0110 0Uyy nnnn dddd 1111 ooo1 mmmm", inLanes},
        {"pkh",           "1110 0110 1000 nnnn dddd iiii iT01 mmmm", [](E e, Reg n, Reg d, Imm i, bool t, Reg m) { packHalves(e, n, i, d, t, m); }},
        {"sel",           "1110 0110 1000 nnnn dddd 1111 1011 mmmm", selectBytes},
        {"ssat/usat",     "1110 0110 1U1w wwww dddd iiii iR01 nnnn", [](E e, bool u, Imm w, Reg d, Imm i, bool r, Reg n) { saturate(e, u, r, n, i, d, w); }},
        {"ssat16/usat16", "1110 0110 1U10 wwww dddd 1111 0011 nnnn", [](E e, bool u, Imm w, Reg d, Reg n) { saturateHalves(e, u, n, d, w); }},
        Encoding(         "1110 0110 1-01 ---- ---- ---- 0111 ----"),
        {"sxt/uxt",       "1110 0110 1Uoo aaaa dddd ii-- 0111 mmmm", extension},
        {"rev/rbit",      "1110 0110 1o11 1111 dddd 1111 o011 mmmm", reverse},
        {"smlad",         "1110 0111 0000 dddd aaaa mmmm 00X1 nnnn", [](E e, Reg d, Reg a, Reg m, bool x, Reg n) { multiplyDual(e, false, n, a, d, x, m); }},
        {"smlsd",         "1110 0111 0000 dddd aaaa mmmm 01X1 nnnn", [](E e, Reg d, Reg a, Reg m, bool x, Reg n) { multiplyDual(e, true, n, a, d, x, m); }},
        {"smlald/smlsld", "1110 0111 0100 hhhh llll mmmm 0ZX1 nnnn", [](E e, Reg h, Reg l, Reg m, bool z, bool x, Reg n) { multiplyDualLong(e, z, n, l, h, x, m); }},
        {"smmla",         "1110 0111 0101 dddd aaaa mmmm 00R1 nnnn", [](E e, Reg d, Reg a, Reg m, bool r, Reg n) { multiplyTop(e, false, n, a, d, r, m); }},
        {"smmls",         "1110 0111 0101 dddd uuuu mmmm 11R1 nnnn", [](E e, Reg d, Reg u, Reg m, bool r, Reg n) { multiplyTop(e, true, n, u, d, r, m); }},
        {"usada8",        "1110 0111 1000 dddd aaaa mmmm 0001 nnnn", [](E e, Reg d, Reg a, Reg m, Reg n) { sumOfDifferences(e, n, a, d, m); }},
        {"sbfx/ubfx",     "1110 0111 1U1w wwww dddd iiii i101 nnnn", [](E e, bool u, Imm w, Reg d, Imm i, Reg n) { extractField(e, u, n, i, d, w); }},
        {"bfi/bfc",       "1110 0111 110w wwww dddd iiii i001 nnnn", [](E e, Imm w, Reg d, Imm i, Reg n) { insertField(e, n, i, d, w); }},

        // Flow of control, and the instructions that have no condition.
        {"b",       "1110 1010 iiiiiiii iiiiiiii iiiiiiii", [](E e, Imm i) { e.branch(wordsAhead(e, i)); }},
        {"bl",      "1110 1011 iiiiiiii iiiiiiii iiiiiiii", [](E e, Imm i) { e.jump(wordsAhead(e, i), Flow::Call); e.link(); }},
        {"blx",     "1111 101H iiiiiiii iiiiiiii iiiiiiii", [](E e, Imm h, Imm i) { e.callOtherSet(wordsAhead(e, i) + 2 * h); }},
        {"svc",     "1110 1111 -------- -------- --------", [](E e) { e.supervisorCall(); }},
        {"clrex",   "1111 0101 0111 1111 1111 0000 0001 1111", [](E e) { e.set(e.state().exclusive, 0); }},
        {"dsb/dmb", "1111 0101 0111 1111 1111 0000 010- ----", [](E e) { e.costs(Work::Barrier); }},
        {"isb",     "1111 0101 0111 1111 1111 0000 0110 ----", [](E e) { e.costs(Work::Flush); }},
        {"pld/pli", "1111 01-- --01 ---- 1111 ---- ---- ----", [](E e) { e.costs(Work::Alu); }},
    };
    return rows;
}

// clang-format on

} // namespace tonebench::arm
