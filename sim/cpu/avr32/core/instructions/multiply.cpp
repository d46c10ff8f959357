// All that goes through the multiplier: products, accumulation, fractions and division.

#include "sim/cpu/avr32/core/instructions/behaviours.h"

namespace tonebench::avr32 {
namespace {

using timing::kAccumulatorLate;

constexpr uint32_t kMinusOneHalfword = 0xffff8000;
constexpr uint32_t kMinusOneWord = 0x80000000;
constexpr uint32_t kRounding = 0x4000;

/// The 48-bit results of the DSP instructions sit at the top of their register pair.
Wide wordTimesHalf(Value word, Value half) {
    const Wide product = mulWideSigned(word, half);
    return {product.high << 16 | product.low >> 16, product.low << 16};
}

void accumulate48(Emitter& e, Reg d, const Wide& product) {
    const Wide sum = e.pair(d, kAccumulatorLate) + product;
    e.setPair(d, {sum.high, sum.low & 0xffff0000});
}

/// -1 times -1 is the one product of fractions that does not fit.
Value saturateIfBoth(Emitter& e, Value bothMinusOne, uint32_t largest, Value product) {
    e.noteSaturation(bothMinusOne);
    return select(bothMinusOne, largest, product);
}

Value bothMinusOne(Value a, Value b) {
    return equal(a, kMinusOneHalfword) & equal(b, kMinusOneHalfword);
}

Value fractionProduct(Emitter& e, Value a, Value b) {
    return saturateIfBoth(e, bothMinusOne(a, b), 0x7fffffff, a * b << 1);
}

void defineWords(Behaviours& b) {
    b.define(Op::mulReg, [](Emitter& e, Reg d, Reg s) {
        e.costs(timing::kMultiplyWord);
        e.setReg(d, e.reg(d) * e.reg(s));
    });
    b.define(Op::mulRegReg, [](Emitter& e, Reg d, Reg x, Reg y) {
        e.costs(timing::kMultiplyWord);
        e.setReg(d, e.reg(x) * e.reg(y));
    });
    b.define(Op::mulImm, [](Emitter& e, Reg d, Reg s, Imm k) {
        e.costs(timing::kMultiplyHalf);
        e.setReg(d, e.reg(s) * k);
    });
    b.define(Op::mac, [](Emitter& e, Reg d, Reg x, Reg y) {
        e.costs(timing::kMacWord);
        e.setReg(d, e.reg(x) * e.reg(y) + e.reg(d, kAccumulatorLate));
    });
}

void defineDouble(Behaviours& b, Op multiply, Op accumulate, Wide (*product)(Value, Value)) {
    b.define(multiply, [=](Emitter& e, Reg d, Reg x, Reg y) {
        e.costs(timing::kMultiplyDouble);
        e.setPair(d, product(e.reg(x), e.reg(y)));
    });
    b.define(accumulate, [=](Emitter& e, Reg d, Reg x, Reg y) {
        e.costs(timing::kMacDouble);
        e.setPair(d, product(e.reg(x), e.reg(y)) + e.pair(d, kAccumulatorLate));
    });
}

void defineDivision(Behaviours& b, Op op, Value (*divide)(Value, Value)) {
    b.define(op, [=](Emitter& e, Reg d, Reg x, Reg y) {
        e.costs(timing::kDivide);
        const Value dividend = e.reg(x);
        const Value divisor = e.reg(y);
        const Value quotient = divide(dividend, divisor);
        e.setPair(d, {.high = dividend - quotient * divisor, .low = quotient});
    });
}

using HalfOperation = std::function<void(Emitter&, Reg, Value, Value)>;

void defineHalfByHalf(Behaviours& b, Op op, timing::Cost cost, const HalfOperation& operation) {
    b.define(op, [=](Emitter& e, Reg d, Reg x, Half xPart, Reg y, Half yPart) {
        e.costs(cost);
        operation(e, d, e.half(x, xPart), e.half(y, yPart));
    });
}

void defineWordByHalf(Behaviours& b, Op op, timing::Cost cost, const HalfOperation& operation) {
    b.define(op, [=](Emitter& e, Reg d, Reg x, Reg y, Half yPart) {
        e.costs(cost);
        operation(e, d, e.reg(x), e.half(y, yPart));
    });
}

void defineHalfwords(Behaviours& b) {
    using timing::kMacHalf;
    using timing::kMultiplyHalf;
    defineHalfByHalf(b, Op::mulhhW, kMultiplyHalf,
                     [](Emitter& e, Reg d, Value x, Value y) { e.setReg(d, x * y); });
    defineHalfByHalf(b, Op::mulnhhW, kMultiplyHalf,
                     [](Emitter& e, Reg d, Value x, Value y) { e.setReg(d, -(x * y)); });
    defineHalfByHalf(b, Op::machhW, kMacHalf, [](Emitter& e, Reg d, Value x, Value y) {
        e.setReg(d, x * y + e.reg(d, kAccumulatorLate));
    });
    defineHalfByHalf(b, Op::machhD, kMacHalf, [](Emitter& e, Reg d, Value x, Value y) {
        accumulate48(e, d, wordTimesHalf(x, y));
    });
    defineWordByHalf(b, Op::mulwhD, kMultiplyHalf, [](Emitter& e, Reg d, Value x, Value y) {
        e.setPair(d, wordTimesHalf(x, y));
    });
    defineWordByHalf(b, Op::mulnwhD, kMultiplyHalf, [](Emitter& e, Reg d, Value x, Value y) {
        e.setPair(d, wordTimesHalf(x, -y));
    });
    defineWordByHalf(b, Op::macwhD, kMacHalf, [](Emitter& e, Reg d, Value x, Value y) {
        accumulate48(e, d, wordTimesHalf(x, y));
    });
}

void defineFractions(Behaviours& b) {
    using timing::kMultiplyHalf;
    defineHalfByHalf(b, Op::mulsathhW, kMultiplyHalf, [](Emitter& e, Reg d, Value x, Value y) {
        e.setReg(d, fractionProduct(e, x, y));
    });
    defineHalfByHalf(b, Op::macsathhW, timing::kMacHalf, [](Emitter& e, Reg d, Value x, Value y) {
        const Value total = e.reg(d, kAccumulatorLate);
        const Value product = fractionProduct(e, x, y);
        e.setReg(d, saturateWord(e, total + product, addOverflows(total, product)));
    });
    for (const uint32_t rounding : {0U, kRounding}) {
        defineHalfByHalf(b, rounding != 0 ? Op::mulsatrndhhH : Op::mulsathhH, kMultiplyHalf,
                         [=](Emitter& e, Reg d, Value x, Value y) {
                             e.setReg(d, saturateIfBoth(e, bothMinusOne(x, y), 0x7fff,
                                                        shiftRightSigned(x * y + rounding, 15)));
                         });
        defineWordByHalf(b, rounding != 0 ? Op::mulsatrndwhW : Op::mulsatwhW, kMultiplyHalf,
                         [=](Emitter& e, Reg d, Value x, Value y) {
                             const Wide product = mulWideSigned(x, y) + Wide{0, rounding};
                             const Value both =
                                 equal(x, kMinusOneWord) & equal(y, kMinusOneHalfword);
                             e.setReg(d, saturateIfBoth(e, both, 0x7fffffff,
                                                        product.high << 17 | product.low >> 15));
                         });
    }
}

} // namespace

void defineMultiplication(Behaviours& behaviours) {
    defineWords(behaviours);
    defineDouble(behaviours, Op::mulsD, Op::macsD, engine::mulWideSigned);
    defineDouble(behaviours, Op::muluD, Op::macuD, engine::mulWideUnsigned);
    defineDivision(behaviours, Op::divs, engine::divSigned);
    defineDivision(behaviours, Op::divu, engine::divUnsigned);
    defineHalfwords(behaviours);
    defineFractions(behaviours);
}

} // namespace tonebench::avr32
