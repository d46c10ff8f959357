/* Conversions between floating point and 64-bit integers. */

#include "words.h"

enum { kDoubleBias = 1023, kDoubleDigits = 53 };

/* Both terms are exact, so the sum is the only rounding. */
double __floatundidf(uint64_t number) {
    return (double)split(number).high * 0x1p32 + (double)split(number).low;
}

double __floatdidf(int64_t number) {
    return (double)(int32_t)split(number).high * 0x1p32 + (double)split(number).low;
}

float __floatundisf(uint64_t number) {
    /* Bits that a double cannot hold become one that it can, or the result is rounded twice. */
    const uint64_t lowBits = (1 << (64 - kDoubleDigits)) - 1;
    if (number >> kDoubleDigits != 0 && (number & lowBits) != 0)
        number = (number & ~lowBits) | (lowBits + 1);
    return (float)__floatundidf(number);
}

float __floatdisf(int64_t number) {
    const float size = __floatundisf(magnitude(number));
    return number < 0 ? -size : size;
}

static inline uint64_t wholePart(Words bits, uint64_t limit) {
    const int exponent = (int)(bits.high >> 20 & 0x7ff) - kDoubleBias;
    if (exponent < 0)
        return 0;
    if (exponent > 63)
        return limit;
    const uint64_t whole = (bits.whole << 11 | UINT64_C(1) << 63) >> (63 - exponent);
    return whole < limit ? whole : limit;
}

uint64_t __fixunsdfdi(double number) {
    const Words bits = {.real = number};
    return bits.high >> 31 ? 0 : wholePart(bits, UINT64_MAX);
}

int64_t __fixdfdi(double number) {
    const Words bits = {.real = number};
    return bits.high >> 31 ? -wholePart(bits, UINT64_C(1) << 63) : wholePart(bits, INT64_MAX);
}

uint64_t __fixunssfdi(float number) {
    return __fixunsdfdi(number);
}

int64_t __fixsfdi(float number) {
    return __fixdfdi(number);
}
