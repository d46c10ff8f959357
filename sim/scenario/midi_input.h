#pragma once

#include "sim/formats/midi_score.h"
#include "sim/runner/run_options.h"

namespace tonebench {

/// The control that has a MIDI note, or else the same note in the nearest octave.
std::optional<size_t> controlForNote(const Panel& panel, int note);

/// A MIDI file as it is played on a board's keys.
struct Performance {
    std::vector<Press> presses; ///< In order of time.
    Time end = 0;
    std::vector<std::string> remarks; ///< Such as how many notes have no key.
};

/// The first note falls at `start`. Throws InputError, also if no note has a key.
Performance performMidi(const BoardInfo& board, const std::string& path, Time start,
                        const ScoreOptions& options = {});

} // namespace tonebench
