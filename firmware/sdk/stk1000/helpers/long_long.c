/* 64-bit shifts, multiplication and division. */

#include "words.h"

uint64_t __ashldi3(uint64_t number, int count) {
    const Words n = split(number);
    if (count >= 32)
        return join(n.low << (count - 32), 0);
    return join(n.high << count | n.low >> 1 >> (31 - count), n.low << count);
}

uint64_t __lshrdi3(uint64_t number, int count) {
    const Words n = split(number);
    if (count >= 32)
        return join(0, n.high >> (count - 32));
    return join(n.high >> count, n.low >> count | n.high << 1 << (31 - count));
}

int64_t __ashrdi3(int64_t number, int count) {
    const Words n = split(number);
    const int32_t high = (int32_t)n.high;
    if (count >= 32)
        return join(high >> 31, high >> (count - 32));
    return join(high >> count, n.low >> count | n.high << 1 << (31 - count));
}

uint64_t __muldi3(uint64_t left, uint64_t right) {
    const Words a = split(left);
    const Words b = split(right);
    const Words product = split((uint64_t)a.low * b.low);
    return join(product.high + a.high * b.low + a.low * b.high, product.low);
}

/* One 16-bit digit of Knuth's algorithm D. The divisor's top bit is set. */
static inline uint32_t divideDigit(uint32_t* rest, uint32_t nextDigit, uint32_t divisor) {
    uint32_t digit = *rest / (divisor >> 16);
    uint32_t remainder = *rest % (divisor >> 16) << 16 | nextDigit;
    const uint32_t excess = digit * (divisor & 0xffff);
    if (remainder < excess) {
        --digit;
        remainder += divisor;
        if (remainder >= divisor && remainder < excess) {
            --digit;
            remainder += divisor;
        }
    }
    *rest = remainder - excess;
    return digit;
}

/* For a high word less than the divisor, so that the quotient fits a word. */
static inline uint32_t divideWide(uint32_t high, uint32_t low, uint32_t divisor) {
    const int shift = __builtin_clz(divisor);
    uint32_t rest = high << shift | low >> 1 >> (31 - shift);
    low <<= shift;
    divisor <<= shift;
    const uint32_t upper = divideDigit(&rest, low >> 16, divisor);
    return upper << 16 | divideDigit(&rest, low & 0xffff, divisor);
}

uint64_t __udivdi3(uint64_t dividend, uint64_t divisor) {
    const Words n = split(dividend);
    const Words d = split(divisor);
    if (d.high == 0) {
        if (n.high == 0)
            return n.low / d.low;
        if (n.high < d.low)
            return divideWide(n.high, n.low, d.low);
        return join(n.high / d.low, divideWide(n.high % d.low, n.low, d.low));
    }
    if (dividend < divisor)
        return 0;

    /* The divisor's top 32 bits give the quotient, or one more. */
    const int shift = __builtin_clz(d.high);
    const uint32_t top = d.high << shift | d.low >> 1 >> (31 - shift);
    const Words half = split(dividend >> 1);
    const uint32_t quotient = (divideWide(half.high, half.low, top) >> (31 - shift)) - 1;
    return quotient + (dividend - quotient * divisor >= divisor);
}

uint64_t __umoddi3(uint64_t dividend, uint64_t divisor) {
    return dividend - __udivdi3(dividend, divisor) * divisor;
}

int64_t __divdi3(int64_t dividend, int64_t divisor) {
    const uint64_t quotient = __udivdi3(magnitude(dividend), magnitude(divisor));
    return (dividend ^ divisor) < 0 ? -quotient : quotient;
}

int64_t __moddi3(int64_t dividend, int64_t divisor) {
    const uint64_t remainder = __umoddi3(magnitude(dividend), magnitude(divisor));
    return dividend < 0 ? -remainder : remainder;
}

/* For __builtin_mul_overflow. */
int64_t __mulodi4(int64_t left, int64_t right, int* overflow) {
    const uint64_t limit = (uint64_t)INT64_MAX + ((left ^ right) < 0);
    *overflow = right != 0 && magnitude(left) > __udivdi3(limit, magnitude(right));
    return (uint64_t)left * (uint64_t)right;
}
