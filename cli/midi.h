#pragma once

#include "sim/formats/midi_score.h"

#include <filesystem>
#include <functional>

namespace tonebench::cli {

struct MidiCommand {
    std::filesystem::path file;
    std::filesystem::path output;
    std::optional<bool> json; ///< Unset to go by the output's name.
    std::string name;
    ScoreOptions options;
    bool list = false;
    bool typesOnly = false;
};

struct MidiOption {
    std::string name;
    const char* valueName; ///< Null for a flag.
    std::string help;
    std::function<void(const std::string&)> take; ///< Throws InputError.
};

/// The options of `tonebench midi`, which fill in `command`.
std::vector<MidiOption> midiOptions(MidiCommand& command);

} // namespace tonebench::cli
