/* Prints what every run-time helper makes of edge cases and seeded random operands. It is built for
 * the board and for the host, whose hardware gives the right answers. */

#include <stdint.h>
#include <string.h>
#include <unistd.h>

#ifndef RANDOM_PAIRS
#define RANDOM_PAIRS 12000
#endif

static char line[1024];
static char* end = line;

static void put(const char* name, uint64_t value, int digits) {
    while (*name)
        *end++ = *name++;
    *end++ = '=';
    for (int i = digits - 1; i >= 0; --i)
        *end++ = "0123456789abcdef"[value >> 4 * i & 15];
    *end++ = ' ';
}

static void endLine(void) {
    *end++ = '\n';
    if (write(1, line, end - line) < 0)
        _exit(1);
    end = line;
}

static uint64_t randomBits(void) {
    static uint64_t state = 0x9e3779b97f4a7c15;
    state ^= state << 13;
    state ^= state >> 7;
    state ^= state << 17;
    return state;
}

static unsigned below(unsigned limit) {
    return (unsigned)(randomBits() >> 32) % limit;
}

/* Long runs of zeros and ones are what reach carries, ties and exact results. */
static uint64_t randomPattern(void) {
    const uint64_t bits = randomBits();
    const uint64_t run = UINT64_MAX << below(64);
    switch (below(6)) {
    case 0: return bits & run;
    case 1: return bits | ~run;
    case 2: return bits & ~run;
    case 3: return run ^ UINT64_MAX << below(64);
    default: return bits;
    }
}

/* Of a format with this many bits of fraction and exponent, and often near `other` in size. */
static uint64_t randomReal(int fractionBits, int exponentBits, uint64_t other) {
    const unsigned count = 1U << exponentBits;
    const unsigned near[] = {0,
                             count / 2,
                             count / 2 + 32,
                             (unsigned)(other >> fractionBits),
                             (unsigned)(other >> fractionBits),
                             below(count),
                             count / 2 - 126}; /* where a double becomes a subnormal float */
    const unsigned spread = below(2) ? 2 : fractionBits + 12;
    const unsigned centre = near[below(7)];
    const uint64_t exponent = (centre + below(2 * spread + 1) - spread) % count;
    const uint64_t fraction = randomPattern() >> (64 - fractionBits) ^ (below(8) ? 0 : other);
    const uint64_t sign = below(2);
    return (sign << exponentBits | exponent) << fractionBits |
           (fraction & ((UINT64_C(1) << fractionBits) - 1));
}

/* Machines differ in which NaN they make. */
static void putDouble(const char* name, double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    put(name, bits << 1 > UINT64_C(0x7ff) << 53 ? UINT64_MAX : bits, 16);
}

static void putFloat(const char* name, float value) {
    uint32_t bits;
    memcpy(&bits, &value, sizeof bits);
    put(name, bits << 1 > UINT32_C(0xff) << 24 ? UINT32_MAX : bits, 8);
}

/* The operands are volatile so that each comparison is made, not inferred from another. */
#define DEFINE_REAL_TEST(name, Real, Bits, putReal, putOther, Other)                               \
    static void name(Bits left, Bits right) {                                                      \
        Real reals[2];                                                                             \
        memcpy(&reals[0], &left, sizeof left);                                                     \
        memcpy(&reals[1], &right, sizeof right);                                                   \
        const volatile Real a = reals[0], b = reals[1];                                            \
        put("a", left, 2 * sizeof left);                                                           \
        put("b", right, 2 * sizeof right);                                                         \
        putReal("sum", a + b);                                                                     \
        putReal("difference", a - b);                                                              \
        putReal("product", (a) * (b));                                                             \
        putReal("quotient", a / b);                                                                \
        putOther("converted", (Other)a);                                                           \
        const int less = (a < b) << 2 | (a <= b) << 1 | (a == b);                                  \
        const int more = (a > b) << 2 | (a >= b) << 1 | (a != b);                                  \
        put("order", less << 8 | more << 4 | __builtin_isunordered(a, b), 3);                      \
        if (a >= -0x1p31 && a < 0x1p31)                                                            \
            put("int", (int32_t)a, 8);                                                             \
        if (a > -1 && a < 0x1p32)                                                                  \
            put("unsigned", (uint32_t)a, 8);                                                       \
        if (a >= -0x1p63 && a < 0x1p63)                                                            \
            put("long", (int64_t)a, 16);                                                           \
        if (a > -1 && a < 0x1p64)                                                                  \
            put("ulong", (uint64_t)a, 16);                                                         \
        endLine();                                                                                 \
    }

