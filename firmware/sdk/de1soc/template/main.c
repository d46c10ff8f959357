/* Plays A4 while any key of the keyboard or KEY0 to KEY3 is held. */

#include "de1soc.h"

#include <math.h>
#include <stdio.h>

#define HERTZ 440.0f
#define AMPLITUDE (INT32_MAX / 4)
#define TURN 6.2831853f

static volatile int keys_down;
static volatile bool refilled;

static int32_t next_sample(void) {
    static float phase;
    if (keys_down == 0 && KEY->data == 0)
        return 0;
    phase += HERTZ / SAMPLE_RATE;
    if (phase >= 1)
        phase -= 1;
    return (int32_t)(AMPLITUDE * sinf(TURN * phase));
}

/* The audio port asks for this when its FIFOs are down to a quarter. */
static void refill(void) {
    for (uint32_t room = AUDIO->space >> 24; room > 0; --room) {
        const int32_t sample = next_sample();
        AUDIO->left = sample;
        AUDIO->right = sample;
    }
    refilled = true;
}

int main(void) {
    printf("Hold any key.\n");
    screen_clear();
    screen_box(110, 110, 100, 22, RGB(0, 90, 180));
    screen_text(34, 30, "Hold any key");

    enum { WRITE_INTERRUPT = 2 };
    interrupt_attach(IRQ_AUDIO, refill);
    AUDIO->control = WRITE_INTERRUPT;

    for (;;) {
        sleep_until(&refilled);
        LEDR->data = SW->data;
        for (KeyEvent event; keyboard_read(&event);) {
            if (!event.repeated && (event.pressed || keys_down > 0))
                keys_down += event.pressed ? 1 : -1;
            digits_show(keys_down);
        }
    }
}
