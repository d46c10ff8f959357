#include "sim/formats/midi_export.h"

#include "sim/kernel/error.h"

#include <algorithm>
#include <cmath>

namespace tonebench {
namespace {

constexpr unsigned kTicksPerBeat = 960;

constexpr std::string_view kTypes = R"(#include <stdint.h>

struct tune_note {
    uint32_t start;   /* In ticks from the start of the tune. */
    uint32_t length;  /* In ticks. */
    uint8_t key;      /* The MIDI note number: 60 is middle C, and 69 is 440 Hz. */
    uint8_t velocity; /* From 1 to 127. */
};

/* Notes in order of time, of which no two overlap. */
struct tune_voice {
    const struct tune_note *notes;
    uint32_t note_count;
};

/* Holds from its tick to the next one's. The first is at tick 0. */
struct tune_tempo {
    uint32_t start;
    uint32_t microseconds_per_beat;
};

struct tune {
    const struct tune_voice *voices;
    uint32_t voice_count;
    const struct tune_tempo *tempos;
    uint32_t tempo_count;
    uint32_t length; /* In ticks. */
};
)";

/// C's keywords, and `main`.
constexpr std::string_view kTakenNames =
    " alignas alignof asm auto bool break case char const constexpr continue default do double"
    " else enum extern false float for goto if inline int long main nullptr register restrict"
    " return short signed sizeof static static_assert struct switch thread_local true typedef"
    " typeof union unsigned void volatile while ";

uint32_t toField(double value) {
    if (std::round(value) > UINT32_MAX)
        throw InputError("the tune is too long or too slow for 32-bit fields; give a --length or "
                         "a higher --speed");
    return std::llround(value);
}

uint32_t toTicks(double beats) {
    return toField(beats * kTicksPerBeat);
}

/// With at least one decimal, and no more than it needs.
std::string formatSeconds(double nanoseconds) {
    std::string text = fmt::format("{:.9f}", nanoseconds / 1e9);
    text.erase(std::max(text.find_last_not_of('0'), text.find('.') + 1) + 1);
    return text;
}

} // namespace

std::string scoreAsJson(const Score& score) {
    const auto nanosecondsAt = [&score](double beat) {
        return std::round(score.tempo.secondsAt(beat) * 1e9);
    };
    std::string text = R"({"voices": [)";
    for (const std::vector<ScoreNote>& voice : score.voices) {
        text += &voice == score.voices.data() ? "\n  [" : ",\n  [";
        for (const ScoreNote& note : voice) {
            const double start = nanosecondsAt(note.start);
            text += fmt::format(R"({}{{"start": {}, "length": {}, "note": {}, "velocity": {}}})",
                                &note == voice.data() ? "" : ",\n   ", formatSeconds(start),
                                formatSeconds(nanosecondsAt(note.end) - start), note.key,
                                note.velocity);
        }
        text += "]";
    }
    return text + "\n]}\n";
}

std::string tuneTypesAsC() {
    return fmt::format("/* Made by `tonebench midi`. */\n\n#ifndef TUNE_TICKS_PER_BEAT\n"
                       "#define TUNE_TICKS_PER_BEAT {}\n\n{}\n#endif\n",
                       kTicksPerBeat, kTypes);
}

std::string scoreAsC(const Score& score, std::string_view name) {
    std::string text = tuneTypesAsC();
    std::string voices;
    for (size_t index = 0; index < score.voices.size(); ++index) {
        text += fmt::format("\nstatic const struct tune_note {}_voice{}[] = {{\n", name, index);
        for (const ScoreNote& note : score.voices[index])
            text += fmt::format("    {{{}, {}, {}, {}}},\n", toTicks(note.start),
                                toTicks(note.end) - toTicks(note.start), note.key, note.velocity);
        text += "};\n";
        voices += fmt::format("    {{{}_voice{}, {}}},\n", name, index, score.voices[index].size());
    }
    // C has no empty arrays.
    text += fmt::format("\nstatic const struct tune_voice {}_voices[] = {{\n{}}};\n", name,
                        voices.empty() ? "    {0, 0},\n" : voices);

    text += fmt::format("\nstatic const struct tune_tempo {}_tempos[] = {{\n", name);
    size_t tempoCount = 0;
    for (const TempoMap::Stretch& stretch : score.tempo.stretches()) {
        if (tempoCount != 0 && stretch.beat >= score.beats)
            break;
        text += fmt::format("    {{{}, {}}}, /* {:.5g} beats a minute */\n", toTicks(stretch.beat),
                            std::max(toField(stretch.secondsPerBeat * 1e6), 1U),
                            60 / stretch.secondsPerBeat);
        ++tempoCount;
    }
    return text + fmt::format("}};\n\nconst struct tune {0} = {{{0}_voices, {1}, {0}_tempos, {2}, "
                              "{3}}};\n",
                              name, score.voices.size(), tempoCount, toTicks(score.beats));
}

std::string toTuneName(std::string_view text) {
    const auto isDigit = [](char c) { return c >= '0' && c <= '9'; };
    std::string name(text);
    for (char& c : name) {
        if (!isDigit(c) && (c < 'a' || c > 'z') && (c < 'A' || c > 'Z'))
            c = '_';
    }
    const bool taken = kTakenNames.find(" " + name + " ") != std::string_view::npos;
    return name.empty() || isDigit(name.front()) || name.front() == '_' || taken ? "tune_" + name
                                                                                 : name;
}

} // namespace tonebench
