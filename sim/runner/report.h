#pragma once

#include <string>

namespace tonebench {

class Simulation;

/// The JSON report that docs/reports.md describes, of a run that has stopped.
std::string reportOf(const Simulation& simulation);

} // namespace tonebench
