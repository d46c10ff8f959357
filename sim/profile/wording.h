#pragma once

#include "sim/profile/evidence.h"
#include "sim/profile/figures.h"
#include "sim/profile/finding.h"

namespace tonebench {

/// Puts a finding into words. The names are those of the task table.
Diagnosis describeFinding(const Finding& finding, const std::string& feeder,
                          const std::string& culprit);

} // namespace tonebench
