#pragma once

#include "sim/reports/sound_tape.h"

namespace tonebench {

/// The whole report of a run from a time up to now. It may replay a little of the run.
std::string htmlPageOf(const Simulation& simulation, Time from, const SoundTape& sound);

} // namespace tonebench
