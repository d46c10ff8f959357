/* Runs several tracks at once, and mixes them. */

#pragma once

#include "tune.h"

#include <stdbool.h>

#define CONTROLLER_MAX_TRACKS 4

enum track_state { TRACK_STOPPED, TRACK_PLAYING, TRACK_LOOPING };

/* Tracks are numbered from 0, in the order that they are added. */
void controller_add_track(const struct tune* tune);

/* Stops a track that plays, and starts one that does not. */
void controller_toggle(uint32_t track, bool looping);
void controller_next_waveform(uint32_t track);
enum track_state controller_state(uint32_t track);

/* Fills `mix`, from the loudest voice to the quietest. A voice is left out unless `has_time` agrees
 * to it. Returns how many were left out. */
uint32_t controller_advance(int16_t* mix, uint32_t count, bool (*has_time)(void));
