/* A synthesizer with one planted fault. A test picks it by changing `choice` in the image. */

#pragma once

enum Fault {
    NO_FAULT,
    SLOW_HANDLER,
    DEBOUNCE_LOOP,
    LONG_CRITICAL_SECTION,
    SLOW_PRODUCER,
    WRONG_SAMPLE_DIVIDER, /* The converter runs eight times as fast as `sample_rate` says. */
    WRONG_CPU_DIVIDER,
    WRONG_TIMER_DIVIDER, /* A timer paces the writes, at half the converter's rate. */
    SOFT_FLOAT,
    DIVISION,
    SLOW_DMA_REFILL,
    BLIND_WRITES, /* To a FIFO, without waiting for room. */
    FAST_TIMER,   /* The same, paced by a timer that is faster than the converter. */
    INLINED_WORK,
};

#ifndef __cplusplus

#include <stdint.h>

extern const volatile char choice[];
#define FAULT (choice[12])
extern volatile uint32_t sample_rate;

int16_t next_sample(void);
void on_button(void);

/* Each board has its own file for these. */

/* The processor's cycles in one period of the converter, or in a FIFO's worth of them. */
extern const uint32_t cycles_per_sample, cycles_in_hand;
/* Starts a handler that takes next_sample(), and one of the same level that calls on_button(). */
void start_sound(void);
void board_mask(void);
void board_unmask(void);
/* What main() does on this board alone. */
void board_poll(void);

#endif
