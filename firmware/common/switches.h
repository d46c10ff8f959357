/* The eight switches, debounced. In a mask, bit n stands for SWn. */

#pragma once

#include <stdint.h>

#define SWITCH(n) (1u << (n))

/* The interrupt level at which the listener runs. */
#define SWITCHES_PRIORITY 0

/* Told of each change: the switches that are down, and those of them that were up before. */
typedef void switches_listener(uint32_t held, uint32_t pressed);

void switches_init(switches_listener* listener);
