/* The quartet's synthesizer as a driver for wavetable_voice.v. It has no interrupt: the processor
 * only starts and stops notes. */

#include "synthesizer.h"

#include "tuning.h"

#include <stddef.h>

#define TABLES 4
#define CLOCK_DIVIDER 16
#define PLAY_SOUNDING 4

typedef struct {
    uint32_t period, gain, ended, notify, unused0[60];
    struct {
        uint32_t step, play;
    } voice[8];
    uint32_t unused1[944];
    int32_t wave[TABLES][WAVE_POINTS];
    uint32_t envelope[TABLES][ENVELOPE_POINTS];
} WavetableVoices;

_Static_assert(offsetof(WavetableVoices, envelope) == 0x2000, "the registers are out of place");

static volatile WavetableVoices* const hardware = (volatile WavetableVoices*)0x40400000;
static const Instrument* const instruments[TABLES] = {&bass, &violin, &guitar, &tuning_fork};

void synthesizer_start(void) {
    for (unsigned table = 0; table < TABLES; ++table) {
        for (unsigned point = 0; point < WAVE_POINTS; ++point)
            hardware->wave[table][point] = instruments[table]->wave[point];
        for (unsigned point = 0; point < ENVELOPE_POINTS; ++point)
            hardware->envelope[table][point] = instruments[table]->envelope[point];
    }
    hardware->gain = 0x10000 / DIVISOR;
    hardware->period = CPU_HERTZ / CLOCK_DIVIDER / SAMPLE_RATE;
}

void synthesizer_play(unsigned voice, const Instrument* instrument, unsigned note) {
    unsigned table = 0;
    while (table < TABLES - 1 && instruments[table] != instrument)
        ++table;
    hardware->voice[voice].step = step_of(note);
    hardware->voice[voice].play = PLAY_SOUNDING | table;
}

void synthesizer_silence(unsigned voice) {
    hardware->voice[voice].play = 0;
}
