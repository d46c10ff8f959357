#pragma once

#include "sim/runner/simulation.h"

/// The summary's rows on why samples were lost and where the cycles went.
namespace tonebench::cli {

/// RTOS tasks, the busiest functions and sleep.
void summarizeWork(const Simulation& simulation);
void summarizeCauses(const Simulation& simulation);
/// The tables of `--profile`.
void printProfile(const Simulation& simulation);

} // namespace tonebench::cli
