#include "synthesizer.h"

#include "dac.h"
#include "music.h"
#include "oscillator.h"
#include "require.h"

#include <stddef.h>

#define MAX_VELOCITY 127

/* A note rises, decays to a level that it holds, and fades before it ends. Times are in samples. */
#define ENVELOPE_STEP 128u
#define ATTACK 256u
#define DECAY 16384u
#define RELEASE 1024u
#define FULL_LEVEL 256u
#define SUSTAIN_LEVEL 160u

_Static_assert(SYNTHESIS_PEAK <= OSCILLATOR_MAX_AMPLITUDE, "A lone voice may take the whole peak");

/* Times are in samples from the start of the tune. */
struct voice {
    const struct synthesis* owner;
    const struct tune_voice* part;
    uint32_t position;
    uint32_t next_note;
    uint32_t note_start;
    uint32_t note_end;
    int32_t amplitude;
    struct oscillator oscillator;
};

struct synthesis {
    const struct tune* tune;
    uint32_t length;
    enum waveform waveform;
    bool started;
    bool looping;
    struct voice voices[SYNTHESIS_MAX_VOICES];
};

static uint32_t min(uint32_t a, uint32_t b) {
    return a < b ? a : b;
}

/* After its last note, a voice waits for an empty one at the end of the tune. */
static void load_next_note(struct voice* voice) {
    const struct tune* tune = voice->owner->tune;
    if (voice->next_note == voice->part->note_count) {
        voice->note_start = voice->note_end = voice->owner->length;
        voice->amplitude = 0;
        return;
    }
    const struct tune_note* note = &voice->part->notes[voice->next_note++];
    voice->note_start = music_sample_at(tune, note->start, DAC_SAMPLE_RATE);
    voice->note_end = music_sample_at(tune, note->start + note->length, DAC_SAMPLE_RATE);
    voice->amplitude = SYNTHESIS_PEAK / tune->voice_count * note->velocity / MAX_VELOCITY;
    oscillator_start(&voice->oscillator, note->key);
}

static void rewind_voice(struct voice* voice) {
    voice->position = 0;
    voice->next_note = 0;
    load_next_note(voice);
}

static int32_t enveloped_amplitude(const struct voice* voice) {
    const uint32_t age = voice->position - voice->note_start + ENVELOPE_STEP;
    const uint32_t rising = FULL_LEVEL * min(age, ATTACK) / ATTACK;
    const uint32_t decaying = FULL_LEVEL - (FULL_LEVEL - SUSTAIN_LEVEL) * min(age, DECAY) / DECAY;
    const uint32_t fading = FULL_LEVEL * min(voice->note_end - voice->position, RELEASE) / RELEASE;
    return voice->amplitude * min(min(rising, decaying), fading) / FULL_LEVEL;
}

/* Plays up to the next change of note or level, and tells how many samples that was. */
static uint32_t play_stretch(struct voice* voice, int16_t* mix, uint32_t most) {
    if (voice->position < voice->note_start)
        return min(most, voice->note_start - voice->position);
    if (mix == NULL)
        return min(most, voice->note_end - voice->position);
    const uint32_t count = min(min(most, ENVELOPE_STEP), voice->note_end - voice->position);
    oscillator_add(&voice->oscillator, voice->owner->waveform, enveloped_amplitude(voice), mix,
                   count);
    return count;
}

void voice_advance(struct voice* voice, int16_t* mix, uint32_t count) {
    for (uint32_t done = 0; done < count;) {
        if (voice->position == voice->owner->length) {
            if (!voice->owner->looping)
                return;
            rewind_voice(voice);
        }
        const uint32_t played = play_stretch(voice, mix == NULL ? NULL : mix + done, count - done);
        done += played;
        voice->position += played;
        if (voice->position == voice->note_end)
            load_next_note(voice);
    }
}

int32_t voice_loudness(const struct voice* voice) {
    return voice->amplitude;
}

struct synthesis* synthesis_construct(const struct tune* tune) {
    static struct synthesis pool[SYNTHESIS_POOL_SIZE];
    static uint32_t used;
    REQUIRE(used < SYNTHESIS_POOL_SIZE);
    REQUIRE(tune->voice_count <= SYNTHESIS_MAX_VOICES);

    struct synthesis* synthesis = &pool[used++];
    synthesis->tune = tune;
    synthesis->length = music_sample_at(tune, tune->length, DAC_SAMPLE_RATE);
    REQUIRE(synthesis->length != 0);
    synthesis->waveform = WAVEFORM_SQUARE;
    for (uint32_t i = 0; i < tune->voice_count; ++i)
        synthesis->voices[i] = (struct voice){.owner = synthesis, .part = &tune->voices[i]};
    return synthesis;
}

void synthesis_start(struct synthesis* synthesis, bool looping) {
    synthesis->started = true;
    synthesis->looping = looping;
    for (uint32_t i = 0; i < synthesis->tune->voice_count; ++i)
        rewind_voice(&synthesis->voices[i]);
}

void synthesis_stop(struct synthesis* synthesis) {
    synthesis->started = false;
    synthesis->looping = false;
}

bool synthesis_is_playing(const struct synthesis* synthesis) {
    const bool at_end = synthesis->voices[0].position == synthesis->length;
    return synthesis->started && (synthesis->looping || !at_end);
}

bool synthesis_is_looping(const struct synthesis* synthesis) {
    return synthesis->looping;
}

void synthesis_next_waveform(struct synthesis* synthesis) {
    synthesis->waveform = (synthesis->waveform + 1) % WAVEFORM_COUNT;
}

uint32_t synthesis_list_voices(struct synthesis* synthesis,
                               struct voice* list[static SYNTHESIS_MAX_VOICES]) {
    const uint32_t count = synthesis_is_playing(synthesis) ? synthesis->tune->voice_count : 0;
    for (uint32_t i = 0; i < count; ++i)
        list[i] = &synthesis->voices[i];
    return count;
}
