/* The voices, and the interrupt that plays them. Any task may call these. */

#pragma once

#include "key_event.h"

typedef enum { WAVE_SAWTOOTH, WAVE_PULSE, WAVE_SINE, WAVE_TRIANGLE, WAVE_COUNT } Wave;

/* A note is ended only by the source that began it. */
typedef enum { SOURCE_LIVE, SOURCE_PLAYBACK } Source;

void synth_init(void);
/* A note that finds every voice taken stays silent. */
void synth_play(Source source, KeyEvent event);
void synth_silence(Source source);
/* Bit 0 is set while any C sounds, and bit 11 for any B. */
uint32_t synth_sounding_keys(void);

void synth_set_wave(Wave wave);
/* From 0 to 1, which is the converter's full scale. */
void synth_set_gain(float gain);
/* Up to an octave either way. */
void synth_set_bend(float semitones);
