#include "leds.h"

#include <avr32/ap7000.h>

void leds_init(void) {
    AVR32_PIOC.codr = LEDS_ALL;
    AVR32_PIOC.oer = LEDS_ALL;
    AVR32_PIOC.per = LEDS_ALL;
}

void leds_show(uint32_t which, uint32_t lit) {
    AVR32_PIOC.sodr = which & lit;
    AVR32_PIOC.codr = which & ~lit;
}
