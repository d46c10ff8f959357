#pragma once

#include "sim/analysis/analysis.h"
#include "sim/profile/finding.h"

namespace tonebench {

/// Names the cause of a loss from the trace, in microseconds. docs/losses.md has the rules.
Finding examineLoss(const Analysis& analysis, LossEvent loss);

} // namespace tonebench
