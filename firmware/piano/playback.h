/* Playback mode: a song is up to four lists of notes that play side by side. */

#pragma once

#include "tune.h"
#include "waves.h"

/* The share of a note that sounds, in eighths. The rest parts it from the next. */
enum cutoff { CUTOFF_STACCATO = 4, CUTOFF_ORDINARY = 7, CUTOFF_LEGATO = 8 };

struct song {
    const struct tune* tune;
    waveform* wave;
    enum cutoff cutoff;
};

/* Builds the song's lists in place of the last one's. It takes a while, so stop the sound first. */
void playback_load(const struct song* song);

/* A dac_source. It ends with the longest list. */
int32_t playback_sample(void);
