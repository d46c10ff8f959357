/* Each operation with a pattern of its own, on operands known only at run time, against what the
 * front end makes of the same expression on constants. */

#include "check.h"

#include <string.h>

#define SAME(type, x, y, expression)                                                               \
    do {                                                                                           \
        const type a = (x), b = (y);                                                               \
        static const unsigned long long expected = (expression);                                   \
        {                                                                                          \
            const type a = HIDDEN((type)(x)), b = HIDDEN((type)(y));                               \
            CHECK((unsigned long long)(expression) == expected);                                   \
        }                                                                                          \
    } while (0)

#define BOTH_WAYS(type, x, y, expression)                                                          \
    SAME(type, x, y, expression);                                                                  \
    SAME(type, y, x, expression);                                                                  \
    SAME(type, x, x, expression)

#define ORDER(left, right)                                                                         \
    ((left < right) | (left <= right) << 1 | (left > right) << 2 | (left >= right) << 3 |          \
     (left == right) << 4)

APART static void words(void) {
    BOTH_WAYS(int, -7, 0x7ffffff0, ORDER(a, b) + (ORDER(a, -7) << 8) + (ORDER(a, -1) << 16));
    BOTH_WAYS(unsigned, 5, -2, ORDER(a, b) + (ORDER(a, 5) << 8) + (ORDER(a, -2U) << 16));
    BOTH_WAYS(int, -100, 7, a / b * 1000 + a % b + a / 10 + a % 8);
    BOTH_WAYS(unsigned, -100, 7, a / b * 1000 + a % b + a / 10);
    BOTH_WAYS(int, -3, 8, (a < b ? a : b) * 9 + (a < 0 ? -a : a) * 100 + (a & 8 ? b + 128 : b));
    BOTH_WAYS(short, -30000, 1234, a* b + 7 * a);
    SAME(unsigned, 0x89abcdef, 0x13579bdf, (a & ~0xff0U) | (b << 4 & 0xff0));
    SAME(unsigned, 0x89abcdef, 0x13579bdf, (a >> 9 & 0x3f) + ((int)(b << 7) >> 20) + (a & ~b));
    SAME(unsigned, 0x89abcdef, 0x13579bdf,
         (a & 0xffff1234) + (a & 0x1234ffff) + (b & 0x43210000) + (b & 0x4321));
    SAME(unsigned, 0x89abcdef, 0x13579bdf,
         (a | 0x12340000) + (b ^ 0x80000000) + (b | 0x4321) - 0x80000);
    BOTH_WAYS(int, 8, 7, (float)(a & 8 ? -3 : 500) + 2 * (double)(b >> 3 & 1) + 3 + a * 40);
    SAME(unsigned, 0x00ab0c00, 1, __builtin_clz(a) + __builtin_ctz(a) * 64 + __builtin_bswap32(a));
}

APART static void longWords(void) {
    BOTH_WAYS(long long, -0x100000000, 0xffffffff, ORDER(a, b) + (ORDER(a, 5) << 8));
    BOTH_WAYS(unsigned long long, 0x500000001, 0x580000000, ORDER(a, b));
    BOTH_WAYS(unsigned long long, 0x1ffffffff, 0x280000001, (a + b) ^ (a - b) << 1 ^ a * b);
    SAME(unsigned long long, 0x180000001, 0, a + (a << 32));
    SAME(long long, -0x123456789abcdef, 37,
         (a >> b) + (a >> (b - 32)) + ((unsigned long long)a << b));
    SAME(int, -0x7654321, 0x1234567, 0x1ffffffffLL + (long long)a * b);
}

APART static int farFrame(int first, int last) {
    volatile int words[3000];
    volatile char beyond[HIDDEN(3)];
    words[0] = first, words[2999] = last, beyond[2] = 1;
    return words[0] - words[2999] + beyond[2];
}

APART static int choose(int key) {
    switch (key) {
    case 1: return HIDDEN(10);
    case 2: return HIDDEN(key) * 3;
    case 3: return -1;
    case 4: return strlen(HIDDEN(&"four"[0]));
    case 5: return 0;
    case 6: return HIDDEN(key) << 4;
    case 8: return HIDDEN(key) - 1;
    default: return 1;
    }
}

APART static int walk(const signed char* bytes, short* halves, int count) {
    int sum = 0;
    while (count-- > 0)
        sum += * --halves = *bytes++;
    return sum;
}

typedef unsigned char Bytes __attribute__((vector_size(4)));

APART Bytes added(Bytes inRegisters, Bytes onStack) {
    return inRegisters + onStack;
}

int main(void) {
    CHECK((int)added((Bytes){1, 2, 3, 4}, (Bytes){16, 32, 48, 64}) == 0x11223344);
    words();
    longWords();
    CHECK(farFrame(50, 8) == 43);
    static const int kChosen[] = {1, 10, 6, -1, 4, 0, 96, 1, 7, 1};
    for (int key = 0; key < HIDDEN(10); ++key)
        CHECK(choose(key) == kChosen[key]);
    short halves[3];
    CHECK(walk((const signed char[]){1, -2, 5}, halves + 3, HIDDEN(3)) == 4 && halves[1] == -2);
    _Alignas(64) char aligned[3];
    CHECK(HIDDEN((unsigned)aligned) % 64 == 0);
    static _Atomic int counter = 5;
    CHECK(counter++ == 5 && __sync_val_compare_and_swap((int*)&counter, 6, 9) == 6 && counter == 9);
    return 0;
}
