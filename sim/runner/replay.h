#pragma once

#include "sim/profile/call_tree.h"
#include "sim/profile/wording.h"
#include "sim/runner/insight.h"

namespace tonebench {

/// As in the task table. It holds copies, so any thread may use it.
ActorNames actorNamesOf(const Simulation& simulation);

/// Profiles a recent stretch of a run on a replica, for one actor or for all. The profile is empty
/// if the stretch has left the history.
Insight::Job<Evidence> replayOf(const Simulation& simulation, Time from, Time to,
                                std::optional<Actor> only = {}, Time leastLeadIn = 0);

} // namespace tonebench
