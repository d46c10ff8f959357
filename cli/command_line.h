#pragma once

#include "cli/midi.h"
#include "sim/scenario/suite.h"

#include <variant>

namespace tonebench::cli {

/// `tonebench` alone.
struct OpenCommand {};

struct MidiInput {
    std::string file;
    std::optional<Time> at;
};

struct RunCommand {
    RunOptions options;
    bool headless = false;
    std::filesystem::path screenshot;
    std::filesystem::path scenario;
    std::string caseName;
    std::vector<MidiInput> midi;
    std::filesystem::path record;
    std::filesystem::path html;
    std::filesystem::path trace;
    std::optional<uint16_t> gdbPort;
};

struct TestCommand {
    SuiteRequest suite;
    size_t jobs = 0; ///< 0 for one on each core.
    Time timeout = kNever;
    bool acceptPictures = false;
    std::filesystem::path junit;
    std::filesystem::path csv;
    std::filesystem::path output; ///< A folder for each run's sound and reports.
};

struct CompareCommand {
    std::vector<std::string> reports;
    double tolerance = 0.02;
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

using Command = std::variant<OpenCommand, RunCommand, TestCommand, CompareCommand, MidiCommand,
                             NewCommand, ListCommand, PrintCommand>;

/// Throws InputError.
Command parseCommandLine(int argc, const char* const* argv);

} // namespace tonebench::cli
