#pragma once

#include "sim/cpu/engine/ir.h"

namespace tonebench::arm {

struct FloatFormat {
    int exponentBits;
    int fractionBits;
    bool operator==(const FloatFormat&) const = default;
};

constexpr FloatFormat kHalf{5, 10};
constexpr FloatFormat kSingle{8, 23};
constexpr FloatFormat kDouble{11, 52};

/// VFP arithmetic in integers, with FPSCR's modes and cumulative flags and ARM's rules for NaNs.
class SoftFloat {
public:
    /// In FPSCR's order.
    enum class Rounding : uint8_t { Nearest, Up, Down, TowardZero };

    SoftFloat(FloatFormat format, uint32_t fpscr);

    /// With the flags that the operations so far have raised.
    uint32_t status() const { return status_; }
    void overrideRounding(Rounding rounding) { rounding_ = rounding; }

    uint64_t add(uint64_t a, uint64_t b, bool subtract = false);
    uint64_t multiply(uint64_t a, uint64_t b);
    uint64_t multiplyAdd(uint64_t a, uint64_t b, uint64_t addend);
    uint64_t divide(uint64_t a, uint64_t b);
    uint64_t squareRoot(uint64_t a);
    engine::Ordering compare(uint64_t a, uint64_t b, bool quietNanIsInvalid);

    uint64_t convertFrom(FloatFormat source, uint64_t a);
    uint64_t fromFixed(int64_t value, int fractionBits);
    /// Saturates to `width` bits.
    int64_t toFixed(uint64_t a, int fractionBits, int width, bool isSigned);

private:
    __extension__ using Wide = unsigned __int128;
    enum class Kind : uint8_t { Zero, Finite, Infinite, QuietNan, SignallingNan };

    /// A finite one is significand * 2^exponent. A NaN has its payload at the top of 64 bits.
    struct Number {
        Kind kind;
        bool negative;
        int exponent = 0;
        Wide significand = 0;

        bool isNan() const { return kind >= Kind::QuietNan; }
        int topBit() const;
        /// Shifts the significand, keeping in bit 0 whether any bits were lost.
        void align(int newExponent);
    };

    bool isAlternativeHalf(FloatFormat format) const;
    Number unpack(FloatFormat format, uint64_t bits);
    Number unpack(uint64_t bits) { return unpack(format_, bits); }
    uint64_t pack(Number number);
    uint64_t round(Number number);
    /// The magnitude in units of 2^exponent, which may be inexact.
    Wide roundTo(Number number, int exponent, bool& inexact) const;
    uint64_t signBit(bool negative) const;
    uint64_t infinity() const;
    uint64_t invalid();
    /// The first signalling NaN, or else the first quiet one.
    static const Number* chooseNan(std::initializer_list<const Number*> operands);
    static Number product(const Number& a, const Number& b);
    static bool isZeroTimesInfinity(const Number& a, const Number& b);
    uint64_t sum(Number a, Number b);

    FloatFormat format_;
    uint32_t status_;
    Rounding rounding_;
};

} // namespace tonebench::arm
