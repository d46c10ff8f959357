#pragma once

#include "cli/command_line.h"
#include "sim/runner/simulation.h"

namespace tonebench::cli {

/// A run with its scenario and its MIDI file worked into its options.
struct Script {
    RunCommand command;
    Firmware firmware;
    std::shared_ptr<const Scenario> scenario; ///< Null without one.
};

/// Throws InputError.
Script readScript(RunCommand command, const Catalogue& catalogue);

/// Tells what came of a scenario's expectations, and returns the exit status.
int concludeScenario(const Simulation& simulation);

} // namespace tonebench::cli
