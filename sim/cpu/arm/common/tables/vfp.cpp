// The floating-point encodings. d, n and m are single-precision registers, and e is a
// double-precision one, which is moved as two singles. t, u and b are core registers.

#include "sim/cpu/arm/common/encoding.h"
#include "sim/cpu/arm/common/instructions/behaviours.h"

namespace tonebench::arm {
namespace {

using E = Emitter&;
using Imm = uint32_t;
using Op = engine::FloatOperation;

constexpr uint32_t kSignBit = 0x80000000;

void transferBlock(E e, bool down, Reg first, bool writeBack, bool loads, Reg b, Imm words) {
    transferSingles(e, loads, first, words, blockFrom(e, b, words, down, writeBack));
}

/// An odd count leaves one word unused, as the old FLDMX and FSTMX do.
void transferDoubles(E e, bool down, Reg first, bool writeBack, bool loads, Reg b, Imm words) {
    transferSingles(e, loads, 2 * first, words & ~1U, blockFrom(e, b, words, down, writeBack));
}

/// The first operand of arithmetic has its highest bit where a single has its lowest.
Reg asDouble(Reg n) {
    return n >> 1 | (n & 1) << 4;
}

} // namespace

// clang-format off

EncodingTable singlePrecisionTable() {
    static const Encoding rows[] = {
        {"vmla/vmls",   "1110 1110 0D00 nnnn dddd 1010 NYM0 mmmm", [](E e, Reg d, Reg n, bool y, Reg m) { floatMultiplyAdd(e, false, d, n, m, false, y); }},
        {"vnmls/vnmla", "1110 1110 0D01 nnnn dddd 1010 NYM0 mmmm", [](E e, Reg d, Reg n, bool y, Reg m) { floatMultiplyAdd(e, false, d, n, m, true, y); }},
        {"vmul/vnmul",  "1110 1110 0D10 nnnn dddd 1010 NYM0 mmmm", [](E e, Reg d, Reg n, bool y, Reg m) { floatArithmetic(e, Op::Mul, d, n, m, y); }},
        {"vadd/vsub",   "1110 1110 0D11 nnnn dddd 1010 NYM0 mmmm", [](E e, Reg d, Reg n, bool y, Reg m) { floatArithmetic(e, y ? Op::Sub : Op::Add, d, n, m); }},
        {"vdiv",        "1110 1110 1D00 nnnn dddd 1010 N0M0 mmmm", [](E e, Reg d, Reg n, Reg m) { floatArithmetic(e, Op::Div, d, n, m); }},
        {"vsqrt",       "1110 1110 1D11 0001 dddd 1010 11M0 mmmm", [](E e, Reg d, Reg m) { floatArithmetic(e, Op::SquareRoot, d, m, m); }},
        {"vmov",        "1110 1110 1D11 iiii dddd 1010 0000 iiii", floatConstant},
        {"vmov",        "1110 1110 1D11 0000 dddd 1010 01M0 mmmm", [](E e, Reg d, Reg m) { floatMove(e, d, m, ~0U, 0); }},
        {"vabs",        "1110 1110 1D11 0000 dddd 1010 11M0 mmmm", [](E e, Reg d, Reg m) { floatMove(e, d, m, ~kSignBit, 0); }},
        {"vneg",        "1110 1110 1D11 0001 dddd 1010 01M0 mmmm", [](E e, Reg d, Reg m) { floatMove(e, d, m, ~0U, kSignBit); }},
        {"vcmp",        "1110 1110 1D11 0100 dddd 1010 E1M0 mmmm", floatCompare},
        {"vcmp",        "1110 1110 1D11 0101 dddd 1010 E100 0000", [](E e, Reg d, bool strict) { floatCompare(e, d, strict, kNoReg); }},
        {"vcvtb/vcvtt", "1110 1110 1D11 001H dddd 1010 T1M0 mmmm", convertHalf},
        {"vcvt",        "1110 1110 1D11 1000 dddd 1010 G1M0 mmmm", floatFromInteger},
        {"vcvt/vcvtr",  "1110 1110 1D11 110G dddd 1010 Z1M0 mmmm", floatToInteger},
        {"vcvt fixed",  "1110 1110 1D11 1F1U dddd 1010 W1I0 iiii", convertFixed},

        {"vmov",        "1110 1110 000L nnnn tttt 1010 N001 0000", moveSingle},
        {"vmov",        "1110 1110 00HL eeee tttt 1011 0001 0000", [](E e, Imm h, bool l, Reg d, Reg t) { moveSingle(e, l, 2 * d + h, t); }},
        {"vmov two",    "1110 1100 010L uuuu tttt 1010 00M1 mmmm", moveTwoSingles},
        {"vmov",        "1110 1100 010L uuuu tttt 1011 0001 eeee", [](E e, bool l, Reg u, Reg t, Reg m) { moveTwoSingles(e, l, u, t, 2 * m); }},
        {"vmrs/vmsr",   "1110 1110 111L 0001 tttt 1010 0001 0000", moveFpscr},

        {"vldr/vstr",   "1110 1101 UD0L bbbb dddd 1010 iiiiiiii", [](E e, bool u, Reg d, bool l, Reg b, Imm i) { transferSingles(e, l, d, 1, offsetFrom(e, b, 4 * i, u)); }},
        {"vldr/vstr",   "1110 1101 U00L bbbb eeee 1011 iiiiiiii", [](E e, bool u, bool l, Reg b, Reg d, Imm i) { transferSingles(e, l, 2 * d, 2, offsetFrom(e, b, 4 * i, u)); }},
        {"vldm/vstm",   "1110 1100 1DWL bbbb dddd 1010 kkkkkkkk", [](E e, Reg d, bool w, bool l, Reg b, Imm k) { transferBlock(e, false, d, w, l, b, k); }},
        {"vldm/vstm",   "1110 1101 0D1L bbbb dddd 1010 kkkkkkkk", [](E e, Reg d, bool l, Reg b, Imm k) { transferBlock(e, true, d, true, l, b, k); }},
        {"vldm/vstm",   "1110 1100 10WL bbbb eeee 1011 kkkkkkkk", [](E e, bool w, bool l, Reg b, Reg d, Imm k) { transferDoubles(e, false, d, w, l, b, k); }},
        {"vldm/vstm",   "1110 1101 001L bbbb eeee 1011 kkkkkkkk", [](E e, bool l, Reg b, Reg d, Imm k) { transferDoubles(e, true, d, true, l, b, k); }},
    };
    return rows;
}

EncodingTable fusedMultiplyTable() {
    static const Encoding rows[] = {
        {"vfma/vfms",   "1110 1110 1D10 nnnn dddd 1010 NYM0 mmmm", [](E e, Reg d, Reg n, bool y, Reg m) { floatMultiplyAdd(e, true, d, n, m, false, y); }},
        {"vfnms/vfnma", "1110 1110 1D01 nnnn dddd 1010 NYM0 mmmm", [](E e, Reg d, Reg n, bool y, Reg m) { floatMultiplyAdd(e, true, d, n, m, true, y); }},
    };
    return rows;
}

// Here d, n and m are doubles and s is a single. e counts from D16.
EncodingTable doublePrecisionTable() {
    static const Encoding rows[] = {
        {"vmla/vmls",   "1110 1110 0d00 nnnn dddd 1011 NYm0 mmmm", [](E e, Reg d, Reg n, bool y, Reg m) { doubleMultiplyAdd(e, d, asDouble(n), m, false, y); }},
        {"vnmls/vnmla", "1110 1110 0d01 nnnn dddd 1011 NYm0 mmmm", [](E e, Reg d, Reg n, bool y, Reg m) { doubleMultiplyAdd(e, d, asDouble(n), m, true, y); }},
        {"vmul/vnmul",  "1110 1110 0d10 nnnn dddd 1011 NYm0 mmmm", [](E e, Reg d, Reg n, bool y, Reg m) { doubleArithmetic(e, Op::Mul, d, asDouble(n), m, y); }},
        {"vadd/vsub",   "1110 1110 0d11 nnnn dddd 1011 NYm0 mmmm", [](E e, Reg d, Reg n, bool y, Reg m) { doubleArithmetic(e, y ? Op::Sub : Op::Add, d, asDouble(n), m); }},
        {"vdiv",        "1110 1110 1d00 nnnn dddd 1011 N0m0 mmmm", [](E e, Reg d, Reg n, Reg m) { doubleArithmetic(e, Op::Div, d, asDouble(n), m); }},
        {"vsqrt",       "1110 1110 1d11 0001 dddd 1011 11m0 mmmm", [](E e, Reg d, Reg m) { doubleArithmetic(e, Op::SquareRoot, d, m, m); }},
        {"vmov",        "1110 1110 1d11 iiii dddd 1011 0000 iiii", doubleConstant},
        {"vmov",        "1110 1110 1d11 0000 dddd 1011 01m0 mmmm", [](E e, Reg d, Reg m) { doubleMove(e, d, m, ~0U, 0); }},
        {"vabs",        "1110 1110 1d11 0000 dddd 1011 11m0 mmmm", [](E e, Reg d, Reg m) { doubleMove(e, d, m, ~kSignBit, 0); }},
        {"vneg",        "1110 1110 1d11 0001 dddd 1011 01m0 mmmm", [](E e, Reg d, Reg m) { doubleMove(e, d, m, ~0U, kSignBit); }},
        {"vcmp",        "1110 1110 1d11 0100 dddd 1011 E1m0 mmmm", doubleCompare},
        {"vcmp",        "1110 1110 1d11 0101 dddd 1011 E100 0000", [](E e, Reg d, bool strict) { doubleCompare(e, d, strict, kNoReg); }},
        {"vcvt",        "1110 1110 1d11 0111 dddd 1010 11S0 ssss", doubleFromSingle},
        {"vcvt",        "1110 1110 1S11 0111 ssss 1011 11m0 mmmm", doubleToSingle},
        {"vcvt",        "1110 1110 1d11 1000 dddd 1011 G1S0 ssss", doubleFromInteger},
        {"vcvt/vcvtr",  "1110 1110 1S11 110G ssss 1011 Z1m0 mmmm", doubleToInteger},
        {"vcvt fixed",  "1110 1110 1d11 1F1U dddd 1011 W1I0 iiii", convertFixedDouble},

        {"vmov",        "1110 1110 00HL eeee tttt 1011 1001 0000", [](E e, Imm h, bool l, Reg d, Reg t) { moveSingle(e, l, 32 + 2 * d + h, t); }},
        {"vmov",        "1110 1100 010L uuuu tttt 1011 0011 eeee", [](E e, bool l, Reg u, Reg t, Reg m) { moveTwoSingles(e, l, u, t, 32 + 2 * m); }},
        {"vldr/vstr",   "1110 1101 U10L bbbb eeee 1011 iiiiiiii", [](E e, bool u, bool l, Reg b, Reg d, Imm i) { transferSingles(e, l, 32 + 2 * d, 2, offsetFrom(e, b, 4 * i, u)); }},
        {"vldm/vstm",   "1110 1100 11WL bbbb eeee 1011 kkkkkkkk", [](E e, bool w, bool l, Reg b, Reg d, Imm k) { transferDoubles(e, false, 16 + d, w, l, b, k); }},
        {"vldm/vstm",   "1110 1101 011L bbbb eeee 1011 kkkkkkkk", [](E e, bool l, Reg b, Reg d, Imm k) { transferDoubles(e, true, 16 + d, true, l, b, k); }},
    };
    return rows;
}

// clang-format on

} // namespace tonebench::arm
