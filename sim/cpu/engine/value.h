#pragma once

#include "sim/cpu/engine/ir.h"
#include "sim/kernel/bits.h"

#include <concepts>

namespace tonebench::engine {

class Builder;

/// A 32-bit value that will exist when the instruction runs. Arithmetic on it adds to the program.
/// Truth values are 1 and 0.
class Value {
public:
    Value() = default;
    template <std::integral Integer>
    Value(Integer constant) : operand_{static_cast<uint32_t>(constant), true} {}

    bool isConstant() const { return operand_.isConstant; }
    /// Only for a constant.
    uint32_t constant() const { return operand_.number; }

private:
    friend class Builder;
    friend Value combine(Opcode opcode, Value a, Value b);
    friend Value select(Value condition, Value ifTrue, Value ifFalse);
    friend Value carryOut(Value a, Value b, Value carryIn);
    Value(Builder* builder, Operand operand) : builder_(builder), operand_(operand) {}

    Builder* builder_ = nullptr;
    Operand operand_;
};

Value combine(Opcode opcode, Value a, Value b);
Value select(Value condition, Value ifTrue, Value ifFalse);
Value carryOut(Value a, Value b, Value carryIn);

// clang-format off
inline Value operator+(Value a, Value b) { return combine(Opcode::Add, a, b); }
inline Value operator-(Value a, Value b) { return combine(Opcode::Sub, a, b); }
inline Value operator*(Value a, Value b) { return combine(Opcode::Mul, a, b); }
inline Value operator&(Value a, Value b) { return combine(Opcode::And, a, b); }
inline Value operator|(Value a, Value b) { return combine(Opcode::Or, a, b); }
inline Value operator^(Value a, Value b) { return combine(Opcode::Xor, a, b); }
inline Value operator<<(Value a, Value count) { return combine(Opcode::ShiftLeft, a, count); }
inline Value operator>>(Value a, Value count) { return combine(Opcode::ShiftRight, a, count); }
inline Value operator~(Value a) { return a ^ ~0U; }
inline Value operator-(Value a) { return 0 - a; }
inline Value operator!(Value a) { return combine(Opcode::Equal, a, 0); }

inline Value shiftRightSigned(Value a, Value count) { return combine(Opcode::ShiftRightSigned, a, count); }
inline Value rotateRight(Value a, Value count) { return combine(Opcode::RotateRight, a, count); }
inline Value mulHighSigned(Value a, Value b) { return combine(Opcode::MulHighSigned, a, b); }
inline Value mulHighUnsigned(Value a, Value b) { return combine(Opcode::MulHighUnsigned, a, b); }
inline Value divSigned(Value a, Value b) { return combine(Opcode::DivSigned, a, b); }
inline Value divUnsigned(Value a, Value b) { return combine(Opcode::DivUnsigned, a, b); }
inline Value addOverflows(Value a, Value b) { return combine(Opcode::AddOverflows, a, b); }
inline Value subOverflows(Value a, Value b) { return combine(Opcode::SubOverflows, a, b); }
inline Value leadingZeros(Value a) { return combine(Opcode::LeadingZeros, a, 0); }
inline Value swapBytes(Value a) { return combine(Opcode::SwapBytes, a, 0); }

inline Value equal(Value a, Value b) { return combine(Opcode::Equal, a, b); }
inline Value differs(Value a, Value b) { return combine(Opcode::NotEqual, a, b); }
inline Value below(Value a, Value b) { return combine(Opcode::Below, a, b); } ///< Unsigned.
inline Value less(Value a, Value b) { return combine(Opcode::Less, a, b); }   ///< Signed.
// clang-format on

inline Value field(Value word, unsigned position, unsigned width) {
    return position + width >= 32 ? word >> position : word >> position & lowMask(width);
}

inline Value signedField(Value word, unsigned position, unsigned width) {
    return shiftRightSigned(word << (32 - position - width), 32 - width);
}

inline Value withField(Value word, unsigned position, unsigned width, Value content) {
    const uint32_t mask = lowMask(width) << position;
    return (word & ~mask) | (content << position & mask);
}

inline Value minSigned(Value a, Value b) {
    return select(less(a, b), a, b);
}

inline Value maxSigned(Value a, Value b) {
    return select(less(a, b), b, a);
}

inline Value absolute(Value a) {
    return select(less(a, 0), -a, a);
}

inline Value reverseBits(Value word) {
    word = (word >> 1 & 0x55555555) | (word & 0x55555555) << 1;
    word = (word >> 2 & 0x33333333) | (word & 0x33333333) << 2;
    return swapBytes((word >> 4 & 0x0f0f0f0f) | (word & 0x0f0f0f0f) << 4);
}

/// A 64-bit value.
struct Wide {
    Value high;
    Value low;
};

inline Wide operator+(const Wide& a, const Wide& b) {
    const Value low = a.low + b.low;
    return {a.high + b.high + below(low, a.low), low};
}

inline Wide mulWideSigned(Value a, Value b) {
    return {mulHighSigned(a, b), a * b};
}

inline Wide mulWideUnsigned(Value a, Value b) {
    return {mulHighUnsigned(a, b), a * b};
}

} // namespace tonebench::engine
