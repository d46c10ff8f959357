#include "dac.h"

#include "abdac.h"
#include "switches.h"

#include <stddef.h>

/* Above the switches, so that they never delay a sample. From there, though, a handler that takes
 * all of the CPU would lock them out. Unoptimized it does, so it shares their level, where they go
 * first. */
#ifdef __OPTIMIZE__
#define PRIORITY (SWITCHES_PRIORITY + 1)
#else
#define PRIORITY SWITCHES_PRIORITY
#endif

_Static_assert(DAC_SAMPLE_RATE == ABDAC_RATE_OSC0, "The rate must be the crystal's");

static dac_source* volatile playing;
static int32_t next_sample;

/* Writing first and computing afterwards lets one slow turn borrow time from the next. */
static void handle_interrupt(void) {
    abdac_write((int16_t)next_sample);
    next_sample = playing();
    if (next_sample == DAC_END)
        dac_stop();
}

void dac_init(void) {
    abdac_init(handle_interrupt, PRIORITY);
}

void dac_play(dac_source* source) {
    if (playing == source)
        return;
    dac_stop();
    playing = source;
    /* This also brings the source's code into the cache, before any deadline runs. */
    next_sample = source();
    abdac_start(ABDAC_RATE_OSC0);
}

void dac_stop(void) {
    abdac_stop();
    playing = NULL;
}
