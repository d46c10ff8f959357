#pragma once

#include "sim/runner/simulation.h"

/// What to tell a user who hears little or nothing.
namespace tonebench {

/// The sound's peak so far in decibels of full scale, if there is some but too faint to hear.
/// Firmware whose numbers are too narrow for the converter would otherwise seem not to play.
std::optional<double> faintDecibels(const Simulation& simulation);
/// "it is faint, at -48 dB of full scale", with the board's cure. Empty if it is not.
std::string faintSoundHint(const Simulation& simulation);

/// For a run in which the converter took no samples.
std::string whyNoSamples(const Simulation& simulation);

} // namespace tonebench
