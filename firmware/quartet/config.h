/* What differs between the builds. docs/firmware.md describes them. */

#pragma once

#include "psoc4.h"

#ifndef QUARTET_8BIT
#define QUARTET_8BIT 0 /* The starting point. */
#endif
#ifndef QUARTET_MISTAKE
#define QUARTET_MISTAKE 0 /* With it: the handler runs at the PWM's rate. */
#endif
#ifndef QUARTET_TIMING
#define QUARTET_TIMING 0 /* Two more pins, which cost a little time. */
#endif

#if QUARTET_8BIT
#define VOICES 4
#define WAVE_BITS 6
#define WAVE_PEAK 127
#define SAMPLE_RATE 10000
#else
#define VOICES 5
#define WAVE_BITS 8
#define WAVE_PEAK 511
#define SAMPLE_RATE 40000
#endif
#define WAVE_POINTS (1 << WAVE_BITS)

/* An envelope moves on every WAVE_POINTS samples, which is 6.4 ms in either build. */
#define ENVELOPE_POINTS 256

/* For the oscilloscope. Each is high during... */
#define INTERRUPT_PIN PIN(2, 0) /* the handler */
#define VOICE_PIN PIN(2, 1)     /* the bass's share of it */
#define DIVISION_PIN PIN(2, 2)  /* its scaling of the sum */
#define WAITING_PIN PIN(2, 3)   /* the wait of all players for the conductor */
