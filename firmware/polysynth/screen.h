#pragma once

/* Draws the present page and sends it, and blinks the LED. For one task only. */
void screen_update(void);
