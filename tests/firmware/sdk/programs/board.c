/* What only the board can show. The switch that is held at reset chooses the case. */

#include <assert.h>
#include <avr32/io.h>
#include <errno.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/interrupts.h>
#include <time.h>

/* From the data sheet. */
_Static_assert(offsetof(avr32_pio_t, owsr) == 0xa8, "PIO");
_Static_assert(offsetof(avr32_pm_t, GCCTRL[6]) == 0x78, "PM");
_Static_assert(offsetof(avr32_sm_t, rtc_top) == 0x88, "the older name of the RTC");
_Static_assert(offsetof(avr32_tc_t, channel[2].rc) == 0x9c, "TC");
_Static_assert(offsetof(avr32_intc_t, icr0) == 0x20c, "INTC");
_Static_assert(AVR32_ABDAC_IRQ == 27 * 32 && AVR32_TC1_IRQ2 == 23 * 32 + 2, "interrupts");
_Static_assert(AVR32_ABDAC_CR_EN_MASK == 1U << 31 && AVR32_USART_PAR_NONE == 4, "fields");

static void waitForTicks(clock_t ticks) {
    for (const clock_t start = clock(); clock() - start < ticks;) {
    }
}

static int memory(void) {
    static volatile int initialized = 1234;
    static volatile int zeroed[50];
    int local = 0;
    printf("data %d, bss %d, stack %x\n", initialized, zeroed[49], (unsigned)&local >> 12);

    char* highest = NULL;
    for (char* block; (block = malloc(100)); highest = block)
        memset(block, 0xff, 100);
    printf("heap ends %x, %s\n", (unsigned)highest >> 10, strerror(errno));
    printf("file %d\n", fopen("tune.mid", "r") != NULL);
    return 42;
}

static volatile int ticks[3];
static volatile int nested;

static void tick(int channel) {
    (void)AVR32_TC0.channel[channel].sr;
    ++ticks[channel];
}

static void onChannel1(void) {
    tick(1);
}

static void onChannel2(void) {
    tick(2);
}

/* Can end only if the timers interrupt it. */
static void onCompare(void) {
    __builtin_mtsr(AVR32_COMPARE, 0);
    for (const int before = ticks[1]; ticks[1] == before;) {
    }
    ++nested;
}

static void startTimer(int number, unsigned hertz) {
    volatile avr32_tc_channel_t* channel = &AVR32_TC0.channel[number];
    channel->CMR.waveform.wave = 1;
    channel->CMR.waveform.wavsel = AVR32_TC_WAVSEL_UP_AUTO;
    channel->CMR.waveform.tcclks = AVR32_TC_TCCLKS_TIMER_CLOCK2;
    channel->rc = 20000000 / 4 / hertz;
    channel->IER.cpcs = 1;
    channel->ccr = AVR32_TC_CLKEN_MASK | AVR32_TC_SWTRG_MASK;
}

static int interrupts(void) {
    set_interrupts_base((void*)AVR32_INTC_ADDRESS);
    register_interrupt(onCompare, 0, 0, INT0);
    init_interrupts();
    for (int level = INT1; level <= INT3; ++level) {
        register_interrupt(onChannel1, AVR32_TC0_IRQ1 / 32, AVR32_TC0_IRQ1 % 32, level);
        register_interrupt(onChannel2, AVR32_TC0_IRQ2 / 32, AVR32_TC0_IRQ2 % 32, level);
        startTimer(1, 1000);
        startTimer(2, 250);
        ticks[1] = ticks[2] = 0;
        __builtin_mtsr(AVR32_COMPARE, __builtin_mfsr(AVR32_COUNT) + 1000);

        /* Registers must survive: the sum of the first n odd numbers is n squared. */
        uint64_t sum = 0, count = 0;
        while (ticks[1] < 42)
            for (volatile int step = 2; step == 2; step = 0)
                sum += step * count++ + 1;
        printf("level %d: %d slow, %d nested, %d\n", level, ticks[2], nested, sum == count * count);
    }
    return 0;
}

static int exception(void) {
    init_interrupts();
    __asm__ volatile("mov r8, 13\n scall" ::: "r8"); /* 13 would be a call of exit */
    return 0;
}

static int badLine(void) {
    register_interrupt(onCompare, AVR32_ABDAC_IRQ / 32, 1, INT0);
    return 0;
}

static int failedAssertion(void) {
    assert(ticks[0] == 1);
    return 0;
}

static int timeOfDay(void) {
    waitForTicks(CLOCKS_PER_SEC * 3 / 2);
    printf("%ld s\n", (long)time(NULL));
    return 0;
}

int main(int argc, char** argv) {
    static int (*const kCases[])(void) = {memory,  interrupts,      exception,
                                          badLine, failedAssertion, timeOfDay};
    assert(argc == 0 && argv[0] == NULL);
    AVR32_PIOB.puer = 0xff;
    waitForTicks(CLOCKS_PER_SEC / 50);
    return kCases[__builtin_ctz(~AVR32_PIOB.pdsr)]();
}
