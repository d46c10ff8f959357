/* The pitch and loudness that both synthesizers keep to. */

#pragma once

#include "instruments.h"
#include "notes.h"

/* With every voice at its peak, the sum just fits the PWM. */
#define LOUDEST (WAVE_PEAK * (BASS_LEVEL + (VOICES - 3) * VIOLIN_LEVEL + 2 * GUITAR_LEVEL))
#define DIVISOR (LOUDEST / 0x7fff + 1)

#define STEP(note) (uint32_t)(440 * __builtin_exp2(((note)-A4) / 12.0) * 0x1p32 / SAMPLE_RATE)
#define STEPS(n)                                                                                   \
    STEP(C##n), STEP(Cs##n), STEP(D##n), STEP(Ds##n), STEP(E##n), STEP(F##n), STEP(Fs##n),         \
        STEP(G##n), STEP(Gs##n), STEP(A##n), STEP(As##n), STEP(B##n)
static const uint32_t steps[NOTE_COUNT] = {STEPS(1), STEPS(2), STEPS(3),
                                           STEPS(4), STEPS(5), STEPS(6)};

ALWAYS_INLINE uint32_t step_of(unsigned note) {
    return steps[note < NOTE_COUNT ? note : NOTE_COUNT - 1];
}
