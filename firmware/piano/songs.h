/* What playback mode plays. */

#pragma once

#include "playback.h"

#define SONG_COUNT 7

/* For SW7 down to SW1. */
extern const struct song songs[SONG_COUNT];
