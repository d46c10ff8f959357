#pragma once

#include "sim/analysis/analysis.h"
#include "sim/profile/profiler.h"

namespace tonebench {

/// A profiler that has seen every instruction, if there is one, adds the depths of the stacks.
TaskTable taskTableOf(const Analysis& analysis, const Processor& processor, const Image& image,
                      const Profiler* profiler);

} // namespace tonebench
