// Addition, subtraction, comparison and moves.

#include "sim/cpu/avr32/core/instructions/behaviours.h"

namespace tonebench::avr32 {
namespace {

Value add(Emitter& e, Value a, Value b) {
    const Value sum = a + b;
    e.setSignAndZeroFrom(sum);
    e.setCarry(below(sum, a));
    e.setOverflow(addOverflows(a, b));
    return sum;
}

Value subtract(Emitter& e, Value a, Value b) {
    const Value difference = a - b;
    e.setSignAndZeroFrom(difference);
    e.setCarry(below(a, b));
    e.setOverflow(subOverflows(a, b));
    return difference;
}

Value addWithCarry(Emitter& e, Value a, Value b) {
    const Value sum = a + b + e.carry();
    e.setNegativeFrom(sum);
    e.chainZeroFrom(sum);
    e.setCarry(((a & b) | ((a | b) & ~sum)) >> 31);
    e.setOverflow(((a ^ sum) & (b ^ sum)) >> 31);
    return sum;
}

Value subtractWithCarry(Emitter& e, Value a, Value b) {
    const Value difference = a - b - e.carry();
    e.setNegativeFrom(difference);
    e.chainZeroFrom(difference);
    e.setCarry(((~a & b) | ((~a | b) & difference)) >> 31);
    e.setOverflow(((a ^ b) & (a ^ difference)) >> 31);
    return difference;
}

/// A conditional write to the PC is a branch.
void moveIf(Emitter& e, Cond condition, Reg d, Value value) {
    if (d == PC)
        e.finishIf(e.holds(condition), [&] { e.setReg(PC, value); });
    else
        e.setReg(d, select(e.holds(condition), value, e.reg(d)));
}

void defineAddition(Behaviours& b) {
    b.define(Op::addReg, [](Emitter& e, Reg d, Reg s) { e.setReg(d, add(e, e.reg(d), e.reg(s))); });
    b.define(Op::addShifted, [](Emitter& e, Reg d, Reg x, Reg y, Imm shift) {
        e.setReg(d, add(e, e.reg(x), e.reg(y) << shift));
    });
    b.define(Op::addhhW, [](Emitter& e, Reg d, Reg x, Half xPart, Reg y, Half yPart) {
        e.setReg(d, add(e, e.half(x, xPart), e.half(y, yPart)));
    });
    b.define(Op::adc, [](Emitter& e, Reg d, Reg x, Reg y) {
        e.setReg(d, addWithCarry(e, e.reg(x), e.reg(y)));
    });
    b.define(Op::acr, [](Emitter& e, Reg d) { e.setReg(d, addWithCarry(e, e.reg(d), 0)); });
    b.define(Op::abs, [](Emitter& e, Reg d) { setWithZero(e, d, absolute(e.reg(d))); });
    b.define(Op::addabs, [](Emitter& e, Reg d, Reg x, Reg y) {
        setWithZero(e, d, e.reg(x) + absolute(e.reg(y)));
    });
}

void defineSubtraction(Behaviours& b) {
    b.define(Op::subReg,
             [](Emitter& e, Reg d, Reg s) { e.setReg(d, subtract(e, e.reg(d), e.reg(s))); });
    b.define(Op::subShifted, [](Emitter& e, Reg d, Reg x, Reg y, Imm shift) {
        e.setReg(d, subtract(e, e.reg(x), e.reg(y) << shift));
    });
    b.define(Op::subSp, [](Emitter& e, Imm k) { e.setReg(SP, subtract(e, e.reg(SP), k)); });
    b.define({Op::subImm8, Op::subImm21},
             [](Emitter& e, Reg d, Imm k) { e.setReg(d, subtract(e, e.reg(d), k)); });
    b.define(Op::subRegImm,
             [](Emitter& e, Reg d, Reg s, Imm k) { e.setReg(d, subtract(e, e.reg(s), k)); });
    b.define(Op::subhhW, [](Emitter& e, Reg d, Reg x, Half xPart, Reg y, Half yPart) {
        e.setReg(d, subtract(e, e.half(x, xPart), e.half(y, yPart)));
    });
    b.define(Op::subCondImm,
             [](Emitter& e, Cond c, Reg d, Imm k) { moveIf(e, c, d, e.reg(d) - k); });
    b.define(Op::subfCondImm, [](Emitter& e, Cond c, Reg d, Imm k) {
        const Value value = e.reg(d);
        e.finishIf(e.holds(c), [&] { e.setReg(d, subtract(e, value, k)); });
    });
    b.define(Op::rsubReg,
             [](Emitter& e, Reg d, Reg s) { e.setReg(d, subtract(e, e.reg(s), e.reg(d))); });
    b.define(Op::rsubImm,
             [](Emitter& e, Reg d, Reg s, Imm k) { e.setReg(d, subtract(e, k, e.reg(s))); });
    b.define(Op::neg, [](Emitter& e, Reg d) { e.setReg(d, subtract(e, 0, e.reg(d))); });
    b.define(Op::sbc, [](Emitter& e, Reg d, Reg x, Reg y) {
        e.setReg(d, subtractWithCarry(e, e.reg(x), e.reg(y)));
    });
    b.define(Op::scr, [](Emitter& e, Reg d) { e.setReg(d, subtractWithCarry(e, e.reg(d), 0)); });
}

void defineComparison(Behaviours& b) {
    b.define(Op::cpReg, [](Emitter& e, Reg d, Reg s) { subtract(e, e.reg(d), e.reg(s)); });
    b.define({Op::cpImm6, Op::cpImm21}, [](Emitter& e, Reg d, Imm k) { subtract(e, e.reg(d), k); });
    b.define(Op::cpH,
             [](Emitter& e, Reg d, Reg s) { subtract(e, e.reg(d) << 16, e.reg(s) << 16); });
    b.define(Op::cpB,
             [](Emitter& e, Reg d, Reg s) { subtract(e, e.reg(d) << 24, e.reg(s) << 24); });
    b.define(Op::cpcReg,
             [](Emitter& e, Reg d, Reg s) { subtractWithCarry(e, e.reg(d), e.reg(s)); });
    b.define(Op::cpcZero, [](Emitter& e, Reg d) { subtractWithCarry(e, e.reg(d), 0); });
    b.define(Op::max,
             [](Emitter& e, Reg d, Reg x, Reg y) { e.setReg(d, maxSigned(e.reg(x), e.reg(y))); });
    b.define(Op::min,
             [](Emitter& e, Reg d, Reg x, Reg y) { e.setReg(d, minSigned(e.reg(x), e.reg(y))); });
}

void defineMoves(Behaviours& b) {
    b.define(Op::movReg, [](Emitter& e, Reg d, Reg s) {
        if (d == PC && s == LR)
            e.returns();
        e.setReg(d, e.reg(s));
    });
    b.define({Op::movImm8, Op::movImm21}, [](Emitter& e, Reg d, Imm k) { e.setReg(d, k); });
    b.define(Op::movCondReg, [](Emitter& e, Cond c, Reg d, Reg s) {
        if (d == PC && s == LR)
            e.returns();
        moveIf(e, c, d, e.reg(s));
    });
    b.define(Op::movCondImm, [](Emitter& e, Cond c, Reg d, Imm k) { moveIf(e, c, d, k); });
    b.define(Op::srCond, [](Emitter& e, Cond c, Reg d) { e.setReg(d, e.holds(c)); });
}

} // namespace

void defineArithmetic(Behaviours& behaviours) {
    defineAddition(behaviours);
    defineSubtraction(behaviours);
    defineComparison(behaviours);
    defineMoves(behaviours);
}

} // namespace tonebench::avr32
