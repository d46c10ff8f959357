#include "keyboard.h"

#include "dac.h"
#include "waves.h"

#define KEY_COUNT 7

_Static_assert(KEY_COUNT <= INT16_MAX / WAVE_HARSH_PEAK, "The mix must never clip");

/* Both begin with SW1. */
static struct oscillator keys[KEY_COUNT];
static volatile uint32_t keys_held;

void keyboard_init(void) {
    static const uint8_t notes[KEY_COUNT] = {71, 69, 67, 65, 64, 62, 60};
    for (int i = 0; i < KEY_COUNT; ++i)
        keys[i].step = wave_step(notes[i]);
}

void keyboard_hold(uint32_t switches) {
    keys_held = switches >> 1;
}

int32_t keyboard_sample(void) {
    const uint32_t held = keys_held;
    if (held == 0)
        return DAC_END;
    int32_t sum = 0;
    for (int i = 0; i < KEY_COUNT; ++i) {
        if (held & 1u << i)
            sum += square_at(keys[i].phase += keys[i].step);
    }
    return sum;
}
