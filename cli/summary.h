#pragma once

#include "sim/runner/simulation.h"

namespace tonebench::cli {

/// Tells on standard error how a finished run went, and returns the exit status.
int summarize(const Simulation& simulation);

} // namespace tonebench::cli
