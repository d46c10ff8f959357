/* The calling convention, against assembly that does what avr32-gcc 4.4.7 does. */

#include "check.h"

#include <stdarg.h>
#include <stddef.h>

typedef struct {
    char a;
} Byte;
typedef struct {
    short a;
} Half;
typedef struct {
    char a[2];
} TwoBytes;
typedef struct {
    char a[3];
} ThreeBytes;
typedef struct {
    char a[4];
} FourBytes;
typedef struct {
    int a, b;
} Pair;
typedef struct {
    int a[40];
    char b;
} Large;

_Static_assert((char)-1 > 0 && sizeof(enum {kOnly}) == 4, "unsigned char, wide enum");
_Static_assert(offsetof(
                   struct {
                       char a;
                       double b;
                   },
                   b) == 4,
               "8-byte types align to 4");
_Static_assert(sizeof(struct {
                   char a;
                   int : 0;
                   char b;
               }) == 5,
               "an empty field aligns the next only");
_Static_assert(sizeof(struct {
                   char a;
                   long long b : 40;
               }) == 8,
               "a long field spans words");
_Static_assert(sizeof(Byte) == 1 && sizeof(va_list) == 4, "no padding");

/* `spy` notes r12 to r8 and four words of the stack, and returns 12 in r12 and 11:10 in r11:r10.
 * `drive` calls a function with the words in `seen`, and notes r12 to r10 and the Z flag. */
unsigned seen[9];
void spy(void);
void drive(void* function);
__asm__(".text\n"
        "spy:   pushm r4-r7, lr\n"
        "       lda.w lr, seen\n"
        "       stm   lr, r8-r12\n"
        "       .irp  n, 0, 4, 8, 12\n"
        "       ld.w  r4, sp[20 + \\n]\n"
        "       st.w  lr[20 + \\n], r4\n"
        "       .endr\n"
        "       mov   r12, 12\n"
        "       mov   r11, 11\n"
        "       mov   r10, 10\n"
        "       popm  r4-r7, pc\n"
        "drive: pushm r4-r7, lr\n"
        "       mov   r6, r12\n"
        "       lda.w r7, seen\n"
        "       .irp  n, 32, 28, 24, 20\n"
        "       ld.w  r4, r7[\\n]\n"
        "       st.w  --sp, r4\n"
        "       .endr\n"
        "       ldm   r7, r8-r12\n"
        "       icall r6\n"
        "       sreq  r9\n"
        "       stm   r7, r9-r12\n"
        "       sub   sp, -16\n"
        "       popm  r4-r7, pc\n"
        "       .cpool");

enum { r12, r11, r10, r9, r8, stack, zero = r9 };
#define SPY(result, ...) ((result(*)(__VA_ARGS__))HIDDEN(&spy))

static int same(int word) {
    return word;
}

static void callers(void) {
    /* GCC may hand back a signed char just as it came. */
    CHECK((unsigned char)((signed char (*)(int))HIDDEN(&same))(-3) + HIDDEN(0) == 0xfd);
    SPY(void, int, long long, int, int, int)(1, 0x200000003, 4, 5, 6);
    CHECK(seen[r12] == 1 && seen[r11] == 2 && seen[r10] == 3 && seen[r9] == 4 && seen[r8] == 5);
    CHECK(seen[stack] == 6);
    /* A word fills the register that a pair skipped. */
    SPY(void, int, int, double, int)(1, 2, 1.0, 3);
    CHECK(seen[r9] == 0x3ff00000 && seen[r8] == 0 && seen[r10] == 3);
    SPY(void, Pair, Pair, Pair, int)((Pair){1, 2}, (Pair){3, 4}, (Pair){5, 6}, 7);
    CHECK(seen[r11] == 1 && seen[r8] == 4 && seen[stack] == 5 && seen[stack + 1] == 6 &&
          seen[r12] == 7);
    SPY(void, Byte, TwoBytes, Half, ThreeBytes, FourBytes)
    ((Byte){1}, (TwoBytes){{2, 3}}, (Half){4}, (ThreeBytes){{5, 6, 7}},
     (FourBytes){{8, 9, 10, 11}});
    CHECK((char)seen[r12] == 1 && (short)seen[r11] == 4 && seen[r10] == 0x08090a0b);
    CHECK(seen[stack] >> 16 == 0x0203 && seen[stack + 1] >> 8 == 0x050607);
    SPY(void, int, ...)(1, 2, 0x300000004, (Byte){5});
    CHECK(seen[r12] == 1 && seen[stack] == 2 && seen[stack + 1] == 3 && seen[stack + 2] == 4);
    CHECK((char)seen[stack + 3] == 5);
    /* Without a prototype, arguments are in registers. */
    SPY(void)(1, 2);
    CHECK(seen[r12] == 1 && seen[r11] == 2);

    CHECK(SPY(long long, void)() == 0xb0000000a);
    CHECK(SPY(Pair, void)().a == 11 && SPY(FourBytes, void)().a[3] == 12);
    SPY(ThreeBytes, int)(1);
    CHECK(seen[r11] == 1);
}

Pair swapped(int a, Pair p) {
    return (Pair){p.b + a, p.a};
}
signed char lessOne(signed char a) {
    return a - 1;
}
unsigned short doubled(unsigned short a) {
    return a * 2;
}
int widened(signed char a, unsigned short b) {
    return a + b;
}
int sum(int first, ...) {
    va_list rest;
    va_start(rest, first);
    first += va_arg(rest, Half).a;
    first += va_arg(rest, ThreeBytes).a[0];
    first += va_arg(rest, long long);
    va_end(rest);
    return first;
}

static void callees(void) {
    seen[r12] = 1, seen[r11] = 20, seen[r10] = 30;
    drive(swapped);
    CHECK(seen[r11] == 31 && seen[r10] == 20);
    /* Bytes come back zero-extended and halfwords sign-extended, whatever their type. */
    seen[r12] = 0;
    drive(lessOne);
    CHECK(seen[r12] == 0xff && !seen[zero]);
    seen[r12] = 0x4000;
    drive(doubled);
    CHECK(seen[r12] == 0xffff8000);
    seen[r12] = 0x1ff, seen[r11] = 0x70001;
    drive(widened);
    CHECK(seen[r12] == 0 && seen[zero]);
    seen[r12] = 1, seen[stack] = 0x70020, seen[stack + 1] = 0x04050607, seen[stack + 3] = 0x300;
    drive(sum);
    CHECK(seen[r12] == 0x325);
}

APART Large changed(Large value, int more) {
    value.a[39] += more + value.b;
    return value;
}

int main(void) {
    callers();
    callees();
    Large large = {.a = {[0] = 1, [39] = 2}, .b = 3};
    const Large result = HIDDEN(&changed)(large, 4);
    CHECK(result.a[0] == 1 && result.a[39] == 9 && large.a[39] == 2);
    return 0;
}
