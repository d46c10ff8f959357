/* The eight LEDs. In a mask, bit n stands for LEDn. */

#pragma once

#include <stdint.h>

#define LED(n) (1u << (n))
#define LEDS_ALL 0xffu

void leds_init(void);

/* Of the LEDs in `which`, lights those in `lit` and turns the others off. */
void leds_show(uint32_t which, uint32_t lit);
