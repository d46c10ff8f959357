#pragma once

#include "sim/formats/overwrite_guard.h"
#include "sim/scenario/scenario.h"

namespace tonebench {

/// The files that a run with these options may read, with those of its scenario if it has one.
std::vector<std::filesystem::path> inputFilesOf(const RunOptions& options,
                                                const Scenario* scenario);

} // namespace tonebench
