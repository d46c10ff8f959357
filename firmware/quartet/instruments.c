/* The compiler works these tables out, so only their values are in flash. */

#include "instruments.h"

#define TIMES_4(f, n) f(n), f(n + 1), f(n + 2), f(n + 3)
#define TIMES_16(f, n) TIMES_4(f, n), TIMES_4(f, n + 4), TIMES_4(f, n + 8), TIMES_4(f, n + 12)
#define TIMES_64(f, n) TIMES_16(f, n), TIMES_16(f, n + 16), TIMES_16(f, n + 32), TIMES_16(f, n + 48)
#define TIMES_256(f, n)                                                                            \
    TIMES_64(f, n), TIMES_64(f, n + 64), TIMES_64(f, n + 128), TIMES_64(f, n + 192)

#if WAVE_POINTS == 64
#define INSTRUMENT(wave, envelope)                                                                 \
    {                                                                                              \
        {TIMES_64(wave, 0)}, {                                                                     \
            TIMES_256(envelope, 0)                                                                 \
        }                                                                                          \
    }
#else
#define INSTRUMENT(wave, envelope)                                                                 \
    {                                                                                              \
        {TIMES_256(wave, 0)}, {                                                                    \
            TIMES_256(envelope, 0)                                                                 \
        }                                                                                          \
    }
#endif

#define HARMONIC(number, n) __builtin_sin(6.283185307179586 * (number) * (n) / WAVE_POINTS)
/* `peak` is the most that the sum reaches. */
#define POINT(sum, peak) (int16_t) __builtin_round(WAVE_PEAK*(sum) / (peak))

#define BASS_WAVE(n)                                                                               \
    POINT(HARMONIC(1, n) + 0.6 * HARMONIC(2, n) + 0.3 * HARMONIC(3, n) + 0.15 * HARMONIC(4, n),    \
          1.55)
#define VIOLIN_WAVE(n)                                                                             \
    POINT(HARMONIC(1, n) + 0.5 * HARMONIC(2, n) + 0.36 * HARMONIC(3, n) + 0.2 * HARMONIC(4, n) +   \
              0.16 * HARMONIC(5, n) + 0.08 * HARMONIC(6, n),                                       \
          1.55)
#define GUITAR_WAVE(n)                                                                             \
    POINT(HARMONIC(1, n) + 0.45 * HARMONIC(2, n) - 0.25 * HARMONIC(3, n) + 0.1 * HARMONIC(5, n),   \
          1.42)
#define SINE_WAVE(n) POINT(HARMONIC(1, n), 1)

/* These fall from 1: by a factor of e in so many milliseconds, and to nothing at the table's end.
 */
#define DECAY(milliseconds, n) __builtin_exp(-6.4 * (n) / (milliseconds))
#define FADE(n) (1 - (n) * (n) / 65025.0)

#define BASS_ENVELOPE(n) (uint8_t)(BASS_LEVEL * (1 - 0.5 * DECAY(5, n)) * DECAY(420, n) * FADE(n))
/* The bow bites, and then eases. */
#define VIOLIN_ENVELOPE(n)                                                                         \
    (uint8_t)(VIOLIN_LEVEL * (1 - 0.6 * DECAY(10, n)) * (0.3 + 0.7 * DECAY(170, n)) * FADE(n))
#define GUITAR_ENVELOPE(n)                                                                         \
    (uint8_t)(GUITAR_LEVEL * (0.35 * DECAY(40, n) + 0.65 * DECAY(330, n)) * FADE(n))
#define STEADY(n) 255

const Instrument bass = INSTRUMENT(BASS_WAVE, BASS_ENVELOPE);
const Instrument violin = INSTRUMENT(VIOLIN_WAVE, VIOLIN_ENVELOPE);
const Instrument guitar = INSTRUMENT(GUITAR_WAVE, GUITAR_ENVELOPE);
const Instrument tuning_fork = INSTRUMENT(SINE_WAVE, STEADY);