DEFINE_REAL_TEST(testDoubles, double, uint64_t, putDouble, putFloat, float)
DEFINE_REAL_TEST(testFloats, float, uint32_t, putFloat, putDouble, double)

#ifdef __AVR32__
/* Our compiler does these in line, so they are called by name. */
uint64_t __ashldi3(uint64_t, int), __lshrdi3(uint64_t, int), __muldi3(uint64_t, uint64_t);
int64_t __ashrdi3(int64_t, int);
int __clzdi2(uint64_t), __ctzdi2(uint64_t), __ffsdi2(uint64_t);
int __popcountdi2(uint64_t), __paritydi2(uint64_t);
#define EITHER(helper, host) (helper)
#else
#define EITHER(helper, host) (host)
#endif

static void testIntegers(uint64_t a, uint64_t b) {
    put("a", a, 16);
    put("b", b, 16);
    put("product", EITHER(__muldi3(a, b), (a) * (b)), 16);
    int64_t product;
    put("overflow", __builtin_mul_overflow((int64_t)a, (int64_t)b, &product), 1);
    const volatile uint64_t divisor = b;
    if (b != 0 && !(a == (uint64_t)INT64_MIN && b == UINT64_MAX)) {
        put("udiv", a / divisor, 16);
        put("umod", a % divisor, 16);
        put("div", (int64_t)a / (int64_t)divisor, 16);
        put("mod", (int64_t)a % (int64_t)divisor, 16);
    }
    const int count = (int)(b & 63);
    put("shl", EITHER(__ashldi3(a, count), a << count), 16);
    put("shr", EITHER(__lshrdi3(a, count), a >> count), 16);
    put("sar", EITHER(__ashrdi3(a, count), (int64_t)a >> count), 16);
    if (a != 0) {
        put("clz", EITHER(__clzdi2(a), __builtin_clzll(a)), 2);
        put("ctz", EITHER(__ctzdi2(a), __builtin_ctzll(a)), 2);
    }
    put("ffs", EITHER(__ffsdi2(a), __builtin_ffsll(a)), 2);
    put("ones", EITHER(__popcountdi2(a), __builtin_popcountll(a)), 2);
    put("parity", EITHER(__paritydi2(a), __builtin_parityll(a)), 1);
    putDouble("di", (int32_t)a);
    putDouble("du", (uint32_t)a);
    putDouble("dl", (double)(int64_t)a);
    putDouble("dul", (double)a);
    putFloat("fi", (float)(int32_t)a);
    putFloat("fu", (float)(uint32_t)a);
    putFloat("fl", (float)(int64_t)a);
    putFloat("ful", (float)a);
    endLine();
}

enum { kEdges = 64 };

/* Every mix of a sign, an extreme or middling exponent, and an extreme fraction. */
static uint64_t edgeReal(int fractionBits, int exponentBits, int index) {
    const uint64_t top = (1U << exponentBits) - 1;
    const uint64_t exponents[] = {0, 1, 2, top / 2 - 1, top / 2, top / 2 + 1, top - 1, top};
    const uint64_t half = UINT64_C(1) << (fractionBits - 1);
    const uint64_t fractions[] = {0, 1, half, 2 * half - 1};
    return ((uint64_t)(index >> 5) << exponentBits | exponents[index >> 2 & 7]) << fractionBits |
           fractions[index & 3];
}

static uint64_t edgeInteger(int index) {
    const uint64_t words[] = {0, 1, 0xffff, 0x7fffffff, 0x80000000, 0x8000ffff, ~1U, ~0U};
    return words[index >> 3] << 32 | words[index & 7];
}

int main(void) {
    for (int i = 0; i < kEdges; ++i) {
        for (int j = 0; j < kEdges; ++j) {
            testDoubles(edgeReal(52, 11, i), edgeReal(52, 11, j));
            testFloats(edgeReal(23, 8, i), edgeReal(23, 8, j));
            testIntegers(edgeInteger(i), edgeInteger(j));
        }
    }
    for (int i = 0; i < RANDOM_PAIRS; ++i) {
        uint64_t first = randomReal(52, 11, 0);
        testDoubles(first, randomReal(52, 11, first));
        first = randomReal(23, 8, 0);
        testFloats(first, randomReal(23, 8, first));
        first = randomPattern();
        testIntegers(first, randomPattern());
    }
    return 0;
}
