/* One tone. Nearly all of the jukebox's time is spent here. */

#pragma once

#include <stdint.h>

#define OSCILLATOR_MAX_AMPLITUDE 8191

enum waveform { WAVEFORM_SQUARE, WAVEFORM_TRIANGLE, WAVEFORM_SAWTOOTH, WAVEFORM_COUNT };

/* Both in fractions of a sample, which keeps high notes in tune. */
struct oscillator {
    uint32_t period;
    uint32_t phase;
};

void oscillator_start(struct oscillator* oscillator, uint8_t key);

/* Adds the next `count` samples to `mix`. */
void oscillator_add(struct oscillator* oscillator, enum waveform waveform, int32_t amplitude,
                    int16_t* mix, uint32_t count);
