#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace tonebench {

struct MidiNote {
    uint64_t startTick = 0;
    uint64_t endTick = 0;
    uint8_t channel = 0; ///< From 1 to 16.
    uint8_t key = 0;
    uint8_t velocity = 0;
};

struct MidiTempo {
    uint64_t tick = 0;
    uint32_t microsecondsPerBeat = 0;
};

struct MidiTrack {
    std::string name;
    std::vector<MidiNote> notes; ///< In order of their starts.
    std::vector<MidiTempo> tempos;
    uint64_t endTick = 0;
};

/// The notes and tempos of a Standard MIDI File.
struct MidiFile {
    /// 120 beats a minute, which holds until a file sets a tempo.
    static constexpr uint32_t kDefaultTempo = 500'000;

    std::string path;
    /// Type 2: the tracks follow one another, each with its own tempo.
    bool sequential = false;
    /// A file in SMPTE time reads as one that keeps the default tempo throughout.
    double ticksPerBeat = 0;
    std::vector<MidiTrack> tracks;
    std::vector<std::string> warnings;
};

/// `path` is for messages. Throws InputError, with the offset of the byte at fault.
MidiFile parseMidi(std::string_view bytes, const std::string& path);
/// The same, from a file.
MidiFile readMidi(const std::string& path);

} // namespace tonebench
