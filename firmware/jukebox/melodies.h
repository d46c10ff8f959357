/* What the jukebox plays. */

#pragma once

#include "tune.h"

#define MELODY_COUNT 4

/* For SW7, SW6, SW5 and SW4. */
extern const struct tune* const melodies[MELODY_COUNT];
