#pragma once

#include "config.h"

typedef struct {
    int16_t wave[WAVE_POINTS]; /* One period, within WAVE_PEAK. */
    uint8_t envelope[ENVELOPE_POINTS];
} Instrument;

extern const Instrument bass, violin, guitar, tuning_fork;

/* The most that each envelope reaches, from which the synthesizer scales its sum. */
#define BASS_LEVEL 230
#define VIOLIN_LEVEL 220
#define GUITAR_LEVEL 140
