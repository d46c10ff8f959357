/* A jukebox with four polyphonic tracks. The main loop synthesizes one buffer while the converter's
 * interrupt plays the other.
 *
 *   SW7 to SW4   start or stop a track; its LED is lit while it plays
 *   with SW1     start it looping; its LED blinks
 *   with SW2     step its waveform: square, triangle, sawtooth
 *   LED0         lit while the main loop waits, so it dims as time runs short
 */

#include "controller.h"
#include "dac.h"
#include "leds.h"
#include "melodies.h"
#include "options.h"
#include "switches.h"

#include <avr32/ap7000.h>
#include <sys/interrupts.h>

#define LOOP_SWITCH SWITCH(1)
#define WAVEFORM_SWITCH SWITCH(2)
#define TRACK_SWITCH(track) SWITCH(7 - (track))
#define TRACK_LED(track) LED(7 - (track))
#define WAIT_LED LED(0)

#define BUFFERS_PER_BLINK 12

/* The time that the dearest voice takes, and that skipping the rest does, in samples played. */
#define VOICE_RESERVE 448

/* Presses wait here for the main loop, so that no track changes while it is being mixed. */
#define QUEUE_SIZE 32u

struct gesture {
    uint8_t held;
    uint8_t pressed;
};

static volatile struct gesture queue[QUEUE_SIZE];
static volatile uint32_t queued, taken;

/* Left out of the latest buffer. It is here to be plotted. */
volatile uint32_t voices_shed;

static void queue_gesture(uint32_t held, uint32_t pressed) {
    /* These two switches have LEDs of the same numbers. */
    leds_show(LOOP_SWITCH | WAVEFORM_SWITCH, held);
    if (pressed == 0 || queued - taken == QUEUE_SIZE)
        return;
    queue[queued % QUEUE_SIZE].held = (uint8_t)held;
    queue[queued % QUEUE_SIZE].pressed = (uint8_t)pressed;
    ++queued;
}

static void obey(struct gesture gesture) {
    for (uint32_t track = 0; track < MELODY_COUNT; ++track) {
        if (!(gesture.pressed & TRACK_SWITCH(track)))
            continue;
        if (gesture.held & WAVEFORM_SWITCH)
            controller_next_waveform(track);
        else
            controller_toggle(track, gesture.held & LOOP_SWITCH);
    }
}

static void show_tracks(uint32_t buffer_number) {
    const bool blink = buffer_number % BUFFERS_PER_BLINK < BUFFERS_PER_BLINK / 2;
    for (uint32_t track = 0; track < MELODY_COUNT; ++track) {
        const enum track_state state = controller_state(track);
        const bool lit = state == TRACK_PLAYING || (state == TRACK_LOOPING && blink);
        leds_show(TRACK_LED(track), lit ? LEDS_ALL : 0);
    }
}

static void wait_for_dac(void) {
    leds_show(WAIT_LED, WAIT_LED);
    while (!dac_may_write()) {
    }
    leds_show(WAIT_LED, 0);
}

static bool has_time_for_voice(void) {
    return !JUKEBOX_SHED_VOICES || dac_samples_left() > VOICE_RESERVE;
}

int main(void) {
    for (uint32_t track = 0; track < MELODY_COUNT; ++track)
        controller_add_track(melodies[track]);

    set_interrupts_base((void*)AVR32_INTC_ADDRESS);
    leds_init();
    switches_init(queue_gesture);
    dac_init();
    init_interrupts();

    for (uint32_t buffer_number = 0;; ++buffer_number) {
        wait_for_dac();
        for (; taken != queued; ++taken)
            obey(queue[taken % QUEUE_SIZE]);
        show_tracks(buffer_number);
        voices_shed = controller_advance(dac_back_buffer(), DAC_BUFFER_SIZE, has_time_for_voice);
        dac_submit();
    }
}
