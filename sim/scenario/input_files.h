#pragma once

#include "sim/scenario/scenario.h"

namespace tonebench {

/// The files that a run with these options may read, with those of its scenario if it has one.
std::vector<std::filesystem::path> inputFilesOf(const RunOptions& options,
                                                const Scenario* scenario);

/// Throws InputError if writing one of the outputs would overwrite one of the inputs.
void protectInputs(std::span<const std::filesystem::path> inputs,
                   std::span<const std::filesystem::path> outputs);

} // namespace tonebench
