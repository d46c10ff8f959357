/* J. S. Bach's Badinerie, from the suite BWV 1067, with both repeats. The violin has the flute's
 * tune, less its trills and with its three quickest runs halved. The accompaniment is our own.
 * A line is one, two or four bars of 2/4, and each half starts on an upbeat. */

#include "notes.h"

/* Bach's sixteenth, eighth and quarter. */
#define S(note) PLAY((note)-BASE, 1)
#define E(note) PLAY((note)-BASE, 2)
#define Q(note) PLAY((note)-BASE, 4)
#define THE_END PLAY_MORE(4), PAUSE(3), STOP

// clang-format off
#define BASE C4
#define TUNE \
    REPEAT_FROM_HERE, E(B5), S(D6), S(B5), \
    E(Fs5), S(B5), S(Fs5), E(D5), S(Fs5), S(D5), \
    Q(B4), S(Fs4), S(B4), S(D5), S(B4), \
    S(Cs5), S(B4), S(Cs5), S(B4), S(As4), S(Cs5), S(E5), S(Cs5), \
    E(D5), E(B4), E(B5), S(D6), S(B5), \
    E(Fs5), S(B5), S(Fs5), E(D5), S(Fs5), S(D5), \
    Q(B4), E(D5), E(D5), \
    E(D5), E(D5), E(B5), E(D5), \
    E(D5), E(Cs5), E(Fs5), E(Fs5), \
    E(Fs5), E(Fs5), E(D6), E(Fs5), \
    E(Fs5), E(F5), S(Cs5), S(Fs5), S(A5), S(Fs5), \
    S(Gs5), S(Fs5), S(Gs5), S(Fs5), S(F5), S(Gs5), S(B5), S(Gs5), \
    S(A5), S(Gs5), S(A5), S(Gs5), S(Fs5), S(A5), S(Fs5), S(F5), \
    S(Fs5), S(B5), S(Fs5), S(F5), S(Fs5), S(Cs6), S(Fs5), S(F5), \
    S(Fs5), S(D6), S(Fs5), S(F5), S(Fs5), S(D6), S(Cs6), S(B5), \
    S(Cs6), S(A5), S(Gs5), S(Fs5), E(A5), E(Gs5), \
    Q(Fs5), REPEAT(1), \
    REPEAT_FROM_HERE, E(Fs5), S(A5), S(Fs5), \
    E(Cs5), S(Fs5), S(Cs5), E(A4), S(Cs5), S(A4), \
    Q(Fs4), E(C5), E(B4), \
    E(E5), S(Ds5), S(Fs5), E(A5), S(G5), S(Fs5), \
    E(G5), E(E5), E(G5), S(B5), S(G5), \
    E(E5), S(G5), S(E5), E(Cs5), S(E5), S(Cs5), \
    Q(A4), S(A4), S(D5), S(Fs5), S(D5), \
    S(E5), S(D5), S(E5), S(D5), S(Cs5), S(E5), S(G5), S(E5), \
    S(Fs5), S(E5), S(Fs5), S(E5), S(D5), S(Fs5), S(D5), S(Cs5), \
    S(D5), S(G5), S(D5), S(Cs5), S(D5), S(A5), S(D5), S(Cs5), \
    S(D5), S(B5), S(D5), S(Cs5), S(D5), S(B5), S(A5), S(G5), \
    S(A5), S(Fs5), S(E5), S(D5), E(Fs5), E(E5), \
    Q(D5), E(Fs5), E(Fs5), \
    E(Fs5), E(Fs5), E(D6), E(Fs5), \
    E(Fs5), E(E5), E(E5), E(E5), \
    E(E5), E(E5), E(Cs6), E(E5), \
    E(E5), E(D5), E(B5), S(D6), S(B5), \
    Q(G5), PLAY_MORE(2), S(B5), S(G5), \
    Q(E5), PLAY_MORE(2), S(G5), S(E5), \
    S(C5), S(E5), S(G5), S(E5), S(C5), S(B4), S(C5), S(B4), \
    E(As4), E(Fs4), E(G4), E(Fs4), \
    E(B4), S(As4), S(Cs5), E(E5), S(D5), S(Cs5), \
    E(D5), S(B4), S(D5), E(Fs5), S(D5), S(Fs5), \
    E(B5), E(Fs5), S(E5), S(D5), S(Cs5), S(D5), \
    Q(B4), REPEAT(1), \
    THE_END

const Command violin_notes[] = {SET_BASE(BASE), TUNE};
const Command violin2_notes[] = {SET_BASE(BASE - 12), TUNE};

#undef BASE
#define BASE C3

