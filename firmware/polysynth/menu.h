/* The pages, and the settings that the knobs change. Knob n works line n of the display. */

#pragma once

#include "synth.h"

#define MOST_VOLUME 8

typedef enum { PAGE_MAIN, PAGE_ADVANCED, PAGE_RECORD, PAGE_PLAYBACK } Page;

enum { LINE_VOLUME, LINE_OCTAVE, LINE_WAVE, LINE_ADVANCED }; /* Of the main page. */
enum { LINE_ROLE, LINE_RECORD, LINE_PLAYBACK, LINE_BACK };   /* Of the advanced page. */

/* Small enough to be read and written in one piece. */
typedef struct {
    uint8_t page;
    uint8_t volume;
    uint8_t octave;
    uint8_t wave;
} Menu;

/* For any task. */
Menu menu_now(void);
/* For the task that scans the keys. */
void menu_turn(unsigned knob, bool clockwise);
