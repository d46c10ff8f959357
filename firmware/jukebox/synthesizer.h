/* Plays a tune's voices, each with its own oscillator. */

#pragma once

#include "tune.h"

#include <stdbool.h>

#define SYNTHESIS_POOL_SIZE 4
#define SYNTHESIS_MAX_VOICES 8

/* All the voices of a synthesis together stay within this. */
#define SYNTHESIS_PEAK (INT16_MAX / SYNTHESIS_POOL_SIZE)

struct synthesis;
struct voice;

/* Stopped, with square waves. It comes from a fixed pool, and is never given back. */
struct synthesis* synthesis_construct(const struct tune* tune);

/* From the beginning. */
void synthesis_start(struct synthesis* synthesis, bool looping);
void synthesis_stop(struct synthesis* synthesis);
bool synthesis_is_playing(const struct synthesis* synthesis);
bool synthesis_is_looping(const struct synthesis* synthesis);

/* Square, triangle, sawtooth, and round again. */
void synthesis_next_waveform(struct synthesis* synthesis);

/* Lists the voices of a playing synthesis, and counts them. Advance them all by the same amount. */
uint32_t synthesis_list_voices(struct synthesis* synthesis,
                               struct voice* list[static SYNTHESIS_MAX_VOICES]);

/* The amplitude of the voice's present note, or else of its next. */
int32_t voice_loudness(const struct voice* voice);

/* Adds the next `count` samples to `mix`. If that is null, only the time passes. */
void voice_advance(struct voice* voice, int16_t* mix, uint32_t count);
