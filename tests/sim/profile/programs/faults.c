#include "faults.h"

#define QUEUE_LENGTH 256
#define SEPARATE __attribute__((noinline))

const volatile char choice[] = "which fault?";
volatile uint32_t sample_rate;

static volatile int16_t queue[QUEUE_LENGTH];
volatile uint32_t made, taken;
static volatile uint32_t played;
static volatile uint32_t number = 0xfffffff1;

/* Takes from 1.5 to 6 times as many cycles, depending on the processor. */
#define WORK(cycles)                                                                               \
    for (uint32_t turns = (cycles)*3 / 4; turns != 0; --turns)                                     \
    __asm__ volatile("nop\n nop")

SEPARATE static void mix_voices(uint32_t cycles) {
    WORK(cycles);
}

SEPARATE static void filter_in_doubles(void) {
    static double level;
    for (uint32_t stage = 0; stage < cycles_per_sample / 60; ++stage)
        level = level * 0.75 + (double)number;
}

SEPARATE static void divide_phases(void) {
    for (uint32_t voice = 0; voice < cycles_per_sample / 16; ++voice)
        number = number / (voice % 2 + 1) / (voice % 4 + 1) | 0xf0000000;
}

static inline __attribute__((always_inline)) void smooth(void) {
    WORK(cycles_per_sample);
}

int16_t next_sample(void) {
    switch (FAULT) {
    case INLINED_WORK: smooth(); break;
    case SLOW_HANDLER:
    case SLOW_DMA_REFILL: mix_voices(cycles_per_sample); break;
    case WRONG_SAMPLE_DIVIDER: mix_voices(cycles_per_sample * 3 / 4); break;
    case WRONG_CPU_DIVIDER: mix_voices(cycles_per_sample / 6); break;
    case SOFT_FLOAT: filter_in_doubles(); break;
    case DIVISION: divide_phases(); break;
    default: break;
    }
    ++played;
    return made != taken ? queue[taken++ % QUEUE_LENGTH] : 0;
}

SEPARATE static void debounce(void) {
    WORK(8 * cycles_in_hand);
}

void on_button(void) {
    if (FAULT == DEBOUNCE_LOOP)
        debounce();
    ++number;
}

SEPARATE static void rebuild_table(void) {
    WORK(FAULT == LONG_CRITICAL_SECTION ? 4 * cycles_in_hand : 20);
}

SEPARATE static void change_voice(void) {
    board_mask();
    rebuild_table();
    board_unmask();
    ++number;
}

SEPARATE static void render_sample(void) {
    WORK(FAULT == SLOW_PRODUCER && played > 2 * QUEUE_LENGTH ? cycles_per_sample : 4);
    queue[made % QUEUE_LENGTH] = (int16_t)(made % 64 * 100);
    ++made;
}

int main(void) {
    while (made < QUEUE_LENGTH)
        render_sample();
    start_sound();
    for (uint32_t changed = 0;;) {
        if (made - taken < QUEUE_LENGTH)
            render_sample();
        if (played - changed > 1500) {
            changed = played;
            change_voice();
        }
        board_poll();
    }
}
