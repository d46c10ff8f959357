// Bitwise operations, shifts and bit fields.

#include "sim/cpu/avr32/core/instructions/behaviours.h"

namespace tonebench::avr32 {
namespace {

using engine::Opcode;

void setWithSignAndZero(Emitter& e, Reg d, Value result) {
    e.setNegativeFrom(result);
    setWithZero(e, d, result);
}

/// Bit fields and casts copy the sign to C as well.
void setField(Emitter& e, Reg d, Value result) {
    e.setCarry(result >> 31);
    setWithSignAndZero(e, d, result);
}

/// The manual leaves 0 undefined, but it is how GNU as encodes 32.
unsigned fieldWidth(Imm encoded) {
    return encoded == 0 ? 32 : encoded;
}

void shift(Emitter& e, Opcode direction, Reg d, Value value, Value count) {
    // Shifting by one less leaves the last bit to fall out at the edge.
    const Value lastOut =
        direction == Opcode::ShiftLeft ? value << (count - 1) >> 31 : value >> (count - 1) & 1;
    e.setCarry(select(count, lastOut, 0));
    setWithSignAndZero(e, d, combine(direction, value, count));
}

void defineBitwise(Behaviours& b, Opcode operation, Op plain, Op shiftedLeft, Op shiftedRight) {
    b.define(plain, [=](Emitter& e, Reg d, Reg s) {
        setWithSignAndZero(e, d, combine(operation, e.reg(d), e.reg(s)));
    });
    b.define(shiftedLeft, [=](Emitter& e, Reg d, Reg x, Reg y, Imm count) {
        setWithSignAndZero(e, d, combine(operation, e.reg(x), e.reg(y) << count));
    });
    b.define(shiftedRight, [=](Emitter& e, Reg d, Reg x, Reg y, Imm count) {
        setWithSignAndZero(e, d, combine(operation, e.reg(x), e.reg(y) >> count));
    });
}

void defineWithHalfword(Behaviours& b, Op op, Opcode operation, Half part, uint32_t otherHalf) {
    b.define(op, [=](Emitter& e, Reg d, Imm k) {
        const uint32_t word = part == Half::Top ? k << 16 | otherHalf : otherHalf << 16 | k;
        setWithSignAndZero(e, d, combine(operation, e.reg(d), word));
    });
}

void defineShift(Behaviours& b, Opcode direction, Op byRegister, Op inPlace, Op byConstant) {
    b.define(byRegister, [=](Emitter& e, Reg d, Reg x, Reg y) {
        shift(e, direction, d, e.reg(x), e.reg(y) & 31);
    });
    b.define(inPlace, [=](Emitter& e, Reg d, Imm k) { shift(e, direction, d, e.reg(d), k); });
    b.define(byConstant,
             [=](Emitter& e, Reg d, Reg s, Imm k) { shift(e, direction, d, e.reg(s), k); });
}

void defineBits(Behaviours& b) {
    b.define(Op::bld, [](Emitter& e, Reg d, Imm position) {
        const Value bit = field(e.reg(d), position, 1);
        e.setCarry(bit);
        e.setStatusBit(sr::kZero, bit);
    });
    b.define(Op::bst, [](Emitter& e, Reg d, Imm position) {
        e.setReg(d, withField(e.reg(d), position, 1, e.carry()));
    });
    b.define(Op::sbr, [](Emitter& e, Reg d, Imm bit) { setWithZero(e, d, e.reg(d) | 1U << bit); });
    b.define(Op::cbr,
             [](Emitter& e, Reg d, Imm bit) { setWithZero(e, d, e.reg(d) & ~(1U << bit)); });
    b.define(Op::brev, [](Emitter& e, Reg d) { setWithZero(e, d, reverseBits(e.reg(d))); });
    b.define(Op::clz, [](Emitter& e, Reg d, Reg s) {
        const Value value = e.reg(s);
        e.setCarry(!value);
        setWithZero(e, d, leadingZeros(value));
    });
    b.define(Op::tnbz, [](Emitter& e, Reg d) {
        const Value value = e.reg(d);
        e.setZeroFrom(!((value - 0x01010101) & ~value & 0x80808080));
    });
    b.define(Op::rol, [](Emitter& e, Reg d) {
        const Value value = e.reg(d);
        setWithSignAndZero(e, d, value << 1 | e.carry());
        e.setCarry(value >> 31);
    });
    b.define(Op::ror, [](Emitter& e, Reg d) {
        const Value value = e.reg(d);
        setWithSignAndZero(e, d, value >> 1 | e.carry() << 31);
        e.setCarry(value & 1);
    });
}

void defineFields(Behaviours& b) {
    b.define(Op::bfextu, [](Emitter& e, Reg d, Reg s, Imm position, Imm width) {
        setField(e, d, field(e.reg(s), position, fieldWidth(width)));
    });
    b.define(Op::bfexts, [](Emitter& e, Reg d, Reg s, Imm position, Imm width) {
        setField(e, d, signedField(e.reg(s), position, fieldWidth(width)));
    });
    b.define(Op::bfins, [](Emitter& e, Reg d, Reg s, Imm position, Imm width) {
        setField(e, d, withField(e.reg(d), position, fieldWidth(width), e.reg(s)));
    });
    b.define(Op::castuB, [](Emitter& e, Reg d) { setField(e, d, field(e.reg(d), 0, 8)); });
    b.define(Op::castuH, [](Emitter& e, Reg d) { setField(e, d, field(e.reg(d), 0, 16)); });
    b.define(Op::castsB, [](Emitter& e, Reg d) { setField(e, d, signedField(e.reg(d), 0, 8)); });
    b.define(Op::castsH, [](Emitter& e, Reg d) { setField(e, d, signedField(e.reg(d), 0, 16)); });

    b.define(Op::swapB, [](Emitter& e, Reg d) { e.setReg(d, swapBytes(e.reg(d))); });
    b.define(Op::swapH, [](Emitter& e, Reg d) { e.setReg(d, e.reg(d) << 16 | e.reg(d) >> 16); });
    b.define(Op::swapBh, [](Emitter& e, Reg d) {
        e.setReg(d, (e.reg(d) & 0x00ff00ff) << 8 | (e.reg(d) >> 8 & 0x00ff00ff));
    });
}

} // namespace

void defineLogic(Behaviours& behaviours) {
    Behaviours& b = behaviours;
    defineBitwise(b, Opcode::And, Op::andReg, Op::andShiftedLeft, Op::andShiftedRight);
    defineBitwise(b, Opcode::Or, Op::orReg, Op::orShiftedLeft, Op::orShiftedRight);
    defineBitwise(b, Opcode::Xor, Op::eorReg, Op::eorShiftedLeft, Op::eorShiftedRight);
    b.define(Op::andn,
             [](Emitter& e, Reg d, Reg s) { setWithSignAndZero(e, d, e.reg(d) & ~e.reg(s)); });
    b.define(Op::com, [](Emitter& e, Reg d) { setWithZero(e, d, ~e.reg(d)); });
    b.define(Op::tst, [](Emitter& e, Reg d, Reg s) { e.setSignAndZeroFrom(e.reg(d) & e.reg(s)); });

    defineWithHalfword(b, Op::andl, Opcode::And, Half::Bottom, 0xffff);
    defineWithHalfword(b, Op::andh, Opcode::And, Half::Top, 0xffff);
    defineWithHalfword(b, Op::andlCoh, Opcode::And, Half::Bottom, 0);
    defineWithHalfword(b, Op::andhCoh, Opcode::And, Half::Top, 0);
    defineWithHalfword(b, Op::orl, Opcode::Or, Half::Bottom, 0);
    defineWithHalfword(b, Op::orh, Opcode::Or, Half::Top, 0);
    defineWithHalfword(b, Op::eorl, Opcode::Xor, Half::Bottom, 0);
    defineWithHalfword(b, Op::eorh, Opcode::Xor, Half::Top, 0);

    defineShift(b, Opcode::ShiftLeft, Op::lslReg, Op::lslImm, Op::lslRegImm);
    defineShift(b, Opcode::ShiftRight, Op::lsrReg, Op::lsrImm, Op::lsrRegImm);
    defineShift(b, Opcode::ShiftRightSigned, Op::asrReg, Op::asrImm, Op::asrRegImm);

    defineBits(b);
    defineFields(b);
}

} // namespace tonebench::avr32
