#include "sim/cpu/arm/common/soft_float.h"

#include "sim/cpu/arm/common/registers.h"

#include <cmath>

namespace tonebench::arm {
namespace {

/// Where operands are aligned: above any product of two significands, with room for a carry.
constexpr int kWorkingBit = 124;

constexpr uint64_t bit(int position) {
    return uint64_t{1} << position;
}

constexpr int lowestExponent(FloatFormat format) {
    return 2 - (1 << (format.exponentBits - 1));
}

} // namespace

int SoftFloat::Number::topBit() const {
    const auto high = static_cast<uint64_t>(significand >> 64);
    return high != 0 ? 127 - std::countl_zero(high)
                     : 63 - std::countl_zero(static_cast<uint64_t>(significand));
}

void SoftFloat::Number::align(int newExponent) {
    const int shift = std::min(newExponent - exponent, 127);
    if (shift <= 0)
        significand <<= -shift;
    else
        significand = significand >> shift | (significand << (128 - shift) != 0 ? 1 : 0);
    exponent = newExponent;
}

SoftFloat::SoftFloat(FloatFormat format, uint32_t fpscr)
    : format_(format), status_(fpscr),
      rounding_(static_cast<Rounding>(bitField(fpscr, fpscr::kRoundingShift, 2))) {}

// Between bits and numbers.

bool SoftFloat::isAlternativeHalf(FloatFormat format) const {
    return format == kHalf && (status_ & fpscr::kAlternativeHalf) != 0;
}

uint64_t SoftFloat::signBit(bool negative) const {
    return negative ? bit(format_.exponentBits + format_.fractionBits) : 0;
}

uint64_t SoftFloat::infinity() const {
    return signBit(true) - bit(format_.fractionBits);
}

uint64_t SoftFloat::invalid() {
    status_ |= fpscr::kInvalid;
    return infinity() | bit(format_.fractionBits - 1);
}

SoftFloat::Number SoftFloat::unpack(FloatFormat format, uint64_t bits) {
    const int width = format.fractionBits;
    const bool negative = (bits & bit(format.exponentBits + width)) != 0;
    const uint64_t fraction = bits & (bit(width) - 1);
    const uint32_t biased = bits >> width & lowMask(format.exponentBits);
    const int unit = lowestExponent(format) - width;

    if (biased == lowMask(format.exponentBits) && !isAlternativeHalf(format)) {
        const Kind nan = fraction >= bit(width - 1) ? Kind::QuietNan : Kind::SignallingNan;
        return {fraction == 0 ? Kind::Infinite : nan, negative, 0, fraction << (64 - width)};
    }
    if (biased != 0)
        return {Kind::Finite, negative, unit + static_cast<int>(biased) - 1, fraction | bit(width)};
    if (fraction != 0 && format != kHalf && (status_ & fpscr::kFlushToZero) != 0) {
        status_ |= fpscr::kInputDenormal;
        return {Kind::Zero, negative};
    }
    return {fraction == 0 ? Kind::Zero : Kind::Finite, negative, unit, fraction};
}

uint64_t SoftFloat::pack(Number number) {
    const uint64_t sign = signBit(number.negative);
    if (number.kind <= Kind::Finite)
        return number.kind == Kind::Zero ? sign : sign | round(number);
    if (isAlternativeHalf(format_)) {
        status_ |= fpscr::kInvalid;
        return number.isNan() ? sign : sign | (signBit(true) - 1);
    }
    if (number.kind == Kind::Infinite)
        return sign | infinity();
    if (number.kind == Kind::SignallingNan)
        status_ |= fpscr::kInvalid;
    const uint64_t defaultNan = infinity() | bit(format_.fractionBits - 1);
    const auto payload = static_cast<uint64_t>(number.significand >> (64 - format_.fractionBits));
    return (status_ & fpscr::kDefaultNan) != 0 ? defaultNan : sign | defaultNan | payload;
}

SoftFloat::Wide SoftFloat::roundTo(Number number, int exponent, bool& inexact) const {
    number.align(exponent - 2);
    const auto quarters = static_cast<unsigned>(number.significand & 3);
    const Wide whole = number.significand >> 2;
    inexact = quarters != 0;
    const bool away =
        rounding_ == Rounding::Nearest
            ? quarters + (whole & 1) > 2
            : inexact && rounding_ == (number.negative ? Rounding::Down : Rounding::Up);
    return whole + (away ? 1 : 0);
}

/// Gives the magnitude. ARM judges underflow before rounding.
uint64_t SoftFloat::round(Number number) {
    const int lowest = lowestExponent(format_);
    const int exponent = number.exponent + number.topBit();
    const bool tiny = exponent < lowest;
    if (tiny && format_ != kHalf && (status_ & fpscr::kFlushToZero) != 0) {
        status_ |= fpscr::kUnderflow;
        return 0;
    }

    bool inexact = false;
    const int scale = std::max(exponent, lowest);
    // The leading one, and any carry out of the fraction, add to the exponent's field.
    const Wide bits = (static_cast<Wide>(scale - lowest) << format_.fractionBits) +
                      roundTo(number, scale - format_.fractionBits, inexact);
    if (isAlternativeHalf(format_)) {
        if (bits >= signBit(true)) {
            status_ |= fpscr::kInvalid;
            return signBit(true) - 1;
        }
    } else if (bits >= infinity()) {
        status_ |= fpscr::kOverflow | fpscr::kInexact;
        const bool away = rounding_ == Rounding::Nearest ||
                          rounding_ == (number.negative ? Rounding::Down : Rounding::Up);
        return away ? infinity() : infinity() - 1;
    }
    if (inexact)
        status_ |= fpscr::kInexact | (tiny ? fpscr::kUnderflow : 0);
    return static_cast<uint64_t>(bits);
}

const SoftFloat::Number* SoftFloat::chooseNan(std::initializer_list<const Number*> operands) {
    for (const Kind kind : {Kind::SignallingNan, Kind::QuietNan})
        for (const Number* operand : operands)
            if (operand->kind == kind)
                return operand;
    return nullptr;
}

// Arithmetic.

uint64_t SoftFloat::sum(Number a, Number b) {
    const bool opposed = a.negative != b.negative;
    const uint64_t cancelled = signBit(rounding_ == Rounding::Down);
    if (a.kind == b.kind && a.kind != Kind::Finite && opposed)
        return a.kind == Kind::Zero ? cancelled : invalid();
    if (a.kind != Kind::Finite || b.kind != Kind::Finite)
        return pack(a.kind > b.kind ? a : b);

    const int common = std::max(a.exponent + a.topBit(), b.exponent + b.topBit()) - kWorkingBit;
    a.align(common);
    b.align(common);
    if (a.significand < b.significand)
        std::swap(a, b);
    a.significand = opposed ? a.significand - b.significand : a.significand + b.significand;
    return a.significand == 0 ? cancelled : pack(a);
}

bool SoftFloat::isZeroTimesInfinity(const Number& a, const Number& b) {
    return std::min(a.kind, b.kind) == Kind::Zero && std::max(a.kind, b.kind) == Kind::Infinite;
}

SoftFloat::Number SoftFloat::product(const Number& a, const Number& b) {
    return {a.kind == Kind::Finite ? b.kind : a.kind, a.negative != b.negative,
            a.exponent + b.exponent, a.significand * b.significand};
}

uint64_t SoftFloat::add(uint64_t a, uint64_t b, bool subtract) {
    const Number x = unpack(a);
    Number y = unpack(b);
    if (const Number* nan = chooseNan({&x, &y}))
        return pack(*nan);
    y.negative = y.negative != subtract;
    return sum(x, y);
}

uint64_t SoftFloat::multiply(uint64_t a, uint64_t b) {
    const Number x = unpack(a);
    const Number y = unpack(b);
    if (const Number* nan = chooseNan({&x, &y}))
        return pack(*nan);
    return isZeroTimesInfinity(x, y) ? invalid() : pack(product(x, y));
}

uint64_t SoftFloat::multiplyAdd(uint64_t a, uint64_t b, uint64_t addend) {
    const Number x = unpack(a);
    const Number y = unpack(b);
    const Number z = unpack(addend);
    if (isZeroTimesInfinity(x, y) && z.kind != Kind::SignallingNan)
        return invalid();
    if (const Number* nan = chooseNan({&z, &x, &y}))
        return pack(*nan);
    return sum(product(x, y), z);
}

uint64_t SoftFloat::divide(uint64_t a, uint64_t b) {
    Number x = unpack(a);
    const Number y = unpack(b);
    if (const Number* nan = chooseNan({&x, &y}))
        return pack(*nan);
    const bool negative = x.negative != y.negative;
    if (x.kind == y.kind && x.kind != Kind::Finite)
        return invalid();
    if (x.kind == Kind::Finite && y.kind == Kind::Zero)
        status_ |= fpscr::kDivideByZero;
    if (x.kind != y.kind)
        return pack({x.kind > y.kind ? Kind::Infinite : Kind::Zero, negative});

    x.align(x.exponent + x.topBit() - kWorkingBit);
    const Wide quotient = x.significand / y.significand;
    const bool exact = quotient * y.significand == x.significand;
    return pack({Kind::Finite, negative, x.exponent - y.exponent, quotient | (exact ? 0 : 1)});
}

uint64_t SoftFloat::squareRoot(uint64_t a) {
    Number x = unpack(a);
    if (x.negative && (x.kind == Kind::Finite || x.kind == Kind::Infinite))
        return invalid();
    if (x.kind != Kind::Finite)
        return pack(x);

    x.align((x.exponent + x.topBit() - kWorkingBit) & ~1);
    // One step of Newton's method from the host's estimate ends on the root or just above it.
    Wide root = static_cast<uint64_t>(std::sqrt(static_cast<double>(x.significand)));
    root = (root + x.significand / root) / 2;
    while (root * root > x.significand)
        --root;
    const bool exact = root * root == x.significand;
    return pack({Kind::Finite, false, x.exponent / 2, root | (exact ? 0 : 1)});
}

engine::Ordering SoftFloat::compare(uint64_t a, uint64_t b, bool quietNanIsInvalid) {
    using engine::Ordering;
    const Number x = unpack(a);
    const Number y = unpack(b);
    if (const Number* nan = chooseNan({&x, &y})) {
        if (quietNanIsInvalid || nan->kind == Kind::SignallingNan)
            status_ |= fpscr::kInvalid;
        return Ordering::Unordered;
    }
    const auto rank = [this](const Number& number, uint64_t bits) {
        const auto magnitude = static_cast<int64_t>(bits & (signBit(true) - 1));
        return number.kind == Kind::Zero ? 0 : number.negative ? -magnitude : magnitude;
    };
    if (rank(x, a) == rank(y, b))
        return Ordering::Equal;
    return rank(x, a) < rank(y, b) ? Ordering::Less : Ordering::Greater;
}

// Conversions.

uint64_t SoftFloat::convertFrom(FloatFormat source, uint64_t a) {
    return pack(unpack(source, a));
}

uint64_t SoftFloat::fromFixed(int64_t value, int fractionBits) {
    return pack({value == 0 ? Kind::Zero : Kind::Finite, value < 0, -fractionBits,
                 static_cast<Wide>(std::abs(value))});
}

int64_t SoftFloat::toFixed(uint64_t a, int fractionBits, int width, bool isSigned) {
    const Number x = unpack(a);
    if (x.isNan())
        status_ |= fpscr::kInvalid;
    if (x.isNan() || x.kind == Kind::Zero)
        return 0;

    const uint64_t range = bit(isSigned ? width - 1 : width);
    const uint64_t limit = !x.negative ? range - 1 : isSigned ? range : 0;
    const bool huge = x.kind == Kind::Infinite || x.exponent + x.topBit() + fractionBits > width;
    bool inexact = false;
    Wide magnitude = huge ? limit + 1 : roundTo(x, -fractionBits, inexact);
    if (magnitude > limit) {
        status_ |= fpscr::kInvalid;
        magnitude = limit;
    } else if (inexact) {
        status_ |= fpscr::kInexact;
    }
    return static_cast<int64_t>(magnitude) * (x.negative ? -1 : 1);
}

} // namespace tonebench::arm
