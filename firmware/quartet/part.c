#include "part.h"

#include "synthesizer.h"

void part_rewind(Part* part) {
    part->next = part->repeat_from = part->notes;
    part->repeats_made = 0;
    part->base = 0;
}

static void repeat(Part* part, unsigned times) {
    if (times == 0)
        part->repeat_from = part->next;
    else if (part->repeats_made++ < times)
        part->next = part->repeat_from;
    else
        part->repeats_made = 0;
}

unsigned part_advance(Part* part) {
    for (;;) {
        const Command command = *part->next++;
        if (command < CMD_PAUSE) {
            if (!part->muted)
                synthesizer_play(part->voice, part->instrument, part->base + (command & 0x3f));
            return (command >> 6) + 1;
        }
        if (command < CMD_SET_BASE) {
            if (command < CMD_PLAY_MORE)
                synthesizer_silence(part->voice);
            return (command & 0xf) + 1;
        }
        if (command >= CMD_STOP) {
            synthesizer_silence(part->voice);
            return 0;
        }
        if (command < CMD_REPEAT)
            part->base = command & 0x3f;
        else
            repeat(part, command & 0x3f);
    }
}
