#include "keyboard.h"

#include "link.h"
#include "menu.h"
#include "role.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#define BEND_SEMITONES 2
/* The joystick changes the gain by this share either way, and the loudest leaves room for it. */
#define FINE_VOLUME 0.5f

static _Atomic uint32_t held;
static Knob knobs[KNOB_COUNT];

/* A note ends as it began, though the octave or the role has changed since. */
static struct {
    bool sounding;
    bool sent;
    uint8_t note;
} keys[KEY_COUNT];

/* An agent tries an event that the link has no room for again at the next scan, so that no note
 * sticks. One that has become a host gives it up, or the key would be dead. */
static void update_key(unsigned key, bool down, unsigned octave) {
    if (down == keys[key].sounding)
        return;
    if (down) {
        keys[key].note = (uint8_t)((octave + 1) * NOTES_PER_OCTAVE + key);
        keys[key].sent = !role_is_host();
    }
    const KeyEvent event = key_event(keys[key].note, down);
    if (!keys[key].sent)
        role_perform(event);
    else if (!link_post(event) && !role_is_host())
        return;
    keys[key].sounding = down;
}

/* Each step of the volume is 3 dB. */
static float gain_of(unsigned volume, float fine) {
    if (volume == 0)
        return 0;
    return exp2f(((float)volume - MOST_VOLUME) / 2) * (1 + FINE_VOLUME * fine) / (1 + FINE_VOLUME);
}

void keyboard_update(const Matrix* matrix, Joystick joystick) {
    for (unsigned knob = 0; knob < KNOB_COUNT; ++knob) {
        const int detents = knob_update(&knobs[knob], matrix->knob_contacts[knob]);
        for (int left = abs(detents); left > 0; --left)
            menu_turn(knob, detents > 0);
    }
    const Menu menu = menu_now();
    synth_set_wave(menu.wave);
    synth_set_gain(gain_of(menu.volume, joystick.x));
    synth_set_bend(BEND_SEMITONES * joystick.y);

    /* Releases come first, to free their voices for the presses. */
    for (unsigned key = 0; key < KEY_COUNT; ++key) {
        if (!(matrix->keys & BIT(key)))
            update_key(key, false, menu.octave);
    }
    for (unsigned key = 0; key < KEY_COUNT; ++key) {
        if (matrix->keys & BIT(key))
            update_key(key, true, menu.octave);
    }
    held = matrix->keys;
}

uint32_t keyboard_held(void) {
    return held;
}
