/* Sound that is made sample by sample, inside the converter's interrupt. */

#pragma once

#include <stdint.h>

/* That leaves 256 cycles for each sample. */
#define DAC_SAMPLE_RATE 78125

/* What a source returns when it has no more to play. The converter is then turned off. */
#define DAC_END INT32_MIN

typedef int32_t dac_source(void);

void dac_init(void);

/* A source that is playing already plays on. */
void dac_play(dac_source* source);
void dac_stop(void);
