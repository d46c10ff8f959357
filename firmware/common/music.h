/* Pitch and time for the tunes that `tonebench midi` writes. */

#pragma once

#include "tune.h"

/* The frequency of a MIDI note, in equal temperament with A4 at 440 Hz. */
uint32_t music_millihertz(uint8_t key);

/* When a tick comes, by the tune's tempo map, in samples from the start. */
uint32_t music_sample_at(const struct tune* tune, uint32_t tick, uint32_t sample_rate);
