#pragma once

#include "cli/midi.h"
#include "sim/runner/run_options.h"

#include <variant>

namespace tonebench::cli {

/// `tonebench` alone.
struct OpenCommand {};

struct RunCommand {
    RunOptions options;
    bool headless = false;
    std::filesystem::path screenshot;
};

struct NewCommand {
    std::string board;
    std::filesystem::path folder;
};

struct ListCommand {
    std::string board;
};

/// The help or the version.
struct PrintCommand {
    std::string text;
};

using Command =
    std::variant<OpenCommand, RunCommand, MidiCommand, NewCommand, ListCommand, PrintCommand>;

/// Throws InputError.
Command parseCommandLine(int argc, const char* const* argv);

} // namespace tonebench::cli
