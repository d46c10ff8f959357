#pragma once

#include "sim/runner/simulation.h"

namespace tonebench {

/// Attaches a report: one HTML page with graphs, causes, tables and sound, which needs no other
/// file. It holds the sound from now on, and is written at the simulation's finish().
/// Throws InputError if the file cannot be made.
void attachHtmlReport(Simulation& simulation, const std::filesystem::path& path);

/// Writes the same at once, for the run so far. It has the sound that an attached report holds, or
/// else the last second. Throws InputError.
void exportHtmlReport(const Simulation& simulation, const std::filesystem::path& path);

} // namespace tonebench
