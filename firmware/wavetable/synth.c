#include "synth.h"

#include "de1soc.h"

#include <math.h>

/* Frequencies and places in the table are in thousandths, so that pitch is exact. */
enum { FINE = 1000, TABLE_SIZE = SAMPLE_RATE };

static const uint32_t frequencies[NOTES] = {130813, 146832, 164814, 174614,
                                            195998, 220000, 246942, 261626};

/* One second of a 1 Hz sine, at volume 1. */
static int32_t sine[TABLE_SIZE];
/* For each note, (f * t) mod 48000, where t counts samples from its start. */
static uint32_t places[NOTES];

void synth_init(void) {
    const double turn = 2 * acos(-1);
    for (int index = 0; index <= TABLE_SIZE / 4; ++index) {
        const int32_t value = (int32_t)(NOTE_PEAK / LOUDEST * sin(turn * index / TABLE_SIZE));
        sine[index] = sine[TABLE_SIZE / 2 - index] = value;
        sine[TABLE_SIZE / 2 + index] = sine[(TABLE_SIZE - index) % TABLE_SIZE] = -value;
    }
}

static int32_t look_up(uint32_t place, bool interpolating) {
    const uint32_t index = place / FINE;
    if (!interpolating)
        return sine[index];
    const int32_t rise = sine[index + 1 < TABLE_SIZE ? index + 1 : 0] - sine[index];
    return sine[index] + rise * (int32_t)(place % FINE) / FINE;
}

int32_t synth_next_sample(const Sound* sound) {
    int32_t sum = 0;
    int count = 0;
    for (int note = 0; note < NOTES; ++note) {
        if (!(sound->notes >> note & 1)) {
            places[note] = 0;
            continue;
        }
        sum += look_up(places[note], sound->interpolating);
        ++count;
        places[note] += frequencies[note];
        if (places[note] >= TABLE_SIZE * FINE)
            places[note] -= TABLE_SIZE * FINE;
    }

    if (!WAVETABLE_CLIPPING && count > 1)
        sum /= count;
    const int64_t signal = (int64_t)sum * sound->volume;
    return signal > INT32_MAX ? INT32_MAX : signal < -INT32_MAX ? -INT32_MAX : (int32_t)signal;
}