const Command guitar1_notes[] = {
    SET_BASE(BASE),
    REPEAT_FROM_HERE, PAUSE(4),
    Q(Fs4), Q(Fs4),   Q(D4), Q(D4),   Q(E4), Q(E4),   Q(D4), Q(Fs4),
    Q(Fs4), Q(Fs4),   Q(D4), Q(Fs4),   Q(E4), Q(E4),   Q(E4), Q(Fs4),
    Q(Fs4), Q(D4),   Q(Cs4), Q(Cs4),   Q(D4), Q(F4),   Q(Fs4), Q(Cs4),
    Q(D4), Q(Cs4),   Q(D4), Q(D4),   Q(Cs4), E(Fs4), E(F4),   Q(Fs4), REPEAT(1),
    REPEAT_FROM_HERE, PAUSE(4),
    Q(Cs4), Q(Fs4),   Q(Cs4), Q(Fs4),   E(E4), E(Fs4), Q(Fs4),   Q(E4), Q(G4),
    Q(G4), Q(E4),   Q(E4), Q(D4),   Q(D4), Q(E4),   Q(D4), Q(Fs4),
    Q(G4), Q(Fs4),   Q(G4), Q(E4),   Q(Fs4), E(D4), E(Cs4),   Q(D4), Q(Fs4),
    Q(Fs4), Q(D4),   Q(B3), Q(G4),   Q(G4), Q(Fs4),   Q(Fs4), Q(Fs4),
    Q(E4), Q(E4),   Q(G4), Q(B3),   Q(C4), Q(E4),   Q(Cs4), Q(Cs4),
    E(D4), E(E4), Q(Cs4),   Q(D4), Q(Fs4),   Q(D4), Q(Cs4),   Q(D4), REPEAT(1),
    THE_END
};

const Command guitar2_notes[] = {
    SET_BASE(BASE),
    REPEAT_FROM_HERE, PAUSE(4),
    Q(D4), Q(B3),   Q(B3), Q(Fs3),   Q(G3), Q(As3),   Q(B3), Q(D4),
    Q(D4), Q(B3),   Q(Fs3), Q(B3),   Q(B3), Q(Gs3),   Q(A3), Q(A3),
    Q(B3), Q(B3),   Q(Gs3), Q(A3),   Q(B3), Q(B3),   Q(A3), Q(A3),
    Q(B3), Q(A3),   Q(B3), Q(B3),   Q(A3), E(Cs4), E(B3),   Q(A3), REPEAT(1),
    REPEAT_FROM_HERE, PAUSE(4),
    Q(A3), Q(A3),   Q(A3), Q(A3),   E(B3), E(A3), Q(B3),   Q(B3), Q(B3),
    Q(B3), Q(A3),   Q(G3), Q(Fs3),   Q(B3), Q(G3),   Q(Fs3), Q(A3),
    Q(B3), Q(A3),   Q(B3), Q(B3),   Q(A3), E(A3), E(G3),   Q(Fs3), Q(A3),
    Q(B3), Q(B3),   Q(G3), Q(B3),   Q(Cs4), Q(As3),   Q(B3), Q(D4),
    Q(B3), Q(B3),   Q(B3), Q(G3),   Q(G3), Q(G3),   Q(Fs3), Q(As3),
    E(B3), E(As3), Q(As3),   Q(B3), Q(B3),   Q(B3), Q(As3),   Q(Fs3), REPEAT(1),
    THE_END
};

#undef BASE
#define BASE C1

const Command bass_notes[] = {
    SET_BASE(BASE),
    REPEAT_FROM_HERE, Q(B2),
    E(B2), E(D3), E(Fs3), E(Fs2),   E(B2), E(B1), E(D2), E(B1),
    E(E2), E(G2), E(Fs2), E(Fs1),   E(B1), E(Fs2), E(B2), E(D3),
    E(B2), E(D3), E(Fs3), E(Fs2),   E(B2), E(B1), E(B2), E(A2),
    E(Gs2), E(B2), E(E2), E(Gs2),   E(A2), E(A1), E(D3), E(Cs3),
    E(B2), E(D3), E(Gs2), E(B2),   E(Cs3), E(Cs2), E(A2), E(Fs2),
    E(B2), E(D3), E(Cs3), E(Cs2),   E(Fs2), E(Cs3), E(Fs3), E(Fs2),
    E(Gs2), E(Gs2), E(A2), E(A2),   E(B2), E(B2), E(Gs2), E(B2),
    E(Cs3), E(Cs3), E(Cs2), E(Cs2),   Q(Fs2), REPEAT(1),
    REPEAT_FROM_HERE, Q(Fs3),
    E(Fs2), E(A2), E(Cs3), E(Cs2),   E(Fs2), E(E2), E(Ds2), E(B1),
    E(G2), E(B2), E(Ds3), E(B2),   E(E3), E(B2), E(E2), E(G2),
    E(E3), E(G2), E(A2), E(G2),   E(Cs3), E(A2), E(Fs2), E(D2),
    E(G2), E(B2), E(A2), E(A1),   E(D2), E(A2), E(D3), E(D2),
    E(E2), E(E3), E(Fs2), E(Fs3),   E(G2), E(G3), E(E2), E(G2),
    E(A2), E(A2), E(A1), E(A1),   E(D2), E(A2), E(D3), E(Cs3),
    E(B2), E(D3), E(B2), E(A2),   E(G2), E(B2), E(E3), E(D3),
    E(Cs3), E(G2), E(As2), E(Fs2),   E(B2), E(B1), E(D3), E(B2),
    E(E3), E(B2), E(G2), E(E2),   E(G2), E(B2), E(E3), E(G2),
    E(E2), E(G2), E(E2), E(E3),   E(Fs2), E(As2), E(E2), E(E2),
    E(D2), E(Fs2), E(As1), E(Fs2),   E(B1), E(B2), E(D3), E(B2),
    E(D2), E(B1), E(Fs2), E(Fs1),   Q(B1), REPEAT(1),
    THE_END
};
// clang-format on
