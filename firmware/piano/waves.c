#include "waves.h"

#include "dac.h"
#include "music.h"

#include <math.h>
#include <stdlib.h>

#define SINE_BITS 10
#define SINE_SIZE (1 << SINE_BITS)
#define TURN 6.2831853f
#define QUARTER_PHASE (UINT32_C(1) << 30)

_Static_assert(WAVE_VOICES <= INT16_MAX / WAVE_SOFT_PEAK, "The mix must never clip");

static int16_t sine_table[SINE_SIZE];

void waves_init(void) {
    /* Floating point is done in software here, so a quarter is computed and the rest mirrored. */
    for (int i = 0; i <= SINE_SIZE / 4; ++i) {
        const int16_t level = (int16_t)(WAVE_SOFT_PEAK * sinf(TURN / SINE_SIZE * (float)i));
        sine_table[i] = sine_table[SINE_SIZE / 2 - i] = level;
        sine_table[SINE_SIZE / 2 + i] = sine_table[(SINE_SIZE - i) % SINE_SIZE] = (int16_t)-level;
    }
}

uint32_t wave_step(uint8_t key) {
    return (uint32_t)(((uint64_t)music_millihertz(key) << 32) / (DAC_SAMPLE_RATE * 1000));
}

/* From 0 at phase 0 up to `peak`, and from `-peak` back up to 0. */
static inline int32_t ramp(uint32_t phase, int32_t peak) {
    return ((int32_t)phase >> 16) * peak >> 15;
}

static inline int32_t sine_at(uint32_t phase) {
    return sine_table[phase >> (32 - SINE_BITS)];
}

static inline int32_t sawtooth_at(uint32_t phase) {
    return ramp(phase, WAVE_HARSH_PEAK);
}

static inline int32_t triangle_at(uint32_t phase) {
    return abs(ramp(phase + QUARTER_PHASE, 2 * WAVE_SOFT_PEAK)) - WAVE_SOFT_PEAK;
}

/* White, from Marsaglia's xorshift generator. */
static inline int32_t noise_at(uint32_t phase) {
    static uint32_t state = 1;
    (void)phase;
    state ^= state << 13;
    state ^= state >> 17;
    state ^= state << 5;
    return ramp(state, WAVE_HARSH_PEAK);
}

/* Each waveform gets a copy with its shape inlined. There is no time for a call for each voice. */
static inline int32_t mix(struct oscillator* oscillators, int32_t (*shape)(uint32_t phase)) {
    int32_t sum = 0;
    for (int i = 0; i < WAVE_VOICES; ++i) {
        if (oscillators[i].step != 0)
            sum += shape(oscillators[i].phase += oscillators[i].step);
    }
    return sum;
}

int32_t wave_sine(struct oscillator oscillators[static WAVE_VOICES]) {
    return mix(oscillators, sine_at);
}

int32_t wave_square(struct oscillator oscillators[static WAVE_VOICES]) {
    return mix(oscillators, square_at);
}

int32_t wave_sawtooth(struct oscillator oscillators[static WAVE_VOICES]) {
    return mix(oscillators, sawtooth_at);
}

int32_t wave_triangle(struct oscillator oscillators[static WAVE_VOICES]) {
    return mix(oscillators, triangle_at);
}

int32_t wave_noise(struct oscillator oscillators[static WAVE_VOICES]) {
    return mix(oscillators, noise_at);
}
