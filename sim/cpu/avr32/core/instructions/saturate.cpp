// Saturating addition, subtraction and narrowing.

#include "sim/cpu/avr32/core/instructions/behaviours.h"

namespace tonebench::avr32 {
namespace {

/// A halfword is worked on in the top of a word, where it overflows as a word does.
void saturatingSum(Emitter& e, Reg d, Value a, Value b, bool subtracts, unsigned bits) {
    e.costs(timing::kSaturate);
    a = a << (32 - bits);
    b = b << (32 - bits);
    const Value overflows = subtracts ? subOverflows(a, b) : addOverflows(a, b);
    const Value result =
        shiftRightSigned(saturateWord(e, subtracts ? a - b : a + b, overflows), 32 - bits);
    e.setSignAndZeroFrom(result);
    e.setOverflow(overflows);
    e.setCarry(0);
    e.setReg(d, result);
}

void defineSum(Behaviours& b, Op op, bool subtracts, unsigned bits) {
    b.define(op, [=](Emitter& e, Reg d, Reg x, Reg y) {
        saturatingSum(e, d, e.reg(x), e.reg(y), subtracts, bits);
    });
}

void defineNarrowing(Behaviours& b, Op op, bool toSigned, bool rounds) {
    b.define(op, [=](Emitter& e, Reg d, Imm shift, Imm bits) {
        e.costs(timing::kSaturate);
        const Value value = e.reg(d);
        const Value rounding = rounds && shift != 0 ? field(value, shift - 1, 1) : 0;
        const Value shifted = shiftRightSigned(value, shift) + rounding;
        e.setReg(d, bits == 0 ? shifted : saturate(e, shifted, bits, toSigned));
    });
}

} // namespace

Value saturate(Emitter& emitter, Value value, unsigned bits, bool toSigned) {
    const uint32_t largest = lowMask(toSigned ? bits - 1 : bits);
    const Value result = maxSigned(minSigned(value, largest), toSigned ? ~largest : 0);
    emitter.noteSaturation(differs(result, value));
    return result;
}

Value saturateWord(Emitter& emitter, Value wrapped, Value overflows) {
    emitter.noteSaturation(overflows);
    return select(overflows, shiftRightSigned(wrapped, 31) ^ 0x80000000, wrapped);
}

void defineSaturation(Behaviours& behaviours) {
    defineSum(behaviours, Op::sataddW, false, 32);
    defineSum(behaviours, Op::sataddH, false, 16);
    defineSum(behaviours, Op::satsubW, true, 32);
    defineSum(behaviours, Op::satsubH, true, 16);
    behaviours.define(Op::satsubImm, [](Emitter& e, Reg d, Reg s, Imm k) {
        saturatingSum(e, d, e.reg(s), k, true, 32);
    });
    defineNarrowing(behaviours, Op::sats, true, false);
    defineNarrowing(behaviours, Op::satu, false, false);
    defineNarrowing(behaviours, Op::satrnds, true, true);
    defineNarrowing(behaviours, Op::satrndu, false, true);
}

} // namespace tonebench::avr32
