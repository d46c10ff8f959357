/* The note lists. A step is one beat of the conductor. */

#pragma once

#include <stdint.h>

/* Semitones above the lowest note. Its octave, below the cello's C2, is the extra one. */
#define OCTAVE(n) C##n, Cs##n, D##n, Ds##n, E##n, F##n, Fs##n, G##n, Gs##n, A##n, As##n, B##n
enum { OCTAVE(1), OCTAVE(2), OCTAVE(3), OCTAVE(4), OCTAVE(5), OCTAVE(6), NOTE_COUNT };

typedef uint16_t Command;

#define CMD_PAUSE 0x100
#define CMD_PLAY_MORE 0x110
#define CMD_SET_BASE 0x140
#define CMD_REPEAT 0x180
#define CMD_STOP 0x1c0

/* A note up to 63 semitones above the base, for 1 to 4 steps. */
#define PLAY(note, steps) (((steps)-1) << 6 | (note))
/* These two last 1 to 16 steps. The second lets the note ring on. */
#define PAUSE(steps) (CMD_PAUSE | ((steps)-1))
#define PLAY_MORE(steps) (CMD_PLAY_MORE | ((steps)-1))
#define SET_BASE(note) (CMD_SET_BASE | (note))
/* Goes back to the last REPEAT_FROM_HERE, so many times. */
#define REPEAT(times) (CMD_REPEAT | (times))
#define REPEAT_FROM_HERE REPEAT(0)
#define STOP CMD_STOP

extern const Command bass_notes[], violin_notes[], guitar1_notes[], guitar2_notes[],
    violin2_notes[];
