#pragma once

#include "sim/runner/simulation.h"

namespace tonebench {

/// The run so far, with what was scripted and what was played by hand, as the text of a scenario
/// that gives the same samples. Paths in it are relative to `file`, which is not written here.
/// Throws InputError if no scenario can repeat the run, as after a debugger has changed it.
std::string recordScenario(const Simulation& simulation, const std::filesystem::path& file);

} // namespace tonebench
