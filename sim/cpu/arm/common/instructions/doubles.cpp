// Double precision. An operand is too wide for a Value, so helpers work on the registers in place.

#include "sim/cpu/arm/common/instructions/behaviours.h"
#include "sim/cpu/arm/common/soft_float.h"

#include <cmath>
#include <limits>

namespace tonebench::arm {
namespace {

using engine::FloatOperation;

constexpr uint64_t kDoubleSign = uint64_t{1} << 63;

/// The registers of an instruction, each by the number of its first single.
struct Places {
    uint8_t d = 0;
    uint8_t n = 0;
    uint8_t m = 0;
    bool mIsZero = false;
};

Places placesOf(Reg d, Reg n, Reg m) {
    return {static_cast<uint8_t>(d), static_cast<uint8_t>(n), static_cast<uint8_t>(m)};
}

/// One helper's view of the FPU.
class Unit {
public:
    Unit(engine::Core& core, uint32_t places)
        : registers_(static_cast<WideRegisters&>(static_cast<Core&>(core).armRegisters())),
          places_(std::bit_cast<Places>(places)) {}

    uint64_t d() const { return at(places_.d); }
    uint64_t n() const { return at(places_.n); }
    uint64_t m() const { return places_.mIsZero ? 0 : at(places_.m); }
    uint32_t singleM() const { return registers_.floatWord(places_.m); }
    /// Returns the low word, which is the caller's to store.
    uint32_t give(uint64_t result) {
        registers_.floatWord(places_.d + 1) = result >> 32;
        return result;
    }

    template <typename Operation>
    uint64_t exactly(FloatFormat format, const Operation& operation) {
        SoftFloat fpu(format, registers_.floatStatus);
        const auto result = static_cast<uint64_t>(operation(fpu));
        registers_.setFloatStatus(fpu.status());
        return result;
    }

    /// The host's result serves where no exception but "inexact" can have arisen.
    uint64_t calculate(FloatOperation operation, uint64_t a, uint64_t b) {
        using Limits = std::numeric_limits<double>;
        if (registers_.floatIsUsual != 0) {
            const double result =
                onHost(operation, std::bit_cast<double>(a), std::bit_cast<double>(b));
            if (std::abs(result) > 2 * Limits::min() && std::abs(result) <= Limits::max())
                return std::bit_cast<uint64_t>(result);
        }
        return exactly(kDouble, [&](SoftFloat& fpu) {
            switch (operation) {
            case FloatOperation::Add: return fpu.add(a, b);
            case FloatOperation::Sub: return fpu.add(a, b, true);
            case FloatOperation::Mul: return fpu.multiply(a, b);
            case FloatOperation::Div: return fpu.divide(a, b);
            default: return fpu.squareRoot(a);
            }
        });
    }

private:
    static double onHost(FloatOperation operation, double a, double b) {
        switch (operation) {
        case FloatOperation::Add: return a + b;
        case FloatOperation::Sub: return a - b;
        case FloatOperation::Mul: return a * b;
        case FloatOperation::Div: return a / b;
        default: return a < 0 ? 0 : std::sqrt(a);
        }
    }
    uint64_t at(Reg first) const {
        return uint64_t{registers_.floatWord(first + 1)} << 32 | registers_.floatWord(first);
    }

