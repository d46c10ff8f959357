/* A stream of samples to the audio jack, through a double buffer. */

#pragma once

#include <stdbool.h>
#include <stdint.h>

#define DAC_SAMPLE_RATE 46875
#define DAC_BUFFER_SIZE 2048

void dac_init(void);

/* Whether the back buffer is free. Poll it eagerly. */
bool dac_may_write(void);

/* Only while dac_may_write(): the buffer to fill, and the word that it is full. */
int16_t* dac_back_buffer(void);
void dac_submit(void);

/* What is left to play of the front buffer. The back buffer must be ready before this is 0. */
uint32_t dac_samples_left(void);
