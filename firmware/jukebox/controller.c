#include "controller.h"

#include "require.h"
#include "synthesizer.h"

#include <string.h>

_Static_assert(CONTROLLER_MAX_TRACKS <= INT16_MAX / SYNTHESIS_PEAK, "The mix must never clip");

static struct synthesis* tracks[CONTROLLER_MAX_TRACKS];
static uint32_t track_count;

static struct synthesis* synthesis_of(uint32_t track) {
    REQUIRE(track < track_count);
    return tracks[track];
}

static void sort_loudest_first(struct voice** voices, uint32_t count) {
    for (uint32_t sorted = 1; sorted < count; ++sorted) {
        struct voice* const voice = voices[sorted];
        uint32_t place = sorted;
        for (; place > 0 && voice_loudness(voices[place - 1]) < voice_loudness(voice); --place)
            voices[place] = voices[place - 1];
        voices[place] = voice;
    }
}

void controller_add_track(const struct tune* tune) {
    REQUIRE(track_count < CONTROLLER_MAX_TRACKS);
    tracks[track_count++] = synthesis_construct(tune);
}

void controller_toggle(uint32_t track, bool looping) {
    struct synthesis* synthesis = synthesis_of(track);
    if (synthesis_is_playing(synthesis))
        synthesis_stop(synthesis);
    else
        synthesis_start(synthesis, looping);
}

void controller_next_waveform(uint32_t track) {
    synthesis_next_waveform(synthesis_of(track));
}

enum track_state controller_state(uint32_t track) {
    const struct synthesis* synthesis = synthesis_of(track);
    if (!synthesis_is_playing(synthesis))
        return TRACK_STOPPED;
    return synthesis_is_looping(synthesis) ? TRACK_LOOPING : TRACK_PLAYING;
}

uint32_t controller_advance(int16_t* mix, uint32_t count, bool (*has_time)(void)) {
    struct voice* voices[CONTROLLER_MAX_TRACKS * SYNTHESIS_MAX_VOICES];
    uint32_t voice_count = 0;
    for (uint32_t track = 0; track < track_count; ++track)
        voice_count += synthesis_list_voices(tracks[track], voices + voice_count);
    sort_loudest_first(voices, voice_count);

    memset(mix, 0, count * sizeof *mix);
    uint32_t left_out = 0;
    for (uint32_t i = 0; i < voice_count; ++i) {
        const bool heard = has_time();
        voice_advance(voices[i], heard ? mix : NULL, count);
        left_out += !heard;
    }
    return left_out;
}
