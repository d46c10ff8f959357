#pragma once

#include "sim/kernel/monitor.h"

#include <optional>
#include <span>
#include <string>
#include <vector>

namespace tonebench {

struct Spectrum {
    double binHertz = 0;
    /// From 0 Hz to half the rate. A full-scale sine in the middle of a bin reads 1.
    std::vector<float> magnitudes;
};

struct Note {
    std::string name; ///< Such as "A4" or "C#5".
    int midiNumber = 0;
    double cents = 0; ///< From -50 to 50.
};

/// The mean of both channels.
std::vector<float> toMono(std::span<const StereoLevel> frames);

double rmsLevel(std::span<const float> samples);
/// Relative to full scale, and no lower than -200.
double toDecibels(double level);

/// Through a Blackman-Harris window, whose leakage is 92 dB down. Any length will do.
Spectrum magnitudeSpectrum(std::span<const float> samples, double rate);

/// The fundamental in hertz, or nothing for silence and noise. It needs three periods or more.
std::optional<double> estimatePitch(std::span<const float> samples, double rate);

/// In equal temperament with A4 at 440 Hz.
Note nearestNote(double hertz);

} // namespace tonebench
