#include "playback.h"

#include "dac.h"
#include "music.h"
#include "require.h"

#include <stddef.h>

#define TRACKS WAVE_VOICES
#define POOL_SIZE 512

/* Times are in samples from the start of the song. A rest is the gap from a cut-off to an end. */
struct note {
    uint32_t step;
    uint32_t cutoff;
    uint32_t end;
    const struct note* next;
};

static struct note pool[POOL_SIZE];
static const struct note* tracks[TRACKS];
static struct oscillator oscillators[TRACKS];
static waveform* wave;
static uint32_t position;
static uint32_t length;

/* Writes a silent lead-in and then the voice's notes, from `note` on. The last lasts to the end. */
static void build_list(struct note* note, const struct tune_voice* voice, const struct song* song) {
    *note = (struct note){.step = 0, .cutoff = 0, .end = length, .next = NULL};
    for (uint32_t i = 0; i < voice->note_count; ++i, ++note) {
        const struct tune_note* source = &voice->notes[i];
        const uint32_t cutoff = source->start + source->length * song->cutoff / CUTOFF_LEGATO;
        note->end = music_sample_at(song->tune, source->start, DAC_SAMPLE_RATE);
        note->next = note + 1;
        note[1] = (struct note){
            .step = wave_step(source->key),
            .cutoff = music_sample_at(song->tune, cutoff, DAC_SAMPLE_RATE),
            .end = length,
            .next = NULL,
        };
    }
}

void playback_load(const struct song* song) {
    static const struct tune_voice tacet = {.notes = NULL, .note_count = 0};
    const struct tune* tune = song->tune;
    REQUIRE(tune->voice_count <= TRACKS);
    wave = song->wave;
    position = 0;
    length = music_sample_at(tune, tune->length, DAC_SAMPLE_RATE);

    uint32_t used = 0;
    for (uint32_t track = 0; track < TRACKS; ++track) {
        const struct tune_voice* voice = track < tune->voice_count ? &tune->voices[track] : &tacet;
        REQUIRE(voice->note_count < POOL_SIZE - used);
        build_list(&pool[used], voice, song);
        tracks[track] = &pool[used];
        oscillators[track] = (struct oscillator){.step = 0, .phase = 0};
        used += voice->note_count + 1;
    }
}

static void follow_list(uint32_t track, uint32_t now) {
    const struct note* note = tracks[track];
    struct oscillator* oscillator = &oscillators[track];
    if (now >= note->end) {
        tracks[track] = note->next;
        oscillator->step = note->next->step;
    } else if (now >= note->cutoff && oscillator->phase < TRACKS * oscillator->step) {
        /* The wave has just passed zero. Stopping anywhere else would click. */
        oscillator->step = 0;
    }
}

int32_t playback_sample(void) {
    const uint32_t now = position++;
    if (now >= length)
        return DAC_END;
    /* The tracks take turns, so that a change of chord costs no sample more than one note. */
    follow_list(now % TRACKS, now);
    return wave(oscillators);
}
