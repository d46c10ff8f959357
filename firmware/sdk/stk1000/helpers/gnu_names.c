/* The helpers under the names that avr32-gcc calls, for objects and libraries that it built. */

#include <stdint.h>

typedef float f32;
typedef double f64;
typedef int32_t s32;
typedef uint32_t u32;
typedef int64_t s64;
typedef uint64_t u64;

// clang-format off
#define OPERATION(Result, name, Left, op, Right) \
    Result __avr32_##name(Left a, Right b) { return a op b; }

#define CONVERSION(From, To) \
    To __avr32_##From##_to_##To(From value) { return (To)value; }

/* -ffast-math calls the second. */
#define ARITHMETIC(Real, name, op) \
    OPERATION(Real, Real##_##name, Real, op, Real) \
    OPERATION(Real, Real##_##name##_fast, Real, op, Real)

#define HELPERS_OF(Real, Other) \
    ARITHMETIC(Real, add, +) ARITHMETIC(Real, sub, -) \
    ARITHMETIC(Real, mul, *) ARITHMETIC(Real, div, /) \
    OPERATION(int, Real##_cmp_eq, Real, ==, Real) \
    OPERATION(int, Real##_cmp_lt, Real, <, Real) \
    OPERATION(int, Real##_cmp_ge, Real, >=, Real) \
    CONVERSION(Real, s32) CONVERSION(Real, u32) CONVERSION(Real, s64) CONVERSION(Real, u64) \
    CONVERSION(s32, Real) CONVERSION(u32, Real) CONVERSION(s64, Real) CONVERSION(Real, Other)

HELPERS_OF(f32, f64)
HELPERS_OF(f64, f32)

OPERATION(u64, mul64, u64, *, u64)
OPERATION(s64, sdiv64, s64, /, s64)
OPERATION(u64, udiv64, u64, /, u64)
OPERATION(s64, smod64, s64, %, s64)
OPERATION(u64, umod64, u64, %, u64)
OPERATION(u64, lsl64, u64, <<, int)
OPERATION(u64, lsr64, u64, >>, int)
OPERATION(s64, asr64, s64, >>, int)
// clang-format on
