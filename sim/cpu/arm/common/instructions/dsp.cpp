// Saturation, arithmetic in lanes, and the multiplications of halfwords.

#include "sim/cpu/arm/common/instructions/behaviours.h"

namespace tonebench::arm {
namespace {

using engine::Wide;

Value half(Value word, bool top) {
    return signedField(word, top ? 16 : 0, 16);
}

Wide widened(Value word) {
    return {shiftRightSigned(word, 31), word};
}

Value clamped(Value value, bool isUnsigned, unsigned bits) {
    const uint32_t highest = lowMask(isUnsigned ? bits : bits - 1);
    return maxSigned(minSigned(value, highest), isUnsigned ? 0 : ~highest);
}

Value clampedSettingQ(Emitter& e, Value value, bool isUnsigned, unsigned encodedWidth) {
    const Value result = clamped(value, isUnsigned, isUnsigned ? encodedWidth : encodedWidth + 1);
    e.saturateIf(differs(result, value));
    return result;
}

Value saturatedSum(Emitter& e, Value a, Value b, bool subtract) {
    const Value overflows = subtract ? subOverflows(a, b) : addOverflows(a, b);
    e.saturateIf(overflows);
    return select(overflows, shiftRightSigned(a, 31) ^ 0x7fffffff, subtract ? a - b : a + b);
}

/// The sum wraps, but sets Q.
void accumulate(Emitter& e, Reg d, Value product, Reg a) {
    if (a != PC)
        e.saturateIf(addOverflows(product, e.reg(a)));
    e.setReg(d, a == PC ? product : product + e.reg(a));
    e.costs(Work::Multiply);
}

void setPair(Emitter& e, Reg low, Reg high, const Wide& value) {
    e.setReg(low, value.low);
    e.setReg(high, value.high);
    e.costs(Work::Multiply);
}

/// The products of the bottom and of the top halves, the second negated if it is to be subtracted.
std::pair<Value, Value> dualProducts(Emitter& e, bool subtract, Reg n, bool crossed, Reg m) {
    const Value top = half(e.reg(n), true) * half(e.reg(m), !crossed);
    return {half(e.reg(n), false) * half(e.reg(m), crossed), subtract ? -top : top};
}

} // namespace

void parallel(Emitter& e, Lanes lanes, Reg n, Reg d, bool isUnsigned, Excess excess, Reg m) {
    const unsigned width = lanes == Lanes::Add8 || lanes == Lanes::Subtract8 ? 8 : 16;
    const bool crossed = lanes == Lanes::AddSubtract || lanes == Lanes::SubtractAdd;
    Value result = 0;
    Value greaterOrEqual = 0;
    for (unsigned at = 0; at < 32; at += width) {
        const auto lane = [&](Reg source, unsigned lowest) {
            return isUnsigned ? field(e.reg(source), lowest, width)
                              : signedField(e.reg(source), lowest, width);
        };
        const bool subtracts = (lanes >= Lanes::Subtract8) != (crossed && at == 0);
        const Value b = lane(m, crossed ? 16 - at : at);
        Value exact = subtracts ? lane(n, at) - b : lane(n, at) + b;
        const uint32_t mask = lowMask(width) << at;
        if (excess == Excess::SetsGe)
            greaterOrEqual =
                greaterOrEqual |
                select(less(exact, isUnsigned && !subtracts ? 1U << width : 0), 0, mask);
        else
            exact = excess == Excess::Halves ? exact >> 1 : clamped(exact, isUnsigned, width);
        result = result | (exact << at & mask);
    }
    if (excess == Excess::SetsGe)
        e.set(e.state().greaterOrEqual, greaterOrEqual);
    e.setReg(d, result);
}

void selectBytes(Emitter& e, Reg n, Reg d, Reg m) {
    const Value mask = e.get(e.state().greaterOrEqual);
    e.setReg(d, (e.reg(n) & mask) | (e.reg(m) & ~mask));
}

void sumOfDifferences(Emitter& e, Reg n, Reg a, Reg d, Reg m) {
    Value sum = a == PC ? 0 : e.reg(a);
    for (unsigned at = 0; at < 32; at += 8)
        sum = sum + absolute(field(e.reg(n), at, 8) - field(e.reg(m), at, 8));
    e.setReg(d, sum);
}

void packHalves(Emitter& e, Reg n, unsigned amount, Reg d, bool topFromN, Reg m) {
    const Value other = valueOf(e, shiftedBy(e.reg(m), topFromN ? Shift::Asr : Shift::Lsl, amount));
    const uint32_t fromN = topFromN ? 0xffff0000 : 0xffff;
    e.setReg(d, (e.reg(n) & fromN) | (other & ~fromN));
}

void saturate(Emitter& e, bool isUnsigned, bool shiftsRight, Reg n, unsigned amount, Reg d,
              unsigned width) {
    const Value value =
        valueOf(e, shiftedBy(e.reg(n), shiftsRight ? Shift::Asr : Shift::Lsl, amount));
    e.setReg(d, clampedSettingQ(e, value, isUnsigned, width));
}

void saturateHalves(Emitter& e, bool isUnsigned, Reg n, Reg d, unsigned width) {
    const Value bottom = clampedSettingQ(e, half(e.reg(n), false), isUnsigned, width);
    const Value top = clampedSettingQ(e, half(e.reg(n), true), isUnsigned, width);
    e.setReg(d, withField(bottom, 16, 16, top));
}

void addSaturating(Emitter& e, Reg n, Reg d, bool subtract, bool doubles, Reg m) {
    const Value second = doubles ? saturatedSum(e, e.reg(n), e.reg(n), false) : e.reg(n);
    e.setReg(d, saturatedSum(e, e.reg(m), second, subtract));
}

void multiplyHalves(Emitter& e, Reg n, Reg a, Reg d, bool topOfN, bool topOfM, Reg m) {
    accumulate(e, d, half(e.reg(n), topOfN) * half(e.reg(m), topOfM), a);
}

void multiplyHalvesLong(Emitter& e, Reg n, Reg low, Reg high, bool topOfN, bool topOfM, Reg m) {
    const Value product = half(e.reg(n), topOfN) * half(e.reg(m), topOfM);
    setPair(e, low, high, Wide{e.reg(high), e.reg(low)} + widened(product));
}

void multiplyWordByHalf(Emitter& e, Reg n, Reg a, Reg d, bool topOfM, Reg m) {
    accumulate(e, d, mulHighSigned(e.reg(n), topOfM ? e.reg(m) & 0xffff0000 : e.reg(m) << 16), a);
}

void multiplyDual(Emitter& e, bool subtract, Reg n, Reg a, Reg d, bool crossed, Reg m) {
    const auto [bottom, top] = dualProducts(e, subtract, n, crossed, m);
    const Value products = bottom + top;
    const Value addend = a == PC ? 0 : e.reg(a);
    // If both additions overflow, the second undoes the first.
    e.saturateIf(addOverflows(bottom, top) ^ addOverflows(products, addend));
    e.setReg(d, products + addend);
    e.costs(Work::Multiply);
}

void multiplyDualLong(Emitter& e, bool subtract, Reg n, Reg low, Reg high, bool crossed, Reg m) {
    const auto [bottom, top] = dualProducts(e, subtract, n, crossed, m);
    setPair(e, low, high, Wide{e.reg(high), e.reg(low)} + widened(bottom) + widened(top));
}

void multiplyTop(Emitter& e, bool subtract, Reg n, Reg a, Reg d, bool rounds, Reg m) {
    Wide product = mulWideSigned(e.reg(n), e.reg(m));
    if (subtract)
        product = Wide{~product.high, ~product.low} + Wide{0, 1};
    e.setReg(d, (product + Wide{a == PC ? 0 : e.reg(a), rounds ? 0x80000000 : 0}).high);
    e.costs(Work::Multiply);
}

void multiplyAddAdd(Emitter& e, Reg n, Reg low, Reg high, Reg m) {
    setPair(e, low, high,
            mulWideUnsigned(e.reg(n), e.reg(m)) + Wide{0, e.reg(low)} + Wide{0, e.reg(high)});
}

} // namespace tonebench::arm
