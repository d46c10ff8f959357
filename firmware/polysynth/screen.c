#include "screen.h"

#include "config.h"
#include "keyboard.h"
#include "menu.h"
#include "recorder.h"
#include "role.h"

#include <string.h>

/* Each key has a place of its own, on the first two lines. */
static void draw_keys(uint32_t keys) {
    static const char* const names[KEY_COUNT] = {"C",  "C#", "D",  "D#", "E",  "F",
                                                 "F#", "G",  "G#", "A",  "A#", "B"};
    const unsigned first_column = 7;
    const unsigned keys_per_line = KEY_COUNT / 2;
    unsigned column = 0;
    for (unsigned key = 0; key < KEY_COUNT; ++key) {
        if (key % keys_per_line == 0)
            column = first_column;
        if (keys & BIT(key))
            display_text(key / keys_per_line, column, names[key]);
        column += strlen(names[key]) + 1;
    }
}

static void draw_main_page(Menu menu, bool host) {
    static const char* const waves[WAVE_COUNT] = {"Sawtooth", "Pulse", "Sine", "Triangle"};
    display_printf(LINE_VOLUME, 0, host ? "Vol: %d" : "Vol: -", menu.volume);
    display_printf(LINE_OCTAVE, 0, "Oct: %d", menu.octave);
    display_printf(LINE_WAVE, 0, "Wave: %s", host ? waves[menu.wave] : "-");
    display_printf(LINE_ADVANCED, 0, "Advanced " ARROW_RIGHT "%11s", host ? "Host" : "Agent");
    draw_keys(keyboard_held() | synth_sounding_keys());
}

static void draw_advanced_page(bool host) {
    const char* const way_in = host ? ARROW_RIGHT : "(host only)";
    display_text(LINE_ROLE, 0, host ? "Role: Host " ARROW_RIGHT : "Role: " ARROW_LEFT " Agent");
    display_printf(LINE_RECORD, 0, "Record %s", way_in);
    display_printf(LINE_PLAYBACK, 0, "Play %s", way_in);
    display_text(LINE_BACK, 0, ARROW_LEFT " Back");
}

static void draw_recorder_page(bool recording) {
    const RecorderStatus status = recorder_status();
    const bool running = status.mode != RECORDER_STOPPED;
    display_text(recording ? LINE_RECORD : LINE_PLAYBACK, 0,
                 running ? ARROW_LEFT " Stop" : ARROW_LEFT " Back");
    if (!recording && status.recorded == 0) {
        display_text(0, 0, "Nothing recorded");
        return;
    }
    const char* const title =
        recording ? (running ? "Recording" : "Full") : (running ? "Playing" : "Finished");
    const unsigned tenths = status.milliseconds / 100;
    display_printf(0, 0, "%-9s%7u:%02u.%u", title, tenths / 600, tenths / 10 % 60, tenths % 10);
    display_printf(3, 0, "%u of %u events", status.events,
                   recording ? POLYSYNTH_RECORDED_EVENTS : status.recorded);
}

void screen_update(void) {
    const Menu menu = menu_now();
    display_clear();
    if (menu.page == PAGE_MAIN)
        draw_main_page(menu, role_is_host());
    else if (menu.page == PAGE_ADVANCED)
        draw_advanced_page(role_is_host());
    else
        draw_recorder_page(menu.page == PAGE_RECORD);
    display_show();

    static bool lit;
    lit = !lit;
    led_set(lit);
}
