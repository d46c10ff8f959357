// Data processing, bit fields, and the plain multiplications and divisions.

#include "sim/cpu/arm/common/instructions/behaviours.h"

namespace tonebench::arm {
namespace {

using engine::Opcode;
using engine::Wide;

/// The last bit that the shifter moved out.
Value carryOf(Emitter& e, const Shifted& operand) {
    const Value value = operand.value;
    const Value amount = operand.amount;
    Value last;
    switch (operand.shift) {
    case Shift::Lsl: last = select(below(amount, 33), value >> (32 - amount), 0); break;
    case Shift::Lsr: last = select(below(amount, 33), value >> (amount - 1), 0); break;
    case Shift::Asr: last = value >> select(below(amount, 32), amount - 1, 31); break;
    case Shift::Ror: last = value >> (amount - 1); break;
    case Shift::Rrx: return value & 1;
    }
    // Not carry(), which may cost: whether the amount is known depends on where the block began.
    return amount.isConstant() ? last & 1 : select(amount, last & 1, e.get(e.state().carry));
}

Value logical(Alu operation, Value a, Value b) {
    switch (operation) {
    case Alu::And: return a & b;
    case Alu::Bic: return a & ~b;
    case Alu::Orr: return a | b;
    case Alu::Orn: return a | ~b;
    case Alu::Eor: return a ^ b;
    case Alu::Mov: return b;
    default: return ~b;
    }
}

void setCarryAndOverflow(Emitter& e, Value carry, Value overflow) {
    e.set(e.state().carry, carry);
    e.set(e.state().overflow, overflow);
}

Value subtract(Emitter& e, bool setFlags, Value a, Value b) {
    const Value difference = a - b;
    if (setFlags)
        setCarryAndOverflow(e, combine(Opcode::NotBelow, a, b), subOverflows(a, b));
    return difference;
}

Value add(Emitter& e, bool setFlags, Value a, Value b) {
    // As a subtraction, it lets the condition that follows become one comparison.
    if (setFlags && b.isConstant() && b.constant() << 1 != 0)
        return subtract(e, true, a, -b);
    const Value sum = a + b;
    if (setFlags)
        setCarryAndOverflow(e, below(sum, b), addOverflows(a, b));
    return sum;
}

Value addWithCarry(Emitter& e, bool setFlags, Value a, Value b) {
    const Value sum = a + b + e.carry();
    if (setFlags)
        setCarryAndOverflow(e, carryOut(a, b, e.carry()), ((a ^ sum) & (b ^ sum)) >> 31);
    return sum;
}

Value arithmetic(Emitter& e, Alu operation, bool setFlags, Value a, Value b) {
    switch (operation) {
    case Alu::Add: return add(e, setFlags, a, b);
    case Alu::Adc: return addWithCarry(e, setFlags, a, b);
    case Alu::Sub: return subtract(e, setFlags, a, b);
    case Alu::Sbc: return addWithCarry(e, setFlags, a, ~b);
    case Alu::Rsb: return subtract(e, setFlags, b, a);
    default: return addWithCarry(e, setFlags, b, ~a);
    }
}

Wide longProduct(Emitter& e, bool accumulate, bool isUnsigned, Reg n, Reg low, Reg high, Reg m) {
    const Wide product =
        isUnsigned ? mulWideUnsigned(e.reg(n), e.reg(m)) : mulWideSigned(e.reg(n), e.reg(m));
    return accumulate ? product + Wide{e.reg(high), e.reg(low)} : product;
}

} // namespace

Shifted shiftedBy(Value value, Shift shift, uint32_t encodedAmount) {
    if (encodedAmount != 0 || shift == Shift::Lsl)
        return {value, shift, encodedAmount};
    return shift == Shift::Ror ? Shifted{value, Shift::Rrx, 1} : Shifted{value, shift, 32};
}

Value valueOf(Emitter& e, const Shifted& operand) {
    const Value value = operand.value;
    const Value amount = operand.amount;
    switch (operand.shift) {
    case Shift::Lsl: return select(below(amount, 32), value << amount, 0);
    case Shift::Lsr: return select(below(amount, 32), value >> amount, 0);
    case Shift::Asr: return shiftRightSigned(value, select(below(amount, 32), amount, 31));
    case Shift::Ror: return rotateRight(value, amount);
    default: return e.carry() << 31 | value >> 1;
    }
}

Value aluResult(Emitter& e, Alu operation, Reg n, const Shifted& operand) {
    const Value a = e.reg(n);
    const Value b = valueOf(e, operand);
    return operation < Alu::Add ? logical(operation, a, b) : arithmetic(e, operation, false, a, b);
}

void alu(Emitter& e, Alu operation, bool setFlags, Reg d, Reg n, const Shifted& operand) {
    const Value a = e.reg(n);
    const Value b = valueOf(e, operand);
    const bool isLogical = operation < Alu::Add;
    const Value result =
        isLogical ? logical(operation, a, b) : arithmetic(e, operation, setFlags, a, b);
    const bool shifts = !operand.amount.isConstant() || operand.amount.constant() != 0;
    if (setFlags && isLogical && shifts)
        e.set(e.state().carry, carryOf(e, operand));
    if (setFlags)
        e.setSignAndZero(result);
    if (d != kNoReg)
        e.setReg(d, result);
}

void reverse(Emitter& e, Reversal reversal, Reg d, Reg m) {
    const Value value = e.reg(m);
    switch (reversal) {
    case Reversal::Bytes: return e.setReg(d, swapBytes(value));
    case Reversal::BytesInHalves: return e.setReg(d, rotateRight(swapBytes(value), 16));
    case Reversal::Bits: return e.setReg(d, reverseBits(value));
    case Reversal::SignedHalf: return e.setReg(d, shiftRightSigned(swapBytes(value), 16));
    }
}

void extend(Emitter& e, Extension extension, bool isUnsigned, Reg n, Reg d, unsigned rotation,
            Reg m) {
    const Value rotated = rotateRight(e.reg(m), 8 * rotation);
    const Value addend = n == PC ? 0 : e.reg(n);
    const unsigned width = extension == Extension::Half ? 16 : 8;
    const auto part = [&](unsigned lowest) {
        return isUnsigned ? field(rotated, lowest, width) : signedField(rotated, lowest, width);
    };
    const Value sum = part(0) + addend;
    e.setReg(d, extension != Extension::BytePair
                    ? sum
                    : withField(sum, 16, 16, part(16) + (addend >> 16)));
}

void extractField(Emitter& e, bool isUnsigned, Reg n, unsigned lowest, Reg d,
                  unsigned widthLessOne) {
    const unsigned width = widthLessOne + 1;
    if (lowest + width > 32)
        return e.undefined();
    e.setReg(d, isUnsigned ? field(e.reg(n), lowest, width) : signedField(e.reg(n), lowest, width));
}

void insertField(Emitter& e, Reg n, unsigned lowest, Reg d, unsigned highest) {
    if (highest < lowest)
        return e.undefined();
    e.setReg(d, withField(e.reg(d), lowest, highest - lowest + 1, n == PC ? 0 : e.reg(n)));
}

void multiply(Emitter& e, Reg n, Reg a, Reg d, bool subtract, Reg m, bool setFlags) {
    const Value product = e.reg(n) * e.reg(m);
    const Value addend = a == PC ? 0 : e.reg(a);
    const Value result = subtract ? addend - product : addend + product;
    if (setFlags)
        e.setSignAndZero(result);
    e.setReg(d, result);
    e.costs(Work::Multiply);
}

void multiplyLong(Emitter& e, bool accumulate, bool isUnsigned, Reg n, Reg low, Reg high, Reg m) {
    const Wide result = longProduct(e, accumulate, isUnsigned, n, low, high, m);
    e.setReg(low, result.low);
    e.setReg(high, result.high);
    e.costs(Work::Multiply);
}

void setFlagsOfLong(Emitter& e, bool accumulate, bool isUnsigned, Reg n, Reg low, Reg high, Reg m) {
    const Wide result = longProduct(e, accumulate, isUnsigned, n, low, high, m);
    e.setSignAndZero(result.high | differs(result.low, 0));
}

void divide(Emitter& e, bool isUnsigned, Reg n, Reg d, Reg m) {
    const Value a = e.reg(n);
    const Value b = e.reg(m);
    e.beginDivision(isUnsigned ? a : absolute(a), isUnsigned ? b : absolute(b));
    e.setReg(d, isUnsigned ? divUnsigned(a, b) : divSigned(a, b));
}

} // namespace tonebench::arm
