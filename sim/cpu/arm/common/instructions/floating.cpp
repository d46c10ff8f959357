// Single precision. SoftFloat defines every result; the translator has the host do the usual ones.

#include "sim/cpu/arm/common/instructions/behaviours.h"
#include "sim/cpu/arm/common/soft_float.h"

namespace tonebench::arm {
namespace {

using engine::FloatOperation;
using Rounding = SoftFloat::Rounding;

constexpr uint32_t kSign = 0x80000000;

/// All that a helper needs to know beside its operands. It travels as the helper's constant.
struct Request {
    FloatOperation operation{};
    /// The rounding is fixed by the instruction; for a comparison, any NaN is invalid.
    bool strict = false;
    uint8_t width = 32;
    int8_t fractionBits = 0;
};

template <typename Operation>
uint32_t withStatus(engine::Core& core, FloatFormat format, const Operation& operation) {
    Registers& registers = static_cast<Core&>(core).armRegisters();
    SoftFloat fpu(format, registers.floatStatus);
    const auto result = static_cast<uint32_t>(operation(fpu));
    registers.setFloatStatus(fpu.status());
    return result;
}

uint32_t calculate(engine::Core& core, uint32_t a, uint32_t b, uint32_t constant) {
    const auto request = std::bit_cast<Request>(constant);
    return withStatus(core, kSingle, [&](SoftFloat& fpu) -> uint64_t {
        const FloatOperation operation = request.operation;
        if (request.strict)
            fpu.overrideRounding(operation >= FloatOperation::ToSigned ? Rounding::TowardZero
                                                                       : Rounding::Nearest);
        switch (operation) {
        case FloatOperation::Add: return fpu.add(a, b);
        case FloatOperation::Sub: return fpu.add(a, b, true);
        case FloatOperation::Mul: return fpu.multiply(a, b);
        case FloatOperation::Div: return fpu.divide(a, b);
        case FloatOperation::SquareRoot: return fpu.squareRoot(a);
        case FloatOperation::MulAdd: return fpu.multiplyAdd(a, b, core.addend());
        case FloatOperation::Compare:
            return static_cast<uint64_t>(fpu.compare(a, b, request.strict));
        case FloatOperation::FromSigned: return fpu.fromFixed(static_cast<int32_t>(a), 0);
        case FloatOperation::FromUnsigned: return fpu.fromFixed(a, 0);
        default:
            return fpu.toFixed(a, request.fractionBits, request.width,
                               operation == FloatOperation::ToSigned);
        }
    });
}

uint32_t changeFormat(engine::Core& core, uint32_t a, uint32_t /*unused*/, uint32_t toHalf) {
    return withStatus(core, toHalf != 0 ? kHalf : kSingle, [&](SoftFloat& fpu) {
        return fpu.convertFrom(toHalf != 0 ? kSingle : kHalf, a);
    });
}

uint32_t writeFpscr(engine::Core& core, uint32_t value, uint32_t /*unused*/, uint32_t /*unused*/) {
    static_cast<Core&>(core).armRegisters().setFpscr(value);
    return 0;
}

Value compute(Emitter& e, const Request& request, Value a, Value b = 0, Value c = 0) {
    const bool hostMayDoIt = request.operation < FloatOperation::ToSigned ||
                             (request.strict && request.width == 32 && request.fractionBits == 0);
    return e.floating(request.operation, {a, b, c}, hostMayDoIt, calculate,
                      std::bit_cast<uint32_t>(request));
}

Value negatedIf(bool negate, Value value) {
    return negate ? value ^ kSign : value;
}

/// Begins an instruction that has one operand.
Value soleOperand(Emitter& e, Reg m, Work work = Work::Float) {
    e.useFpu();
    const Value value = e.single(m);
    e.costs(work);
    return value;
}

} // namespace

Work workOf(FloatOperation operation) {
    if (operation == FloatOperation::Div || operation == FloatOperation::SquareRoot)
        return Work::FloatDivide;
    return operation == FloatOperation::Mul ? Work::FloatMultiply : Work::Float;
}

void setFloatFlags(Emitter& e, Value ordering) {
    constexpr uint32_t kFlagsByOrdering = 0x3862;
    e.set(e.state().floatFlags, kFlagsByOrdering >> (ordering << 2) & 15);
}

void floatArithmetic(Emitter& e, FloatOperation operation, Reg d, Reg n, Reg m, bool negate) {
    const Value a = e.single(n);
    const Value b = soleOperand(e, m, workOf(operation));
    e.setSingle(d, negatedIf(negate, compute(e, {operation}, a, b)));
}

void floatMultiplyAdd(Emitter& e, bool fused, Reg d, Reg n, Reg m, bool negateSum,
                      bool negateProduct) {
    const Value a = e.single(n);
    const Value b = soleOperand(e, m, Work::FloatMultiplyAdd);
    const Value sum = negatedIf(negateSum, e.single(d)); // Needed late, so it causes no wait.
    if (fused)
        return e.setSingle(
            d, compute(e, {FloatOperation::MulAdd}, negatedIf(negateProduct, a), b, sum));
    const Value product = negatedIf(negateProduct, compute(e, {FloatOperation::Mul}, a, b));
    e.setSingle(d, compute(e, {FloatOperation::Add}, sum, product));
}

void floatMove(Emitter& e, Reg d, Reg m, uint32_t keep, uint32_t flip) {
    e.setSingle(d, (soleOperand(e, m, Work::FloatMove) & keep) ^ flip);
}

void floatConstant(Emitter& e, Reg d, uint32_t encoded) {
    e.useFpu();
    e.costs(Work::FloatMove);
    e.setSingle(d, encoded >> 7 << 31 | (bitIsSet(encoded, 6) ? 0x3e000000 : 0x40000000) |
                       bitField(encoded, 0, 6) << 19);
}

void floatCompare(Emitter& e, Reg d, bool quietNanIsInvalid, Reg m) {
    const Value b = m == kNoReg ? 0 : e.single(m);
    const Value a = soleOperand(e, d);
    setFloatFlags(e, compute(e, {FloatOperation::Compare, quietNanIsInvalid}, a, b));
}

void floatFromInteger(Emitter& e, Reg d, bool isSigned, Reg m) {
    const FloatOperation operation =
        isSigned ? FloatOperation::FromSigned : FloatOperation::FromUnsigned;
    e.setSingle(d, compute(e, {operation}, soleOperand(e, m)));
}

void floatToInteger(Emitter& e, Reg d, bool isSigned, bool towardZero, Reg m) {
    const FloatOperation operation =
        isSigned ? FloatOperation::ToSigned : FloatOperation::ToUnsigned;
    e.setSingle(d, compute(e, {operation, towardZero}, soleOperand(e, m)));
}

void convertFixed(Emitter& e, Reg d, bool toFixed, bool isUnsigned, bool isWord,
                  unsigned integerBits) {
    const uint8_t width = isWord ? 32 : 16;
    if (integerBits > width)
        return e.undefined();
    const auto fractionBits = static_cast<int8_t>(width - integerBits);
    const Value value = soleOperand(e, d);
    if (toFixed) {
        const FloatOperation operation =
            isUnsigned ? FloatOperation::ToUnsigned : FloatOperation::ToSigned;
        return e.setSingle(d, compute(e, {operation, true, width, fractionBits}, value));
    }
    const Value whole =
        isUnsigned ? compute(e, {FloatOperation::FromUnsigned, true}, field(value, 0, width))
                   : compute(e, {FloatOperation::FromSigned, true}, signedField(value, 0, width));
    e.setSingle(d, compute(e, {FloatOperation::Mul}, whole, (127 - fractionBits) << 23)); // Exact.
}

void convertHalf(Emitter& e, Reg d, bool toHalf, bool top, Reg m) {
    const unsigned lowest = top ? 16 : 0;
    const Value value = soleOperand(e, m);
    const Value result = e.call(changeFormat, toHalf ? value : field(value, lowest, 16), 0, toHalf);
    e.setSingle(d, toHalf ? withField(e.single(d), lowest, 16, result) : result);
}

void moveSingle(Emitter& e, bool toCore, Reg n, Reg t) {
    e.useFpu();
    if (toCore)
        e.setReg(t, e.single(n));
    else
        e.setSingle(n, e.reg(t));
    e.costs(Work::FloatMove);
}

void moveTwoSingles(Emitter& e, bool toCore, Reg second, Reg t, Reg m) {
    e.useFpu();
    for (const auto& [core, single] : {std::pair(t, m), std::pair(second, m + 1)}) {
        if (toCore)
            e.setReg(core, e.single(single));
        else
            e.setSingle(single, e.reg(core));
    }
    e.costs(Work::FloatMovePair);
}

void moveFpscr(Emitter& e, bool toCore, Reg t) {
    const Registers& state = e.state();
    e.useFpu();
    e.costs(Work::Float);
    const Value flags = e.get(state.floatFlags);
    if (!toCore) {
        e.call(writeFpscr, e.reg(t));
    } else if (t != PC) {
        e.setReg(t, flags << 28 | e.getVolatile(state.floatStatus));
    } else {
        e.set(state.negative, flags << 28);
        e.set(state.nonZero, ~flags & 4);
        e.set(state.carry, field(flags, 1, 1));
        e.set(state.overflow, flags & 1);
    }
}

} // namespace tonebench::arm
