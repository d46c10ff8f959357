#pragma once

#include "sim/runner/firmware.h"
#include "sim/scenario/scenario.h"

namespace tonebench {

/// All that a Simulation needs to play a scenario.
struct Staging {
    Firmware firmware;
    RunOptions options;
    Time lastStepEnd = 0;
    std::vector<std::string> remarks;
};

/// Joins a scenario to what the command line gives, which wins. Throws InputError.
Staging stage(const Scenario& scenario, RunOptions given, const Catalogue& catalogue);

} // namespace tonebench
