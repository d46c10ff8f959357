/* Makes the sound: each voice is a waveform times an envelope. */

#pragma once

#include "instruments.h"

void synthesizer_start(void);
/* `note` is one of notes.h. */
void synthesizer_play(unsigned voice, const Instrument* instrument, unsigned note);
void synthesizer_silence(unsigned voice);
