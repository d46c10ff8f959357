#include "de1soc.h"
#include "faults.h"

/* The audio port asks for more when 32 samples are left. */
const uint32_t cycles_per_sample = 16667, cycles_in_hand = 32 * 16667;

static void write_sample(void) {
    const int32_t sample = next_sample() * 65536;
    AUDIO->left = sample;
    AUDIO->right = sample;
}

static void refill(void) {
    for (uint32_t room = AUDIO->space >> 24; room > 0; --room)
        write_sample();
}

static void handle_key(void) {
    KEY->edges = KEY->edges;
    on_button();
}

void start_sound(void) {
    enum { WRITE_INTERRUPT = 2 };
    sample_rate = FAULT == WRONG_SAMPLE_DIVIDER ? SAMPLE_RATE / 8 : SAMPLE_RATE;
    interrupt_attach(IRQ_KEY, handle_key);
    KEY->mask = 1;
    interrupt_attach(IRQ_AUDIO, refill);
    if (FAULT == WRONG_TIMER_DIVIDER || FAULT == FAST_TIMER)
        timer_start(FAULT == FAST_TIMER ? 16 : 40, write_sample);
    else if (FAULT != BLIND_WRITES)
        AUDIO->control = WRITE_INTERRUPT;
}

void board_mask(void) {
    __asm__ volatile("cpsid i" : : : "memory");
}

void board_unmask(void) {
    __asm__ volatile("cpsie i" : : : "memory");
}

void board_poll(void) {
    if (FAULT == BLIND_WRITES)
        write_sample();
}
