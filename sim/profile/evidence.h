#pragma once

#include "sim/profile/finding.h"

namespace tonebench {

/// What a replay of a finding's stretch has shown.
struct Evidence {
    Profile profile;
    std::optional<LineProfile> maskedAt;
    std::optional<LineProfile> endedAt;
};
/// Adds the function, the line and the detail.
void addEvidence(Diagnosis& diagnosis, const Finding& finding, Evidence evidence);

/// The firmware's own functions that take the most time, each with its share of the busy cycles and
/// its costliest line: "mix (61%, most at synth.c:42), envelope (20%, ...)". Empty if none does.
std::string busiestFunctions(const Profile& profile, size_t most);
/// "division 40%, cache misses 26%", for those that take at least `least` of the busy cycles.
std::string notableCosts(const Cost& cost, double least);

} // namespace tonebench
