/* Waveforms. A phase goes once round its 32 bits in each period. */

#pragma once

#include <stdint.h>

#define WAVE_VOICES 4

/* Sines and triangles sound softer than the rest, and so are made higher. */
#define WAVE_SOFT_PEAK 4096
#define WAVE_HARSH_PEAK 2048

/* Silent while its step is 0. */
struct oscillator {
    uint32_t step;
    uint32_t phase;
};

/* Advances the oscillators by one sample, and returns their sum. */
typedef int32_t waveform(struct oscillator oscillators[static WAVE_VOICES]);

waveform wave_sine, wave_square, wave_sawtooth, wave_triangle, wave_noise;

/* Computes the sine table. */
void waves_init(void);

/* The step that plays a MIDI note. */
uint32_t wave_step(uint8_t key);

static inline int32_t square_at(uint32_t phase) {
    return phase >> 31 ? -WAVE_HARSH_PEAK : WAVE_HARSH_PEAK;
}
