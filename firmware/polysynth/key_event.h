#pragma once

#include <stdbool.h>
#include <stdint.h>

/* A key going down or up, in the one byte that is queued, sent and recorded: the MIDI note number,
 * with bit 7 set for down. */
typedef uint8_t KeyEvent;

#define NOTE_COUNT 128
#define NOTES_PER_OCTAVE 12

static inline KeyEvent key_event(unsigned note, bool down) {
    return (KeyEvent)(note | (down ? NOTE_COUNT : 0));
}

static inline unsigned note_of(KeyEvent event) {
    return event % NOTE_COUNT;
}

static inline bool is_down(KeyEvent event) {
    return event >= NOTE_COUNT;
}
