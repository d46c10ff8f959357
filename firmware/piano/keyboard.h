/* Piano mode: SW7 to SW1 are the scale from middle C. */

#pragma once

#include <stdint.h>

void keyboard_init(void);

/* Bit n stands for SWn. */
void keyboard_hold(uint32_t switches);

/* A dac_source. It ends when no key is held. */
int32_t keyboard_sample(void);
