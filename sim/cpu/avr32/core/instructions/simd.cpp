// Packed bytes and halfwords. Each lane is widened to a word, worked on, and cut down again.

#include "sim/cpu/avr32/core/instructions/behaviours.h"

namespace tonebench::avr32 {
namespace {

using engine::Opcode;

struct Lanes {
    unsigned bits;
    bool isSigned;

    unsigned count() const { return 32 / bits; }
    Value lane(Value word, unsigned index) const {
        return isSigned ? signedField(word, index * bits, bits) : field(word, index * bits, bits);
    }
    /// Builds a word from its lanes, of which 0 is the lowest.
    Value join(const std::function<Value(unsigned)>& laneAt) const {
        Value word = 0;
        for (unsigned index = 0; index < count(); ++index)
            word = word | (laneAt(index) & lowMask(bits)) << index * bits;
        return word;
    }
};

constexpr Lanes kUb{8, false};
constexpr Lanes kSb{8, true};
constexpr Lanes kUh{16, false};
constexpr Lanes kSh{16, true};

/// How a lane's exact result is made to fit.
enum class Fit : uint8_t { Wrap, Halve, Average, Saturate };

Value fitted(Emitter& e, Value exact, Lanes lanes, Fit fit) {
    switch (fit) {
    case Fit::Halve: return exact >> 1;
    case Fit::Average: return (exact + 1) >> 1;
    case Fit::Saturate: return saturate(e, exact, lanes.bits, lanes.isSigned);
    default: return exact;
    }
}

timing::Cost costOf(Fit fit) {
    return fit == Fit::Saturate ? timing::kSaturate : timing::kSimd;
}

/// With `crossed`, each half of x meets the other half of y.
void defineLaneWise(Behaviours& b, Op op, Opcode operation, Lanes lanes, Fit fit, bool crossed) {
    b.define(op, [=](Emitter& e, Reg d, Reg x, Reg y) {
        e.costs(costOf(fit));
        e.setReg(d, lanes.join([&](unsigned index) {
            const Value right = lanes.lane(e.reg(y), crossed ? 1 - index : index);
            return fitted(e, combine(operation, lanes.lane(e.reg(x), index), right), lanes, fit);
        }));
    });
}

void defineSums(Behaviours& b, Op add, Op subtract, Lanes lanes, Fit fit, bool crossed = false) {
    defineLaneWise(b, add, Opcode::Add, lanes, fit, crossed);
    defineLaneWise(b, subtract, Opcode::Sub, lanes, fit, crossed);
}

/// The sum and the difference of two halfwords, side by side.
void defineButterflies(Behaviours& b, Op sumOnTop, Op sumBelow, Lanes lanes, Fit fit) {
    for (const unsigned sumLane : {0U, 1U})
        b.define(sumLane == 1 ? sumOnTop : sumBelow, [=](Emitter& e, Reg d, Reg x, Imm xPart, Reg y,
                                                         Imm yPart) {
            e.costs(costOf(fit));
            const Value left = lanes.lane(e.reg(x), xPart);
            const Value right = lanes.lane(e.reg(y), yPart);
            e.setReg(d, lanes.join([&](unsigned index) {
                return fitted(e, index == sumLane ? left + right : left - right, lanes, fit);
            }));
        });
}

/// The flags, from C on, tell for each lane, from the top, whether x's was taken.
void defineExtremes(Behaviours& b, Op maximum, Op minimum, Lanes lanes) {
    for (const bool takesLarger : {false, true})
        b.define(takesLarger ? maximum : minimum, [=](Emitter& e, Reg d, Reg x, Reg y) {
            e.setReg(d, lanes.join([&](unsigned index) {
                const Value left = lanes.lane(e.reg(x), index);
                const Value right = lanes.lane(e.reg(y), index);
                const Value takesLeft = takesLarger ? less(right, left) : less(left, right);
                e.setStatusBit(lanes.count() - 1 - index, takesLeft);
                return select(takesLeft, left, right);
            }));
        });
}

void defineLaneShift(Behaviours& b, Op op, Opcode direction, Lanes lanes) {
    b.define(op, [=](Emitter& e, Reg d, Reg s, Imm count) {
        e.setReg(d, lanes.join([&](unsigned index) {
            return combine(direction, lanes.lane(e.reg(s), index), count);
        }));
    });
}

void defineAbsolute(Behaviours& b, Op op, Lanes lanes) {
    b.define(op, [=](Emitter& e, Reg d, Reg s) {
        e.setReg(d,
                 lanes.join([&](unsigned index) { return absolute(lanes.lane(e.reg(s), index)); }));
    });
}

/// Two registers of signed lanes become one with lanes of half the width, x's on top.
void definePack(Behaviours& b, Op op, Lanes narrow) {
    b.define(op, [=](Emitter& e, Reg d, Reg x, Reg y) {
        e.costs(timing::kSaturate);
        const Lanes wide{2 * narrow.bits, true};
        e.setReg(d, narrow.join([&](unsigned index) {
            const Value lane = wide.lane(e.reg(index < wide.count() ? y : x), index % wide.count());
            return fitted(e, lane, narrow, Fit::Saturate);
        }));
    });
}

void defineUnpack(Behaviours& b, Op op, Lanes bytes) {
    b.define(op, [=](Emitter& e, Reg d, Reg s, Imm part) {
        e.setReg(d,
                 kUh.join([&](unsigned index) { return bytes.lane(e.reg(s), 2 * part + index); }));
    });
}

} // namespace

void defineSimd(Behaviours& behaviours) {
    Behaviours& b = behaviours;
    defineSums(b, Op::paddB, Op::psubB, kUb, Fit::Wrap);
    defineSums(b, Op::paddH, Op::psubH, kUh, Fit::Wrap);
    defineSums(b, Op::paddhUb, Op::psubhUb, kUb, Fit::Halve);
    defineSums(b, Op::paddhSh, Op::psubhSh, kSh, Fit::Halve);
    defineSums(b, Op::paddsUb, Op::psubsUb, kUb, Fit::Saturate);
    defineSums(b, Op::paddsSb, Op::psubsSb, kSb, Fit::Saturate);
    defineSums(b, Op::paddsUh, Op::psubsUh, kUh, Fit::Saturate);
    defineSums(b, Op::paddsSh, Op::psubsSh, kSh, Fit::Saturate);
    defineSums(b, Op::paddxH, Op::psubxH, kUh, Fit::Wrap, true);
    defineSums(b, Op::paddxhSh, Op::psubxhSh, kSh, Fit::Halve, true);
    defineSums(b, Op::paddxsUh, Op::psubxsUh, kUh, Fit::Saturate, true);
    defineSums(b, Op::paddxsSh, Op::psubxsSh, kSh, Fit::Saturate, true);
    defineLaneWise(b, Op::pavgUb, Opcode::Add, kUb, Fit::Average, false);
    defineLaneWise(b, Op::pavgSh, Opcode::Add, kSh, Fit::Average, false);

    defineButterflies(b, Op::paddsubH, Op::psubaddH, kUh, Fit::Wrap);
    defineButterflies(b, Op::paddsubhSh, Op::psubaddhSh, kSh, Fit::Halve);
    defineButterflies(b, Op::paddsubsUh, Op::psubaddsUh, kUh, Fit::Saturate);
    defineButterflies(b, Op::paddsubsSh, Op::psubaddsSh, kSh, Fit::Saturate);

    defineExtremes(b, Op::pmaxUb, Op::pminUb, kUb);
    defineExtremes(b, Op::pmaxSh, Op::pminSh, kSh);
    defineAbsolute(b, Op::pabsSb, kSb);
    defineAbsolute(b, Op::pabsSh, kSh);
    b.define(Op::psad, [](Emitter& e, Reg d, Reg x, Reg y) {
        Value sum = 0;
        for (unsigned index = 0; index < kUb.count(); ++index)
            sum = sum + absolute(kUb.lane(e.reg(x), index) - kUb.lane(e.reg(y), index));
        e.setReg(d, sum);
    });

    defineLaneShift(b, Op::plslB, Opcode::ShiftLeft, kUb);
    defineLaneShift(b, Op::plslH, Opcode::ShiftLeft, kUh);
    defineLaneShift(b, Op::plsrB, Opcode::ShiftRight, kUb);
    defineLaneShift(b, Op::plsrH, Opcode::ShiftRight, kUh);
    defineLaneShift(b, Op::pasrB, Opcode::ShiftRightSigned, kSb);
    defineLaneShift(b, Op::pasrH, Opcode::ShiftRightSigned, kSh);

    definePack(b, Op::packwSh, kSh);
    definePack(b, Op::packshUb, kUb);
    definePack(b, Op::packshSb, kSb);
    defineUnpack(b, Op::punpckubH, kUb);
    defineUnpack(b, Op::punpcksbH, kSb);
}

} // namespace tonebench::avr32
