/* One recording of key events, and its playback. Any task may call these. */

#pragma once

#include "key_event.h"

typedef enum { RECORDER_STOPPED, RECORDER_RECORDING, RECORDER_PLAYING } RecorderMode;

typedef struct {
    RecorderMode mode;
    uint32_t milliseconds; /* Recorded or played so far. */
    unsigned events;       /* Likewise. */
    unsigned recorded;
} RecorderStatus;

void recorder_init(void);
/* Recording replaces what was there, and stops when there is no more room. Playback starts at the
 * beginning, and stops at the end. */
void recorder_set_mode(RecorderMode mode);
/* Kept only while recording. */
void recorder_note(KeyEvent event);
RecorderStatus recorder_status(void);

void recorder_wait_for_playback(void);
/* Plays what falls into the next period. False once playback has stopped. */
bool recorder_play_step(void);
