// The Thumb encodings. The first row that matches wins.
//
// Registers are d (result), n and m (operands), a (addend), l and h (a pair), t and u
// (transferred), b (base), x (index) and r (a list). S sets the flags, L loads, U is "unsigned" or
// "up".

#include "sim/cpu/arm/common/encoding.h"
#include "sim/cpu/arm/common/instructions/behaviours.h"

namespace tonebench::arm {
namespace {

using E = Emitter&;
using Imm = uint32_t;

/// A byte that is repeated across the word, or rotated.
Shifted expanded(Imm twelveBits) {
    constexpr std::array<uint32_t, 4> kRepeats = {1, 0x00010001, 0x01000100, 0x01010101};
    if (twelveBits < 0x400)
        return {(twelveBits & 0xff) * kRepeats[twelveBits >> 8]};
    return {0x80 | (twelveBits & 0x7f), Shift::Ror, twelveBits >> 7};
}

uint32_t relative(E e, Imm halfwords, unsigned width) {
    return e.pcValue() + 2 * signExtend(halfwords, width);
}

/// The two bits below the sign are stored inverted in a forward jump.
uint32_t farTarget(E e, bool back, Imm low, Imm high) {
    return relative(e, (back ? 4 | high : high ^ 3) << 21 | low, 24);
}

void branchWide(E e, Imm back, Cond condition, Imm low, Imm j, Imm k) {
    e.branchIf(e.holds(condition), relative(e, back << 19 | k << 18 | j << 17 | low, 20));
}

void addWide(E e, Imm i, bool subtract, Reg n, Reg d) {
    e.setReg(d, (n == PC ? e.pcValue() & ~3U : e.reg(n)) + (subtract ? -i : i));
}

void shiftByRegister(E e, Shift shift, bool setFlags, Reg n, Reg d, Reg m) {
    alu(e, Alu::Mov, setFlags, d, PC, {e.reg(n), shift, e.reg(m) & 0xff});
}

// clang-format off

// The forms of data processing.
template <Alu kOp> void twoLow(E e, Reg m, Reg d) { alu(e, kOp, e.outsideIt(), d, d, {e.reg(m)}); }
template <Alu kOp> void testLow(E e, Reg m, Reg n) { alu(e, kOp, true, kNoReg, n, {e.reg(m)}); }
template <Alu kOp> void threeLow(E e, Reg m, Reg n, Reg d) { alu(e, kOp, e.outsideIt(), d, n, {e.reg(m)}); }
template <Alu kOp> void withTiny(E e, Imm i, Reg n, Reg d) { alu(e, kOp, e.outsideIt(), d, n, {i}); }
template <Alu kOp> void withByte(E e, Reg d, Imm i) { alu(e, kOp, e.outsideIt(), d, d, {i}); }
template <Alu kOp> void withConstant(E e, Imm i, bool s, Reg n, Reg d) { alu(e, kOp, s, d, n, expanded(i)); }
template <Alu kOp> void moveConstant(E e, Imm i, bool s, Reg d) { withConstant<kOp>(e, i, s, PC, d); }
template <Alu kOp> void testConstant(E e, Imm i, Reg n) { withConstant<kOp>(e, i, true, n, kNoReg); }
template <Alu kOp> void withShifted(E e, bool s, Reg n, Imm i, Reg d, Shift y, Reg m) { alu(e, kOp, s, d, n, shiftedBy(e.reg(m), y, i)); }
template <Alu kOp> void moveShifted(E e, bool s, Imm i, Reg d, Shift y, Reg m) { withShifted<kOp>(e, s, PC, i, d, y, m); }
template <Alu kOp> void testShifted(E e, Reg n, Imm i, Shift y, Reg m) { withShifted<kOp>(e, true, n, i, kNoReg, y, m); }
template <Shift kShift> void shiftLow(E e, Imm i, Reg m, Reg d) { moveShifted<Alu::Mov>(e, e.outsideIt(), i, d, kShift, m); }
template <Shift kShift> void shiftByLow(E e, Reg m, Reg d) { shiftByRegister(e, kShift, e.outsideIt(), d, d, m); }

// The forms of narrow transfers.
template <unsigned kSize> void atOffset(E e, bool loads, Imm i, Reg b, Reg t) { transfer(e, loads, t, offsetFrom(e, b, i * kSize), kSize); }
template <unsigned kSize> void storeIndexed(E e, Reg x, Reg b, Reg t) { store(e, t, indexedFrom(e, b, x), kSize); }
template <unsigned kSize, bool kSigned> void loadIndexed(E e, Reg x, Reg b, Reg t) { load(e, t, indexedFrom(e, b, x), kSize, kSigned); }

void nothing(E /*e*/) {}

} // namespace

EncodingTable thumbTable() {
    static const Encoding rows[] = {
        {"lsl",   "00000 iiiii mmm ddd", shiftLow<Shift::Lsl>},
        {"lsr",   "00001 iiiii mmm ddd", shiftLow<Shift::Lsr>},
        {"asr",   "00010 iiiii mmm ddd", shiftLow<Shift::Asr>},
        {"add",   "0001100 mmm nnn ddd", threeLow<Alu::Add>},
        {"sub",   "0001101 mmm nnn ddd", threeLow<Alu::Sub>},
        {"add",   "0001110 iii nnn ddd", withTiny<Alu::Add>},
        {"sub",   "0001111 iii nnn ddd", withTiny<Alu::Sub>},
        {"mov",   "00100 ddd iiiiiiii",  withByte<Alu::Mov>},
        {"cmp",   "00101 nnn iiiiiiii",  [](E e, Reg n, Imm i) { alu(e, Alu::Sub, true, kNoReg, n, {i}); }},
        {"add",   "00110 ddd iiiiiiii",  withByte<Alu::Add>},
        {"sub",   "00111 ddd iiiiiiii",  withByte<Alu::Sub>},
        {"and",   "010000 0000 mmm ddd", twoLow<Alu::And>},
        {"eor",   "010000 0001 mmm ddd", twoLow<Alu::Eor>},
        {"lsl",   "010000 0010 mmm ddd", shiftByLow<Shift::Lsl>},
        {"lsr",   "010000 0011 mmm ddd", shiftByLow<Shift::Lsr>},
        {"asr",   "010000 0100 mmm ddd", shiftByLow<Shift::Asr>},
        {"adc",   "010000 0101 mmm ddd", twoLow<Alu::Adc>},
        {"sbc",   "010000 0110 mmm ddd", twoLow<Alu::Sbc>},
        {"ror",   "010000 0111 mmm ddd", shiftByLow<Shift::Ror>},
        {"tst",   "010000 1000 mmm nnn", testLow<Alu::And>},
        {"neg",   "010000 1001 nnn ddd", [](E e, Reg n, Reg d) { withTiny<Alu::Rsb>(e, 0, n, d); }},
        {"cmp",   "010000 1010 mmm nnn", testLow<Alu::Sub>},
        {"cmn",   "010000 1011 mmm nnn", testLow<Alu::Add>},
        {"orr",   "010000 1100 mmm ddd", twoLow<Alu::Orr>},
        {"mul",   "010000 1101 nnn ddd", [](E e, Reg n, Reg d) { multiply(e, n, PC, d, false, d, e.outsideIt()); }},
        {"bic",   "010000 1110 mmm ddd", twoLow<Alu::Bic>},
        {"mvn",   "010000 1111 mmm ddd", twoLow<Alu::Mvn>},
        {"add",   "01000100 d mmmm ddd", [](E e, Reg d, Reg m) { e.setReg(d, e.reg(d) + e.reg(m)); }},
        {"cmp",   "01000101 n mmmm nnn", [](E e, Reg n, Reg m) { testLow<Alu::Sub>(e, m, n); }},
        {"mov",   "01000110 d mmmm ddd", [](E e, Reg d, Reg m) { e.setReg(d, e.reg(m)); }},
        {"bx",    "01000111 0 mmmm ---", [](E e, Reg m) { e.exchange(e.reg(m), Flow::Register); }},
        {"blx",   "01000111 1 mmmm ---", callRegister},

        {"ldr",   "01001 ttt iiiiiiii",  [](E e, Reg t, Imm i) { atOffset<4>(e, true, i, PC, t); }},
        {"str",   "0101000 xxx bbb ttt", storeIndexed<4>},
        {"strh",  "0101001 xxx bbb ttt", storeIndexed<2>},
        {"strb",  "0101010 xxx bbb ttt", storeIndexed<1>},
        {"ldrsb", "0101011 xxx bbb ttt", loadIndexed<1, true>},
        {"ldr",   "0101100 xxx bbb ttt", loadIndexed<4, false>},
        {"ldrh",  "0101101 xxx bbb ttt", loadIndexed<2, false>},
        {"ldrb",  "0101110 xxx bbb ttt", loadIndexed<1, false>},
        {"ldrsh", "0101111 xxx bbb ttt", loadIndexed<2, true>},
        {"ldr/str",   "0110 L iiiii bbb ttt", atOffset<4>},
        {"ldrb/strb", "0111 L iiiii bbb ttt", atOffset<1>},
        {"ldrh/strh", "1000 L iiiii bbb ttt", atOffset<2>},
        {"ldr/str",   "1001 L ttt iiiiiiii",  [](E e, bool l, Reg t, Imm i) { atOffset<4>(e, l, i, SP, t); }},
        {"ldm/stm",   "1100 L bbb rrrrrrrr",  [](E e, bool l, Reg b, Imm r) { transferList(e, l, b, r, false, true); }},
        {"push",  "1011010 R kkkkkkkk",  [](E e, Imm lr, Imm low) { transferList(e, false, SP, lr << LR | low, true, true); }},
        {"pop",   "1011110 R kkkkkkkk",  [](E e, Imm pc, Imm low) { transferList(e, true, SP, pc << PC | low, false, true); }},

        {"adr",   "10100 ddd iiiiiiii",  [](E e, Reg d, Imm i) { addWide(e, 4 * i, false, PC, d); }},
        {"add",   "10101 ddd iiiiiiii",  [](E e, Reg d, Imm i) { addWide(e, 4 * i, false, SP, d); }},
        {"add/sub sp", "10110000 N iiiiiii", [](E e, bool subtract, Imm i) { addWide(e, 4 * i, subtract, SP, SP); }},
        {"sxth/uxth", "10110010 U0 mmm ddd", [](E e, bool u, Reg m, Reg d) { extend(e, Extension::Half, u, PC, d, 0, m); }},
        {"sxtb/uxtb", "10110010 U1 mmm ddd", [](E e, bool u, Reg m, Reg d) { extend(e, Extension::Byte, u, PC, d, 0, m); }},
        Encoding("10111010 10 --- ---"),
        {"rev",   "10111010 oo mmm ddd", [](E e, Reversal o, Reg m, Reg d) { reverse(e, o, d, m); }},

        {"bkpt",  "10111110 iiiiiiii",   [](E e, Imm i) { e.breakpoint(i); }},
        {"hint",  "10111111 oooo 0000",  [](E e, Hint o) { e.hint(o); }},
        Encoding("11011110 --------"),
        {"svc",   "11011111 --------",   [](E e) { e.supervisorCall(); }},
        {"b",     "1101 cccc iiiiiiii",  [](E e, Cond c, Imm i) { e.branchIf(e.holds(c), relative(e, i, 8)); }},
        {"b",     "11100 iiiiiiiiiii",   [](E e, Imm i) { e.jump(relative(e, i, 11), Flow::Direct); }},
        {"bl",    "11110 B iiiiiiiiii 11j1j iiiiiiiiiii", [](E e, bool back, Imm i, Imm j) { e.jump(farTarget(e, back, i, j), Flow::Call); e.link(); }},
        {"dsb/dmb", "11110011 10111111 10001111 010- ----", [](E e) { e.costs(Work::Barrier); }},
        {"isb",     "11110011 10111111 10001111 0110 ----", [](E e) { e.costs(Work::Flush); }},
    };
    return rows;
}

EncodingTable thumb2Table() {
    static const Encoding rows[] = {
        {"cbz/cbnz", "1011 Z0i1 iiiii nnn", [](E e, bool nonZero, Imm i, Reg n) { e.branchIf(nonZero ? e.reg(n) : !e.reg(n), e.pcValue() + 2 * i); }},
        {"it",       "10111111 iiiiiiii",   [](E e, Imm i) { e.beginIt(i); }},

        // Data processing with a constant.
        {"tst", "11110i0 0000 1 nnnn 0iii 1111 iiiiiiii", testConstant<Alu::And>},
        {"teq", "11110i0 0100 1 nnnn 0iii 1111 iiiiiiii", testConstant<Alu::Eor>},
        {"cmn", "11110i0 1000 1 nnnn 0iii 1111 iiiiiiii", testConstant<Alu::Add>},
        {"cmp", "11110i0 1101 1 nnnn 0iii 1111 iiiiiiii", testConstant<Alu::Sub>},
        {"mov", "11110i0 0010 S 1111 0iii dddd iiiiiiii", moveConstant<Alu::Mov>},
        {"mvn", "11110i0 0011 S 1111 0iii dddd iiiiiiii", moveConstant<Alu::Mvn>},
        {"and", "11110i0 0000 S nnnn 0iii dddd iiiiiiii", withConstant<Alu::And>},
        {"bic", "11110i0 0001 S nnnn 0iii dddd iiiiiiii", withConstant<Alu::Bic>},
        {"orr", "11110i0 0010 S nnnn 0iii dddd iiiiiiii", withConstant<Alu::Orr>},
        {"orn", "11110i0 0011 S nnnn 0iii dddd iiiiiiii", withConstant<Alu::Orn>},
        {"eor", "11110i0 0100 S nnnn 0iii dddd iiiiiiii", withConstant<Alu::Eor>},
        {"add", "11110i0 1000 S nnnn 0iii dddd iiiiiiii", withConstant<Alu::Add>},
        {"adc", "11110i0 1010 S nnnn 0iii dddd iiiiiiii", withConstant<Alu::Adc>},
        {"sbc", "11110i0 1011 S nnnn 0iii dddd iiiiiiii", withConstant<Alu::Sbc>},
        {"sub", "11110i0 1101 S nnnn 0iii dddd iiiiiiii", withConstant<Alu::Sub>},
        {"rsb", "11110i0 1110 S nnnn 0iii dddd iiiiiiii", withConstant<Alu::Rsb>},
        {"addw", "11110i1 00000 nnnn 0iii dddd iiiiiiii", [](E e, Imm i, Reg n, Reg d) { addWide(e, i, false, n, d); }},
        {"subw", "11110i1 01010 nnnn 0iii dddd iiiiiiii", [](E e, Imm i, Reg n, Reg d) { addWide(e, i, true, n, d); }},
        {"movw", "11110i1 00100 kkkk 0iii dddd iiiiiiii", [](E e, Imm i, Imm k, Reg d) { e.setReg(d, k << 12 | i); }},
        {"movt", "11110i1 01100 kkkk 0iii dddd iiiiiiii", [](E e, Imm i, Imm k, Reg d) { e.setReg(d, withField(e.reg(d), 16, 16, k << 12 | i)); }},

        // Data processing with a shifted register.
        {"tst", "1110101 0000 1 nnnn 0iii 1111 iiyy mmmm", testShifted<Alu::And>},
        {"teq", "1110101 0100 1 nnnn 0iii 1111 iiyy mmmm", testShifted<Alu::Eor>},
        {"cmn", "1110101 1000 1 nnnn 0iii 1111 iiyy mmmm", testShifted<Alu::Add>},
        {"cmp", "1110101 1101 1 nnnn 0iii 1111 iiyy mmmm", testShifted<Alu::Sub>},
        {"mov", "1110101 0010 S 1111 0iii dddd iiyy mmmm", moveShifted<Alu::Mov>},
        {"mvn", "1110101 0011 S 1111 0iii dddd iiyy mmmm", moveShifted<Alu::Mvn>},
        {"and", "1110101 0000 S nnnn 0iii dddd iiyy mmmm", withShifted<Alu::And>},
        {"bic", "1110101 0001 S nnnn 0iii dddd iiyy mmmm", withShifted<Alu::Bic>},
        {"orr", "1110101 0010 S nnnn 0iii dddd iiyy mmmm", withShifted<Alu::Orr>},
        {"orn", "1110101 0011 S nnnn 0iii dddd iiyy mmmm", withShifted<Alu::Orn>},
        {"eor", "1110101 0100 S nnnn 0iii dddd iiyy mmmm", withShifted<Alu::Eor>},
        {"add", "1110101 1000 S nnnn 0iii dddd iiyy mmmm", withShifted<Alu::Add>},
        {"adc", "1110101 1010 S nnnn 0iii dddd iiyy mmmm", withShifted<Alu::Adc>},
        {"sbc", "1110101 1011 S nnnn 0iii dddd iiyy mmmm", withShifted<Alu::Sbc>},
        {"sub", "1110101 1101 S nnnn 0iii dddd iiyy mmmm", withShifted<Alu::Sub>},
        {"rsb", "1110101 1110 S nnnn 0iii dddd iiyy mmmm", withShifted<Alu::Rsb>},
        {"pkh", "1110101 0110 0 nnnn 0iii dddd iiT0 mmmm", packHalves},
        {"lsl/lsr/asr/ror", "11111010 0yyS nnnn 1111 dddd 0000 mmmm", shiftByRegister},

        // Fields, saturation and lanes.
        {"ssat16/usat16", "11110011 U010 nnnn 0000 dddd 00-- wwww", saturateHalves},
        {"ssat/usat",     "11110011 U0R0 nnnn 0iii dddd ii0w wwww", saturate},
        {"sbfx/ubfx",     "11110011 U100 nnnn 0iii dddd ii0w wwww", extractField},
        {"bfi/bfc",       "11110011 0110 nnnn 0iii dddd ii0w wwww", insertField},
        Encoding(         "11111010 011- ---- 1111 ---- 1--- ----"),
        {"sxt/uxt",       "11111010 0ooU aaaa 1111 dddd 10ii mmmm", extend},
        Encoding(         "11111010 1-11 ---- 1111 ---- 0--- ----"),
        Encoding(         "11111010 1--- ---- 1111 ---- 0-11 ----"),
        {"parallel",      "11111010 1ooo nnnn 1111 dddd 0Uyy mmmm", parallel},
        {"qadd/qsub",     "11111010 1000 nnnn 1111 dddd 10YZ mmmm", addSaturating},
        {"rev/rbit",      "11111010 1001 ---- 1111 dddd 10oo mmmm", [](E e, Reg d, Reversal o, Reg m) { reverse(e, o, d, m); }},
        {"sel",           "11111010 1010 nnnn 1111 dddd 1000 mmmm", selectBytes},
        {"clz",           "11111010 1011 ---- 1111 dddd 1000 mmmm", [](E e, Reg d, Reg m) { e.setReg(d, leadingZeros(e.reg(m))); }},

        // Multiplication.
        {"mul/mla", "11111011 0000 nnnn aaaa dddd 0000 mmmm", [](E e, Reg n, Reg a, Reg d, Reg m) { multiply(e, n, a, d, false, m, false); }},
        {"mls",     "11111011 0000 nnnn uuuu dddd 0001 mmmm", [](E e, Reg n, Reg u, Reg d, Reg m) { multiply(e, n, u, d, true, m, false); }},
        {"smlaxy",  "11111011 0001 nnnn aaaa dddd 00XY mmmm", multiplyHalves},
        {"smlad",   "11111011 0010 nnnn aaaa dddd 000X mmmm", [](E e, Reg n, Reg a, Reg d, bool x, Reg m) { multiplyDual(e, false, n, a, d, x, m); }},
        {"smlawy",  "11111011 0011 nnnn aaaa dddd 000Y mmmm", multiplyWordByHalf},
        {"smlsd",   "11111011 0100 nnnn aaaa dddd 000X mmmm", [](E e, Reg n, Reg a, Reg d, bool x, Reg m) { multiplyDual(e, true, n, a, d, x, m); }},
        {"smmla",   "11111011 0101 nnnn aaaa dddd 000R mmmm", [](E e, Reg n, Reg a, Reg d, bool r, Reg m) { multiplyTop(e, false, n, a, d, r, m); }},
        {"smmls",   "11111011 0110 nnnn uuuu dddd 000R mmmm", [](E e, Reg n, Reg u, Reg d, bool r, Reg m) { multiplyTop(e, true, n, u, d, r, m); }},
        {"usada8",  "11111011 0111 nnnn aaaa dddd 0000 mmmm", sumOfDifferences},
        {"mull/mlal", "11111011 1AU0 nnnn llll hhhh 0000 mmmm", multiplyLong},
        {"smlalxy", "11111011 1100 nnnn llll hhhh 10XY mmmm", multiplyHalvesLong},
        {"smlald/smlsld", "11111011 110Z nnnn llll hhhh 110X mmmm", multiplyDualLong},
        {"umaal",   "11111011 1110 nnnn llll hhhh 0110 mmmm", multiplyAddAdd},

        // One register to or from memory. z is the size, and G extends the sign.
        Encoding(   "1111100- -11- ---- ---- ------------"),
        Encoding(   "11111001 -10- ---- ---- ------------"),
        Encoding(   "11111000 ---0 1111 ---- ------------"),
        {"pld/pli", "1111100- -0-1 ---- 1111 ------------", nothing},
        {"ldr",     "1111100G Uzz1 1111 tttt iiiiiiiiiiii", [](E e, bool g, bool u, Imm z, Reg t, Imm i) { load(e, t, offsetFrom(e, PC, i, u), 1 << z, g); }},
        {"ldr",     "1111100G 1zz1 bbbb tttt iiiiiiiiiiii", [](E e, bool g, Imm z, Reg b, Reg t, Imm i) { load(e, t, offsetFrom(e, b, i), 1 << z, g); }},
        {"str",     "11111000 1zz0 bbbb tttt iiiiiiiiiiii", [](E e, Imm z, Reg b, Reg t, Imm i) { store(e, t, offsetFrom(e, b, i), 1 << z); }},
        {"ldr",     "1111100G 0zz1 bbbb tttt 000000iixxxx", [](E e, bool g, Imm z, Reg b, Reg t, Imm i, Reg x) { load(e, t, indexedFrom(e, b, x, i), 1 << z, g); }},
        {"str",     "11111000 0zz0 bbbb tttt 000000iixxxx", [](E e, Imm z, Reg b, Reg t, Imm i, Reg x) { store(e, t, indexedFrom(e, b, x, i), 1 << z); }},
        Encoding(   "1111100- 0--- ---- ---- 10-0--------"),
        {"ldr",     "1111100G 0zz1 bbbb tttt 1PUWiiiiiiii", [](E e, bool g, Imm z, Reg b, Reg t, bool p, bool u, bool w, Imm i) { load(e, t, steppedFrom(e, b, i, p, u, w), 1 << z, g); }},
        {"str",     "11111000 0zz0 bbbb tttt 1PUWiiiiiiii", [](E e, Imm z, Reg b, Reg t, bool p, bool u, bool w, Imm i) { store(e, t, steppedFrom(e, b, i, p, u, w), 1 << z); }},

        // Several registers, and exclusive access.
        {"ldm/stm",     "11101000 10WL bbbb rrrrrrrrrrrrrrrr", [](E e, bool w, bool l, Reg b, Imm r) { transferList(e, l, b, r, false, w); }},
        {"ldmdb/stmdb", "11101001 00WL bbbb rrrrrrrrrrrrrrrr", [](E e, bool w, bool l, Reg b, Imm r) { transferList(e, l, b, r, true, w); }},
        {"strex",       "11101000 0100 bbbb tttt dddd iiiiiiii", [](E e, Reg b, Reg t, Reg d, Imm i) { storeExclusive(e, d, t, offsetFrom(e, b, 4 * i), 4); }},
        {"ldrex",       "11101000 0101 bbbb tttt 1111 iiiiiiii", [](E e, Reg b, Reg t, Imm i) { loadExclusive(e, t, offsetFrom(e, b, 4 * i), 4); }},
        {"strexb/h",    "11101000 1100 bbbb tttt 1111 010zdddd", [](E e, Reg b, Reg t, Imm z, Reg d) { storeExclusive(e, d, t, offsetFrom(e, b, 0), 1 << z); }},
        {"ldrexb/h",    "11101000 1101 bbbb tttt 1111 010z1111", [](E e, Reg b, Reg t, Imm z) { loadExclusive(e, t, offsetFrom(e, b, 0), 1 << z); }},
        {"tbb/tbh",     "11101000 1101 bbbb 1111 0000 000zxxxx", tableBranch},
        Encoding(       "11101000 -10- ---- ---- ---- --------"),
        {"ldrd/strd",   "1110100P Y1WL bbbb tttt uuuu iiiiiiii", [](E e, bool p, bool up, bool w, bool l, Reg b, Reg t, Reg u, Imm i) { transferPair(e, l, t, u, steppedFrom(e, b, 4 * i, p, up, w)); }},
        {"clrex",       "11110011 1011 1111 1000 1111 00101111", [](E e) { e.set(e.state().exclusive, 0); }},

        // Flow of control.
        {"hint", "11110011 10101111 10000000 oooooooo", [](E e, Hint o) { e.hint(o); }},
        Encoding("11110- 111- ------ 10-0- -----------"),
        {"b",    "11110B cccc iiiiii 10j0k iiiiiiiiiii", branchWide},
        {"b",    "11110B iiiiiiiiii 10j1j iiiiiiiiiii", [](E e, bool back, Imm i, Imm j) { e.jump(farTarget(e, back, i, j), Flow::Direct); }},
    };
    return rows;
}

EncodingTable thumbDivideTable() {
    static const Encoding rows[] = {
        {"sdiv/udiv", "11111011 10U1 nnnn 1111 dddd 1111 mmmm", divide},
    };
    return rows;
}

EncodingTable thumbInterworkingTable() {
    static const Encoding rows[] = {
        {"blx",    "11110 B iiiiiiiiii 11j0j iiiiiiiiii0", [](E e, bool back, Imm i, Imm j) { e.callOtherSet(farTarget(e, back, 2 * i, j) & ~3U); }},
        {"bx",     "11110011 1100 mmmm 10001111 00000000", [](E e, Reg m) { e.exchange(e.reg(m), Flow::Register); }},
        {"strexd", "11101000 1100 bbbb tttt uuuu 0111dddd", [](E e, Reg b, Reg t, Reg u, Reg d) { storeExclusivePair(e, d, t, u, b); }},
        {"ldrexd", "11101000 1101 bbbb tttt uuuu 01111111", [](E e, Reg b, Reg t, Reg u) { loadExclusivePair(e, t, u, b); }},
    };
    return rows;
}

// clang-format on

} // namespace tonebench::arm
