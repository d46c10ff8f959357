#pragma once

#include "cli/command_line.h"
#include "sim/runner/firmware.h"

/// Each returns the exit status, or throws InputError.
namespace tonebench::cli {

int execute(const OpenCommand& command, const Catalogue& catalogue);
int execute(const RunCommand& command, const Catalogue& catalogue);
int execute(const TestCommand& command, const Catalogue& catalogue);
int execute(const CompareCommand& command, const Catalogue& catalogue);
int execute(const MidiCommand& command, const Catalogue& catalogue);
int execute(const NewCommand& command, const Catalogue& catalogue);
int execute(const ListCommand& command, const Catalogue& catalogue);
int execute(const PrintCommand& command, const Catalogue& catalogue);

} // namespace tonebench::cli
