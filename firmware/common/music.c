#include "music.h"

#define SEMITONES 12
#define TOP_OCTAVE 10

uint32_t music_millihertz(uint8_t key) {
    /* From note 120 up. */
    static const uint32_t top_octave[SEMITONES] = {
        8372018,  8869844,  9397273,  9956063,  10548082, 11175303,
        11839822, 12543854, 13289750, 14080000, 14917240, 15804266,
    };
    return top_octave[key % SEMITONES] >> (TOP_OCTAVE - key / SEMITONES);
}

uint32_t music_sample_at(const struct tune* tune, uint32_t tick, uint32_t sample_rate) {
    const struct tune_tempo* tempo = tune->tempos;
    const struct tune_tempo* const last = tempo + tune->tempo_count - 1;
    uint64_t elapsed = 0; /* In microseconds, times the ticks in a beat. */
    for (; tempo != last && tempo[1].start < tick; ++tempo)
        elapsed += (uint64_t)(tempo[1].start - tempo->start) * tempo->microseconds_per_beat;
    elapsed += (uint64_t)(tick - tempo->start) * tempo->microseconds_per_beat;
    return (uint32_t)(elapsed * sample_rate / (TUNE_TICKS_PER_BEAT * UINT64_C(1000000)));
}
