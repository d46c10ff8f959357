#include "oscillator.h"

#include "dac.h"
#include "music.h"
#include "options.h"

#include <stdlib.h>

/* One sample, in the units of phase. The longest period times the greatest height fits 32 bits. */
#define PHASE_STEP 32u
#define SLOPE_BITS 18

/* A line that rises from 0 to `height` in one period. */
struct ramp {
    uint32_t period;
    uint32_t height;
    uint32_t slope;
};

static inline struct ramp make_ramp(uint32_t period, uint32_t height) {
    return (struct ramp){period, height, (height << SLOPE_BITS) / period};
}

static inline int32_t ramp_at(struct ramp ramp, uint32_t phase) {
#if JUKEBOX_CURE
    return (int32_t)(phase * ramp.slope >> SLOPE_BITS);
#else
    return (int32_t)(phase * ramp.height / ramp.period); /* A division takes 33 cycles. */
#endif
}

static inline uint32_t next_phase(uint32_t phase, uint32_t period) {
    phase += PHASE_STEP;
    return phase < period ? phase : phase - period;
}

void oscillator_start(struct oscillator* oscillator, uint8_t key) {
    const uint32_t millihertz = music_millihertz(key);
    oscillator->period = (DAC_SAMPLE_RATE * PHASE_STEP * 1000 + millihertz / 2) / millihertz;
    oscillator->phase = 0;
}

void oscillator_add(struct oscillator* oscillator, enum waveform waveform, int32_t amplitude,
                    int16_t* mix, uint32_t count) {
    const uint32_t period = oscillator->period;
    const struct ramp ramp = make_ramp(period, 2 * (uint32_t)amplitude);
    const int16_t* const end = mix + count;
    uint32_t phase = oscillator->phase;

    if (waveform == WAVEFORM_SQUARE) {
        for (; mix != end; phase = next_phase(phase, period))
            *mix++ += phase < period / 2 ? amplitude : -amplitude;
    } else if (waveform == WAVEFORM_TRIANGLE) {
        for (; mix != end; phase = next_phase(phase, period))
            *mix++ += 2 * abs(ramp_at(ramp, phase) - amplitude) - amplitude;
    } else {
        for (; mix != end; phase = next_phase(phase, period))
            *mix++ += ramp_at(ramp, phase) - amplitude;
    }
    oscillator->phase = phase;
}
