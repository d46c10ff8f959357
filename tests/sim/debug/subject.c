/* A program to debug, for every board. The tests find its lines by their comments. */

#include <stdint.h>

#ifndef __clang__
#pragma GCC optimize("O0")
#endif

volatile uint32_t ticks, rounds, total, scale = 1;
volatile uint32_t* volatile wild;
struct Voice {
    int16_t level;
    unsigned mode : 3;
    float gain;
} voices[2] = {{-5, 2, 0.5F}, {7, 5, 1.25F}};

/* The linker discards it, but leaves its lines at address 0, where some boards have code. */
void unused(void) {
#define FOUR_TIMES(work) work, work, work, work
    FOUR_TIMES(FOUR_TIMES(FOUR_TIMES(++total))); /* discarded */
    total = 0;
}

uint32_t square(uint32_t n) {
    return n * n; /* square */
}

uint32_t sum_of_squares(uint32_t last) {
    uint32_t sum = 0;
    for (uint32_t n = 1; n <= last; ++n)
        sum += square(n); /* summing */
    return sum;
}

uint32_t triangle(uint32_t n) {
    if (n == 0)
        return 0;                           /* bottom */
    const uint32_t below = triangle(n - 1); /* recursing */
    return below + n;                       /* returning */
}

/* It shares square() with the code that it interrupts. */
void on_tick(void) {
    ticks += square(1); /* ticking */
}

void work(void) {
    for (;;) {
        rounds += 1;                              /* counting */
        const uint32_t sum = sum_of_squares(300); /* calling */
        total += sum * scale;                     /* adding */
        voices[0].level = (int16_t)triangle(4);   /* triangular */
        if (wild)
            *wild = 0; /* crashing */
        const uint32_t until = ticks + 100;
        while (ticks < until) { /* waiting */
        }
    }
}

/* Each board ticks often enough to interrupt a sum of squares. */

#if defined(__AVR32__)

#include <avr32/ap7000.h>
#include <sys/interrupts.h>

void tick_handler(void) {
    AVR32_ABDAC.sdr = ticks << 12;
    on_tick();
}

int main(void) {
    AVR32_PIOB.pdr = 3 << 20;
    AVR32_PIOB.asr = 3 << 20;
    AVR32_PM.gcctrl[AVR32_PM_GCLK_ABDAC] =
        AVR32_PM_OSCSEL_MASK | AVR32_PM_CEN_MASK | AVR32_PM_DIVEN_MASK;
    register_interrupt(tick_handler, AVR32_ABDAC_IRQ / 32, AVR32_ABDAC_IRQ % 32, INT3);
    init_interrupts();
    AVR32_ABDAC.cr = AVR32_ABDAC_CR_EN_MASK;
    AVR32_ABDAC.ier = AVR32_ABDAC_IER_TX_READY_MASK;
    work();
}

#elif __ARM_ARCH_PROFILE == 'A'

#include "de1soc.h"

int main(void) {
    timer_start(4, on_tick);
    work();
}

#else

#include "rtos.h"

volatile uint32_t naps_left;

void worker(void* argument) {
    (void)argument;
    while (naps_left != 0) {
        vTaskDelay(5);  /* napping */
        naps_left -= 1; /* waking */
    }
    work();
}

void ticker(void* argument) {
    (void)argument;
    for (;;) {
#ifdef __ARM_FP
        __asm__ volatile("vmov s0, s0"); /* This task's frames are the longer kind. */
#endif
        vTaskDelay(1);
        on_tick();
    }
}

int main(void) {
    xTaskCreate(worker, "worker", 128, 0, 1, 0);
    xTaskCreate(ticker, "<ticker>", 128, 0, 2, 0);
    vTaskStartScheduler();
}

#endif
