/* avr32-gcc's inline assembly, built-in functions and attributes. */

#include "check.h"

#if !defined(__AVR32_AP7000__) || defined(__arm__) || defined(__native_client__) || __GNUC__ != 4
#error the predefined macros are not those of avr32-gcc
#endif

enum { kEvba = 4, kCount = 264, kCompare = 268, kGlobalMask = 16 };

static volatile int ticks;

APART static int spoilRegisters(void) {
    __asm__ volatile("mov r8, 0\n mov r9, 0\n mov r10, 0\n mov r11, 0" ::
                         : "r8", "r9", "r10", "r11");
    return HIDDEN(1);
}

static void onCompare(void) __attribute__((__interrupt__, aligned(512)));
static void onCompare(void) {
    ticks += spoilRegisters();
    __builtin_mtsr(kCompare, __builtin_mfsr(kCount) + 1000);
}

__attribute__((naked)) static int tripled(int x) {
    __asm__("add r12, r12, r12 << 1\n retal r12");
}

/* Nothing stops the words being used as names. */
static int interrupt = 1, naked = 2;

static void assembly(void) {
    int word = 5;
    __asm__("sub %0, %1" : "+r"(word) : "Ks21"(-70000) : "cc");
    CHECK(word == 70005);
    __asm__("mov %0, %1" : "=r"(word) : "rKs08"(0x12345678));
    CHECK(word == 0x12345678);
    __asm__("sbr %0, %p1" : "+r"(word) : "O"(0x80));
    CHECK(word == 0x123456f8);
    static int stored;
    __asm__("st.w %0, %1" : "=RKs16"(stored) : "r"(word));
    __asm__("ld.ub %0, %p1[1]" : "=r"(word) : "m"(stored));
    CHECK(word == 0x34);
    long long product;
    __asm__("muls.d %0, %1, %1\n sub %m0, -1" : "=&r"(product) : "r"(0x10001));
    CHECK(product == 0x200020001);
    __asm__("mov %0, %m1" : "=r"(word) : "r"(1.0));
    CHECK(word == 0x3ff00000);
    register int pinned __asm__("r3") = 9;
    __asm__("mov %0, r3" : "=r"(word) : "r"(pinned) : "lr", "r12");
    CHECK(word == 9);
}

static void builtins(void) {
    CHECK(__builtin_sats(HIDDEN(1000), 1, 8) == 127 && __builtin_satu(HIDDEN(-5), 0, 8) == 0);
    CHECK(__builtin_satadd_w(0x7fffffff, 5) == 0x7fffffff &&
          __builtin_satsub_h(-32000, 9000) == -32768);
    CHECK(__builtin_mulsathh_h(0x4000, -0x4000) == -0x2000);
    CHECK(__builtin_mulwh_d(3, 5) == 15 << 16 && __builtin_macwh_d(1 << 16, 3, 5) == 16 << 16);
    CHECK(__builtin_bswap_16(HIDDEN(0x1234)) == 0x3412);
    int word = 1;
    CHECK(__builtin_xchg(&word, 2) == 1 && word == 2);
}

int main(void) {
    assembly();
    builtins();
    CHECK(tripled(7) == 21 && interrupt + naked == 3);

    /* At reset the compare interrupt is at level 0, with its vector at EVBA. */
    __builtin_mtsr(kEvba, onCompare);
    __builtin_mtsr(kCompare, __builtin_mfsr(kCount) + 1000);
    __builtin_csrf(kGlobalMask);
    __builtin_csrf(21); /* exceptions */
    unsigned sum = 0, squares = 0;
    for (unsigned n = 1; n <= 1000; ++n)
        sum += HIDDEN(n), squares += n * HIDDEN(n);
    __builtin_ssrf(kGlobalMask);
    CHECK(ticks > 3 && sum == 500500 && squares == 333833500);
    return 0;
}
