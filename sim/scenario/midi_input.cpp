#include "sim/scenario/midi_input.h"

#include "sim/kernel/error.h"

#include <cmath>

namespace tonebench {
namespace {

constexpr int kOctave = 12;
constexpr double kLongestSeconds = 24 * 3600;

struct Stroke {
    Time from = 0;
    Time to = 0;
    size_t control = 0;
};

/// Firmware must see each press and each pause, so a note gives way to the key's next one, or joins
/// it where there is no room for both.
std::vector<Stroke> playable(const std::vector<Stroke>& strokes, const Panel& panel) {
    const Time touch = panel.shortestTouch;
    std::vector<Stroke> kept;
    std::map<size_t, size_t> latest;
    for (Stroke stroke : strokes) {
        stroke.to = std::max(stroke.to, stroke.from + touch);
        if (const auto found = latest.find(stroke.control); found != latest.end()) {
            Stroke& before = kept[found->second];
            stroke.to = std::max(stroke.to, before.to);
            if (stroke.from < before.from + 2 * touch) {
                before.to = stroke.to;
                continue;
            }
            before.to = std::min(before.to, stroke.from - touch);
        }
        latest[stroke.control] = kept.size();
        kept.push_back(stroke);
    }
    return kept;
}

} // namespace

std::optional<size_t> controlForNote(const Panel& panel, int note) {
    std::optional<size_t> nearest;
    for (size_t index = 0; index < panel.controls.size(); ++index) {
        const int own = panel.controls[index].note;
        if (own >= 0 && (own - note) % kOctave == 0 &&
            (!nearest || std::abs(own - note) < std::abs(panel.controls[*nearest].note - note)))
            nearest = index;
    }
    return nearest;
}

Performance performMidi(const BoardInfo& board, const std::string& path, Time start,
                        const ScoreOptions& options) {
    if (std::none_of(board.controls.begin(), board.controls.end(),
                     [](const ControlInfo& control) { return control.note >= 0; }))
        throw InputError("{} has no keys to play {} on; leave the MIDI file out", board.name, path);
    const Score score = arrange(readMidi(path), options);
    if (!(score.tempo.secondsAt(score.beats) <= kLongestSeconds))
        throw InputError("{} lasts more than a day; give a shorter file", path);
    const auto timeOf = [&](double beat) {
        return start + std::llround(score.tempo.secondsAt(beat) * 1e6) * kMicrosecond;
    };

    std::vector<Stroke> strokes;
    size_t keyless = 0;
    for (const std::vector<ScoreNote>& voice : score.voices) {
        for (const ScoreNote& note : voice) {
            if (const std::optional<size_t> control = controlForNote(board, note.key))
                strokes.push_back({timeOf(note.start), timeOf(note.end), *control});
            else
                ++keyless;
        }
    }
    if (strokes.empty())
        throw InputError("no note of {} has a key on {}; transpose it", path, board.name);
    std::stable_sort(strokes.begin(), strokes.end(),
                     [](const Stroke& one, const Stroke& other) { return one.from < other.from; });

    Performance performance{.presses = {}, .end = start, .remarks = score.warnings};
    for (const Stroke& stroke : playable(strokes, board)) {
        performance.presses.push_back(
            {board.controls[stroke.control].name, stroke.from, stroke.to - stroke.from});
        performance.end = std::max(performance.end, stroke.to);
    }
    if (keyless != 0)
        performance.remarks.push_back(
            fmt::format("{} of the {} notes of {} have no key on {}, and are left out", keyless,
                        keyless + strokes.size(), path, board.name));
    return performance;
}

} // namespace tonebench
