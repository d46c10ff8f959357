/* Reads one player's note list. */

#pragma once

#include "instruments.h"
#include "notes.h"

typedef struct {
    const char* name;
    const Instrument* instrument;
    const Command* notes;
    unsigned voice;
    bool muted; /* It keeps its place, but plays nothing. */

    const Command* next;
    const Command* repeat_from;
    unsigned repeats_made;
    unsigned base;
} Part;

void part_rewind(Part* part);
/* Obeys commands up to one that takes time, and gives its steps. At the list's end it gives 0. */
unsigned part_advance(Part* part);
