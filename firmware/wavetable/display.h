#ifndef DISPLAY_H
#define DISPLAY_H

#include "synth.h"

void display_init(void);
/* On the screen, the LEDs and the digits. */
void display_settings(const Sound* sound, bool paused);
/* Call it with each sample. Every tenth becomes a point of the wave. */
void display_sample(int32_t sample);

#endif
