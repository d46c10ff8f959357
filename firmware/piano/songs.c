#include "songs.h"

/* `tonebench midi` writes these during the build. */
extern const struct tune ode_to_joy, minuet, frere_jacques, korobeiniki, mountain_king, fanfare,
    drums;

const struct song songs[SONG_COUNT] = {
    {&ode_to_joy, wave_sine, CUTOFF_ORDINARY},
    {&minuet, wave_triangle, CUTOFF_ORDINARY},
    {&frere_jacques, wave_triangle, CUTOFF_ORDINARY},
    {&korobeiniki, wave_square, CUTOFF_ORDINARY},
    {&mountain_king, wave_sawtooth, CUTOFF_STACCATO},
    {&fanfare, wave_sawtooth, CUTOFF_LEGATO},
    {&drums, wave_noise, CUTOFF_STACCATO},
};
