/* The conversions to and from 64-bit integers that are built on those in convert.S. */

#include "words.h"

enum { kDoubleDigits = 53 };

uint64_t __fixunsdfdi(double number);
int64_t __fixdfdi(double number);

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

uint64_t __fixunssfdi(float number) {
    return __fixunsdfdi(number);
}

int64_t __fixsfdi(float number) {
    return __fixdfdi(number);
}
