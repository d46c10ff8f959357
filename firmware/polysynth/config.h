/* What is settled at build time. */

#pragma once

#ifndef POLYSYNTH_VOICES
#define POLYSYNTH_VOICES 8
#endif
#ifndef POLYSYNTH_RECORDED_EVENTS
#define POLYSYNTH_RECORDED_EVENTS 512
#endif

#define SAMPLE_RATE 22000

/* Playback has the scan's period, so that it repeats a recording step for step. */
#define SCAN_PERIOD_MS 50
#define PLAYBACK_PERIOD_MS SCAN_PERIOD_MS
#define DISPLAY_PERIOD_MS 100

/* Three modules can each change all twelve keys in one scan. */
#define LINK_QUEUE_LENGTH 36

enum { PRIORITY_DISPLAY = 1, PRIORITY_SEND, PRIORITY_DECODE, PRIORITY_SCAN, PRIORITY_PLAYBACK };
