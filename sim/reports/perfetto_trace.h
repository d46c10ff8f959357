#pragma once

#include "sim/runner/simulation.h"

namespace tonebench {

/// Attaches a trace for Perfetto, which is streamed from now on and is complete at the simulation's
/// finish(). Throws InputError if the file cannot be made.
void attachPerfettoTrace(Simulation& simulation, const std::filesystem::path& path);

} // namespace tonebench
