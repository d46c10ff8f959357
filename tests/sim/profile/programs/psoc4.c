#include "psoc4.h"
#include "faults.h"

#define RATE 20000

const uint32_t cycles_per_sample = CPU_HERTZ / RATE, cycles_in_hand = CPU_HERTZ / RATE;

void TCPWM0_IRQHandler(void) {
    timer_acknowledge(0);
    pwm16_write((uint16_t)next_sample());
}

/* Looks at the switch every 50 ms. */
void TCPWM1_IRQHandler(void) {
    static unsigned milliseconds;
    timer_acknowledge(1);
    if (++milliseconds % 50 == 0)
        on_button();
}

void start_sound(void) {
    sample_rate = FAULT == WRONG_SAMPLE_DIVIDER ? RATE / 8 : RATE;
    pwm16_start();
    timer_start(0, cycles_per_sample);
    timer_start(1, CPU_HERTZ / 1000);
}

void board_mask(void) {
    __asm__ volatile("cpsid i" : : : "memory");
}

void board_unmask(void) {
    __asm__ volatile("cpsie i" : : : "memory");
}

void board_poll(void) {}
