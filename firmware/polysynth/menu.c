#include "menu.h"

#include "recorder.h"
#include "role.h"

#include <stdatomic.h>

#define LOWEST_OCTAVE 1
#define HIGHEST_OCTAVE 7

static _Atomic Menu shared = (Menu){PAGE_MAIN, .volume = 6, .octave = 4, .wave = WAVE_SAWTOOTH};

Menu menu_now(void) {
    return shared;
}

static void nudge(uint8_t* value, bool up, unsigned least, unsigned most) {
    if (up && *value < most)
        ++*value;
    else if (!up && *value > least)
        --*value;
}

/* An agent has no sound to set, but has an octave of its own. */
static void turn_on_main_page(Menu* menu, unsigned knob, bool clockwise) {
    if (knob == LINE_VOLUME && role_is_host())
        nudge(&menu->volume, clockwise, 0, MOST_VOLUME);
    else if (knob == LINE_OCTAVE)
        nudge(&menu->octave, clockwise, LOWEST_OCTAVE, HIGHEST_OCTAVE);
    else if (knob == LINE_WAVE && role_is_host())
        nudge(&menu->wave, clockwise, 0, WAVE_COUNT - 1);
    else if (knob == LINE_ADVANCED && clockwise)
        menu->page = PAGE_ADVANCED;
}

static void turn_on_advanced_page(Menu* menu, unsigned knob, bool clockwise) {
    if (knob == LINE_ROLE) {
        role_set_host(!clockwise);
    } else if (knob == LINE_RECORD && clockwise && role_is_host()) {
        menu->page = PAGE_RECORD;
        recorder_set_mode(RECORDER_RECORDING);
    } else if (knob == LINE_PLAYBACK && clockwise && role_is_host()) {
        menu->page = PAGE_PLAYBACK;
        recorder_set_mode(RECORDER_PLAYING);
    } else if (knob == LINE_BACK && !clockwise) {
        menu->page = PAGE_MAIN;
    }
}

void menu_turn(unsigned knob, bool clockwise) {
    Menu menu = shared;
    if (menu.page == PAGE_MAIN) {
        turn_on_main_page(&menu, knob, clockwise);
    } else if (menu.page == PAGE_ADVANCED) {
        turn_on_advanced_page(&menu, knob, clockwise);
    } else if (!clockwise && knob == (menu.page == PAGE_RECORD ? LINE_RECORD : LINE_PLAYBACK)) {
        recorder_set_mode(RECORDER_STOPPED);
        menu.page = PAGE_ADVANCED;
    }
    shared = menu;
}
