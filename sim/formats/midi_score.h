#pragma once

#include "sim/formats/midi_file.h"

#include <optional>
#include <set>

namespace tonebench {

/// The channel that General MIDI gives to percussion.
constexpr unsigned kDrumChannel = 10;

/// Turns beats into seconds and back.
class TempoMap {
public:
    struct Stretch {
        double beat = 0;
        double second = 0;
        double secondsPerBeat = 0;
    };

    explicit TempoMap(double secondsPerBeat = 1) : stretches_{{0, 0, secondsPerBeat}} {}

    /// In order of time. A change at or before the last one replaces it.
    void change(double beat, double secondsPerBeat);
    double secondsAt(double beat) const;
    double beatsAt(double second) const;
    const std::vector<Stretch>& stretches() const { return stretches_; }

private:
    std::vector<Stretch> stretches_;
};

/// Times are in beats.
struct ScoreNote {
    double start = 0;
    double end = 0;
    uint8_t key = 0;
    uint8_t velocity = 0;
};

/// Music as a small synthesizer wants it: voices that each play one note at a time.
struct Score {
    std::vector<std::vector<ScoreNote>> voices;
    TempoMap tempo;
    double beats = 0; ///< To the end of the last note.
    std::vector<std::string> warnings;
};

struct ScoreOptions {
    std::set<unsigned> tracks;   ///< Counted from 1. Empty for all.
    std::set<unsigned> channels; ///< Counted from 1. Empty for all but the drums.
    bool drums = false;
    int transpose = 0; ///< In semitones. Drums keep their keys.
    double speed = 1;
    bool keepSilence = false;      ///< Before the first note.
    std::optional<double> seconds; ///< Of the result, at most.
    size_t maxVoices = SIZE_MAX;
};

/// Deals the chosen notes into as few voices as will hold them. Throws InputError.
Score arrange(const MidiFile& file, const ScoreOptions& options);

} // namespace tonebench
