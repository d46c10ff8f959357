#pragma once

#include "sim/profile/results.h"
#include "sim/reports/html.h"
#include "sim/runner/simulation.h"

/// The pictures of the HTML report. Each is empty if there is nothing to show.
namespace tonebench {

/// Sound, slack, losses, the CPU, probes and presses over one time axis.
Html timelineOf(const Simulation& simulation, Time from, Time to);
/// Each handler and deadline around a loss, while the trace still has them.
Html closeUpOf(const Simulation& simulation, const Diagnosis& diagnosis);
Html histogramOf(const SlackHistogram& histogram);
Html flameGraphOf(const CallNode& tree);

} // namespace tonebench
