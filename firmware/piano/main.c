/* A seven-key piano that also plays seven songs. All of its work is done in interrupts. Between
 * them the CPU sleeps, and in silence the converter is off.
 *
 *   SW0          change between piano mode and playback mode, in which the LEDs are lit
 *   SW7 to SW1   piano: play C to B, several at once; playback: start a song
 */

#include "dac.h"
#include "keyboard.h"
#include "leds.h"
#include "songs.h"
#include "switches.h"

#include <avr32/ap7000.h>
#include <stdbool.h>
#include <sys/interrupts.h>

#define MODE_SWITCH SWITCH(0)
#define SONG_SWITCH(song) SWITCH(7 - (song))
#define READY_LEDS (LED(7) | LED(3))

static bool in_playback;

static void play_keys(uint32_t keys) {
    leds_show(LEDS_ALL, keys);
    keyboard_hold(keys);
    if (keys != 0)
        dac_play(keyboard_sample);
}

static void play_song(uint32_t pressed) {
    for (int song = 0; song < SONG_COUNT; ++song) {
        if (pressed & SONG_SWITCH(song)) {
            dac_stop();
            playback_load(&songs[song]);
            dac_play(playback_sample);
            return;
        }
    }
}

static void handle_switches(uint32_t held, uint32_t pressed) {
    if (pressed & MODE_SWITCH) {
        in_playback = !in_playback;
        dac_stop();
    }
    const uint32_t keys = held & ~MODE_SWITCH;
    if (!in_playback) {
        play_keys(keys);
        return;
    }
    leds_show(LEDS_ALL, ~keys);
    if (pressed != 0)
        play_song(pressed);
}

int main(void) {
    waves_init();
    keyboard_init();

    set_interrupts_base((void*)AVR32_INTC_ADDRESS);
    leds_init();
    switches_init(handle_switches);
    dac_init();
    leds_show(LEDS_ALL, READY_LEDS);
    init_interrupts();

    /* Idle mode stops the CPU alone. */
    for (;;)
        __asm__ volatile("sleep 0");
}
