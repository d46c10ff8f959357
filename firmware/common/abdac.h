/* The audio converter. It takes a sample each 256 cycles of a crystal. */

#pragma once

#include <avr32/ap7000.h>
#include <stdint.h>

enum abdac_rate {
    ABDAC_RATE_OSC0 = 20000000 / 256,
    ABDAC_RATE_OSC1 = 12000000 / 256,
};

/* The handler must answer each call with abdac_write() or abdac_stop(). */
void abdac_init(void (*handler)(void), int priority);

void abdac_start(enum abdac_rate rate);

/* Turns off the converter, its interrupt and its clock. */
void abdac_stop(void);

/* To both channels. */
static inline void abdac_write(int16_t sample) {
    const uint32_t bits = (uint16_t)sample;
    AVR32_ABDAC.sdr = bits << AVR32_ABDAC_CHANNEL1_OFFSET | bits;
}
