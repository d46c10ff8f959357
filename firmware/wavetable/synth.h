#ifndef SYNTH_H
#define SYNTH_H

#include <stdbool.h>
#include <stdint.h>

/* At 1, the notes are added without scaling, and four of them overflow. */
#ifndef WAVETABLE_CLIPPING
#define WAVETABLE_CLIPPING 0
#endif

enum { NOTES = 8, LOUDEST = 10 };

/* One note at the highest volume. Three of them just fit a sample. */
#define NOTE_PEAK (INT32_MAX / 3)

typedef struct {
    unsigned notes; /* A bit for each that sounds, from the low C in bit 0. */
    int volume;
    bool interpolating;
} Sound;

void synth_init(void);
/* Each call moves time on by one sample. */
int32_t synth_next_sample(const Sound* sound);

#endif