    WideRegisters& registers_;
    Places places_;
};

/// How an integer or a fixed-point number is laid out.
struct Fixed {
    bool isSigned;
    bool towardZero;
    uint8_t width;
    uint8_t fractionBits;
};

uint32_t doubleArithmetic(engine::Core& core, uint32_t operation, uint32_t negate,
                          uint32_t places) {
    Unit unit(core, places);
    return unit.give(unit.calculate(static_cast<FloatOperation>(operation), unit.n(), unit.m()) ^
                     negate * kDoubleSign);
}

uint32_t multiplyAdd(engine::Core& core, uint32_t negateSum, uint32_t negateProduct,
                     uint32_t places) {
    Unit unit(core, places);
    const uint64_t product = unit.calculate(FloatOperation::Mul, unit.n(), unit.m());
    return unit.give(unit.calculate(FloatOperation::Add, unit.d() ^ negateSum * kDoubleSign,
                                    product ^ negateProduct * kDoubleSign));
}

uint32_t compare(engine::Core& core, uint32_t strict, uint32_t /*unused*/, uint32_t places) {
    Unit unit(core, places);
    return unit.exactly(
        kDouble, [&](SoftFloat& fpu) { return fpu.compare(unit.n(), unit.m(), strict != 0); });
}

uint32_t changePrecision(engine::Core& core, uint32_t widens, uint32_t /*unused*/,
                         uint32_t places) {
    Unit unit(core, places);
    if (widens == 0)
        return unit.exactly(kSingle,
                            [&](SoftFloat& fpu) { return fpu.convertFrom(kDouble, unit.m()); });
    return unit.give(unit.exactly(
        kDouble, [&](SoftFloat& fpu) { return fpu.convertFrom(kSingle, unit.singleM()); }));
}

/// Always exact.
uint32_t fromFixed(engine::Core& core, uint32_t layout, uint32_t /*unused*/, uint32_t places) {
    Unit unit(core, places);
    const auto fixed = std::bit_cast<Fixed>(layout);
    const double whole = fixed.isSigned
                             ? static_cast<double>(signExtend(unit.singleM(), fixed.width))
                             : static_cast<double>(unit.singleM() & lowMask(fixed.width));
    return unit.give(
        std::bit_cast<uint64_t>(whole / static_cast<double>(uint64_t{1} << fixed.fractionBits)));
}

uint32_t toFixed(engine::Core& core, uint32_t layout, uint32_t fillsDouble, uint32_t places) {
    Unit unit(core, places);
    const auto fixed = std::bit_cast<Fixed>(layout);
    const uint64_t result = unit.exactly(kDouble, [&](SoftFloat& fpu) {
        if (fixed.towardZero)
            fpu.overrideRounding(SoftFloat::Rounding::TowardZero);
        return fpu.toFixed(unit.m(), fixed.fractionBits, fixed.width, fixed.isSigned);
    });
    return fillsDouble != 0 ? unit.give(result) : result;
}

/// Returns the low word of the result.
Value perform(Emitter& e, Work work, engine::Helper helper, Places places, Value first,
              Value second = 0) {
    e.useFpu();
    // The cost may depend on where the operands come from.
    e.single(places.n);
    e.single(places.m);
    e.costs(work, 2);
    return e.call(helper, first, second, std::bit_cast<uint32_t>(places));
}

} // namespace

void doubleArithmetic(Emitter& e, FloatOperation operation, Reg d, Reg n, Reg m, bool negate) {
    e.setSingle(2 * d,
                perform(e, workOf(operation), doubleArithmetic, placesOf(2 * d, 2 * n, 2 * m),
                        static_cast<uint32_t>(operation), negate));
}

void doubleMultiplyAdd(Emitter& e, Reg d, Reg n, Reg m, bool negateSum, bool negateProduct) {
    e.setSingle(2 * d, perform(e, Work::FloatMultiplyAdd, multiplyAdd,
                               placesOf(2 * d, 2 * n, 2 * m), negateSum, negateProduct));
}

void doubleMove(Emitter& e, Reg d, Reg m, uint32_t keep, uint32_t flip) {
    const Value low = e.single(2 * m);
    floatMove(e, 2 * d + 1, 2 * m + 1, keep, flip);
    e.setSingle(2 * d, low);
}

void doubleConstant(Emitter& e, Reg d, uint32_t encoded) {
    e.useFpu();
    e.costs(Work::FloatMove);
    e.setSingle(2 * d + 1, encoded >> 7 << 31 | (bitIsSet(encoded, 6) ? 0x3fc00000 : 0x40000000) |
                               bitField(encoded, 0, 6) << 16);
    e.setSingle(2 * d, 0);
}

void doubleCompare(Emitter& e, Reg d, bool quietNanIsInvalid, Reg m) {
    Places places = placesOf(0, 2 * d, 2 * (m == kNoReg ? d : m));
    places.mIsZero = m == kNoReg;
    setFloatFlags(e, perform(e, Work::Float, compare, places, quietNanIsInvalid));
}

void doubleFromSingle(Emitter& e, Reg d, Reg single) {
    e.setSingle(2 * d,
                perform(e, Work::Float, changePrecision, placesOf(2 * d, single, single), true));
}

void doubleToSingle(Emitter& e, Reg single, Reg m) {
    e.setSingle(single, perform(e, Work::Float, changePrecision, placesOf(0, 2 * m, 2 * m), false));
}

void doubleFromInteger(Emitter& e, Reg d, bool isSigned, Reg single) {
    e.setSingle(2 * d, perform(e, Work::Float, fromFixed, placesOf(2 * d, single, single),
                               std::bit_cast<uint32_t>(Fixed{isSigned, false, 32, 0})));
}

void doubleToInteger(Emitter& e, Reg single, bool isSigned, bool towardZero, Reg m) {
    e.setSingle(single, perform(e, Work::Float, toFixed, placesOf(0, 2 * m, 2 * m),
                                std::bit_cast<uint32_t>(Fixed{isSigned, towardZero, 32, 0})));
}

void convertFixedDouble(Emitter& e, Reg d, bool toFixed, bool isUnsigned, bool isWord,
                        unsigned integerBits) {
    const uint8_t width = isWord ? 32 : 16;
    if (integerBits > width)
        return e.undefined();
    const Fixed layout{!isUnsigned, true, width, static_cast<uint8_t>(width - integerBits)};
    e.setSingle(2 * d,
                perform(e, Work::Float, toFixed ? arm::toFixed : fromFixed,
                        placesOf(2 * d, 2 * d, 2 * d), std::bit_cast<uint32_t>(layout), true));
}

} // namespace tonebench::arm
