#include "faults.h"

#include <avr32/ap7000.h>
#include <sys/interrupts.h>

#define TIMER (AVR32_TC0.channel[0])

const uint32_t cycles_per_sample = 427, cycles_in_hand = 427;

static void write_sample(void) {
    AVR32_ABDAC.sdr = (uint16_t)next_sample() * 0x10001u;
}

static void handle_timer(void) {
    (void)TIMER.sr;
    write_sample();
}

static void handle_switch(void) {
    (void)AVR32_PIOB.isr;
    on_button();
}

void start_sound(void) {
    sample_rate = FAULT == WRONG_SAMPLE_DIVIDER ? 46875 / 8 : 46875;
    if (FAULT == WRONG_CPU_DIVIDER)
        AVR32_PM.cksel = 0x82828282; /* All by 8. */
    register_interrupt(write_sample, AVR32_ABDAC_IRQ / 32, AVR32_ABDAC_IRQ % 32, INT0);
    register_interrupt(handle_timer, AVR32_TC0_IRQ0 / 32, AVR32_TC0_IRQ0 % 32, INT0);
    register_interrupt(handle_switch, AVR32_PIOB_IRQ / 32, AVR32_PIOB_IRQ % 32, INT0);
    AVR32_PIOB.per = AVR32_PIOB.puer = AVR32_PIOB.ier = 1;
    AVR32_PIOB.pdr = AVR32_PIOB.asr = 3 << 20;
    AVR32_PM.gcctrl[AVR32_PM_GCLK_ABDAC] = AVR32_PM_OSCSEL_MASK | AVR32_PM_CEN_MASK;
    AVR32_ABDAC.cr = AVR32_ABDAC_CR_EN_MASK;
    if (FAULT == WRONG_TIMER_DIVIDER) {
        /* Up to RC, on a quarter of 20 MHz. */
        TIMER.cmr = AVR32_TC_WAVE_MASK | 2 << AVR32_TC_WAVSEL_OFFSET |
                    AVR32_TC_TCCLKS_TIMER_CLOCK2 << AVR32_TC_TCCLKS_OFFSET;
        TIMER.rc = 213;
        TIMER.ier = AVR32_TC_CPCS_MASK;
        TIMER.ccr = AVR32_TC_CLKEN_MASK | AVR32_TC_SWTRG_MASK;
    } else {
        AVR32_ABDAC.ier = AVR32_ABDAC_IER_TX_READY_MASK;
    }
    init_interrupts();
}

void board_mask(void) {
    __asm__ volatile("ssrf 16" : : : "memory");
}

void board_unmask(void) {
    __asm__ volatile("csrf 16" : : : "memory");
}

void board_poll(void) {}
