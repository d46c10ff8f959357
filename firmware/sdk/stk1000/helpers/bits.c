/* Counting bits, for code from compilers that do not do it in line. */

#include "words.h"

int __clzsi2(uint32_t word) {
    return __builtin_clz(word);
}

int __clzdi2(uint64_t number) {
    const Words n = split(number);
    return n.high != 0 ? __clzsi2(n.high) : 32 + __clzsi2(n.low);
}

int __ctzsi2(uint32_t word) {
    return 31 - __clzsi2(word & -word);
}

int __ctzdi2(uint64_t number) {
    return 63 - __clzdi2(number & -number);
}

int __ffsdi2(uint64_t number) {
    return number != 0 ? __ctzdi2(number) + 1 : 0;
}

int __popcountsi2(uint32_t word) {
    word -= word >> 1 & 0x55555555;
    word = (word & 0x33333333) + (word >> 2 & 0x33333333);
    return (int)(((word + (word >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24);
}

int __popcountdi2(uint64_t number) {
    return __popcountsi2(split(number).high) + __popcountsi2(split(number).low);
}

int __paritysi2(uint32_t word) {
    return __popcountsi2(word) & 1;
}

int __paritydi2(uint64_t number) {
    return __popcountdi2(number) & 1;
}
