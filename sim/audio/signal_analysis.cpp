#include "sim/audio/signal_analysis.h"

#include <fmt/core.h>
#include <kiss_fftr.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <map>
#include <memory>
#include <numbers>
#include <numeric>

namespace tonebench {
namespace {

constexpr double kSilence = 1e-4;
constexpr size_t kLongestPitchWindow = 1 << 16;
/// Lags per sample. Whole lags would miss the narrow peaks of a high, bright tone.
constexpr size_t kLagSteps = 4;
/// How like itself a signal must be, one period on, to have a pitch.
constexpr double kLeastClarity = 0.75;
/// The first peak that comes this close to the best one is the period; the rest are its multiples.
constexpr double kFirstPeakShare = 0.93;
/// Firmware puts each edge on one of its own samples, so periods differ by about this many of ours.
/// The shorter they are, the less alike that makes them.
constexpr double kEdgeJitter = 4.5;
constexpr double kLeastShare = 0.5;

/// Sizes are powers of two, so few plans are ever kept.
kiss_fftr_cfg plan(size_t size, bool inverse) {
    using Plan = std::unique_ptr<kiss_fftr_state, void (*)(void*)>;
    thread_local std::map<std::pair<size_t, bool>, Plan> plans;
    Plan& kept = plans.try_emplace({size, inverse}, nullptr, std::free).first->second;
    if (!kept)
        kept.reset(kiss_fftr_alloc(static_cast<int>(size), inverse ? 1 : 0, nullptr, nullptr));
    return kept.get();
}

/// Pads with zeros to a power of two of at least `size`.
std::vector<kiss_fft_cpx> transform(std::vector<float> samples, size_t size) {
    samples.resize(std::bit_ceil(size));
    std::vector<kiss_fft_cpx> bins(samples.size() / 2 + 1);
    kiss_fftr(plan(samples.size(), false), samples.data(), bins.data());
    return bins;
}

/// McLeod's normalized square difference, from -1 to 1, in steps of 1 / kLagSteps of a sample.
std::vector<double> selfSimilarity(const std::vector<float>& samples, size_t lags) {
    std::vector<kiss_fft_cpx> power = transform(samples, samples.size() + lags);
    const size_t size = 2 * (power.size() - 1);
    for (kiss_fft_cpx& bin : power)
        bin = {(bin.r * bin.r + bin.i * bin.i) / static_cast<float>(size), 0};
    power.back().r /= 2;
    power.resize(kLagSteps * size / 2 + 1);
    std::vector<float> correlation(kLagSteps * size);
    kiss_fftri(plan(correlation.size(), true), power.data(), correlation.data());

    std::vector<double> similarity(kLagSteps * lags);
    double energy = 2.0 * correlation[0];
    const double floor = 1e-3 * energy;
    for (size_t i = 0; i < similarity.size(); ++i) {
        similarity[i] = 2 * correlation[i] / std::max(energy, floor);
        const double head = samples[i / kLagSteps];
        const double tail = samples[samples.size() - 1 - i / kLagSteps];
        energy -= (head * head + tail * tail) / kLagSteps;
    }
    return similarity;
}

struct Peak {
    double lag = 0;
    double height = 0;
};

/// The top of each positive stretch after the one at lag 0, placed by a parabola.
std::vector<Peak> findPeaks(const std::vector<double>& curve) {
    std::vector<Peak> peaks;
    for (size_t i = 1; i + 1 < curve.size(); ++i) {
        const double before = curve[i - 1];
        const double after = curve[i + 1];
        if (before <= 0 && curve[i] > 0)
            peaks.emplace_back();
        if (peaks.empty() || curve[i] <= before || curve[i] < after)
            continue;
        const double shift = (before - after) / (2 * (before - 2 * curve[i] + after));
        const double height = curve[i] - (before - after) * shift / 4;
        if (height > peaks.back().height)
            peaks.back() = {static_cast<double>(i) + shift, height};
    }
    return peaks;
}

} // namespace

std::vector<float> toMono(std::span<const StereoLevel> frames) {
    std::vector<float> samples(frames.size());
    std::transform(frames.begin(), frames.end(), samples.begin(),
                   [](StereoLevel frame) { return (frame.left + frame.right) / 2; });
    return samples;
}

double rmsLevel(std::span<const float> samples) {
    if (samples.empty())
        return 0;
    return std::sqrt(std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0) /
                     static_cast<double>(samples.size()));
}

double toDecibels(double level) {
    return 20 * std::log10(std::max(level, 1e-10));
}

Spectrum magnitudeSpectrum(std::span<const float> samples, double rate) {
    if (samples.size() < 4)
        return {};
    std::vector<float> windowed(samples.size());
    double windowSum = 0;
    for (size_t i = 0; i < samples.size(); ++i) {
        const double angle =
            2 * std::numbers::pi * static_cast<double>(i) / static_cast<double>(samples.size());
        const double window = 0.35875 - 0.48829 * std::cos(angle) + 0.14128 * std::cos(2 * angle) -
                              0.01168 * std::cos(3 * angle);
        windowed[i] = static_cast<float>(samples[i] * window);
        windowSum += window;
    }
    const std::vector<kiss_fft_cpx> bins = transform(std::move(windowed), samples.size());
    Spectrum spectrum{rate / 2 / static_cast<double>(bins.size() - 1), {}};
    for (const kiss_fft_cpx& bin : bins)
        spectrum.magnitudes.push_back(static_cast<float>(2 * std::hypot(bin.r, bin.i) / windowSum));
    // These two have no mirror image to share their energy with.
    spectrum.magnitudes.front() /= 2;
    spectrum.magnitudes.back() /= 2;
    return spectrum;
}

std::optional<double> estimatePitch(std::span<const float> samples, double rate) {
    if (samples.size() < 32)
        return std::nullopt;
    samples = samples.last(std::min(samples.size(), kLongestPitchWindow));
    const auto mean = static_cast<float>(std::accumulate(samples.begin(), samples.end(), 0.0) /
                                         static_cast<double>(samples.size()));
    std::vector<float> centred(samples.begin(), samples.end());
    for (float& sample : centred)
        sample -= mean;
    if (rmsLevel(centred) < kSilence)
        return std::nullopt;

    const std::vector<Peak> peaks = findPeaks(selfSimilarity(centred, samples.size() * 2 / 5));
    double best = 0;
    for (const Peak& peak : peaks)
        best = std::max(best, peak.height);
    if (best < kLeastClarity)
        return std::nullopt;
    auto peak = std::find_if(peaks.begin(), peaks.end(), [best](const Peak& candidate) {
        const double share = kFirstPeakShare - kEdgeJitter * kLagSteps / candidate.lag;
        return candidate.height >= std::max(share, kLeastShare) * best;
    });

    // A peak n periods away gives the period n times as exactly.
    double period = peak->lag;
    for (double multiple = 2; ++peak != peaks.end() && peak->lag < (multiple + 0.25) * period;)
        if (peak->lag > (multiple - 0.25) * period && peak->height >= kLeastShare * best)
            period = peak->lag / multiple++;
    return rate * kLagSteps / period;
}

Note nearestNote(double hertz) {
    constexpr std::array kNames{"C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"};
    const double semitones = 69 + 12 * std::log2(std::max(hertz, 1e-3) / 440);
    const auto number = static_cast<int>(std::lround(semitones));
    const int degree = (number % 12 + 12) % 12;
    return {fmt::format("{}{}", kNames[degree], (number - degree) / 12 - 1), number,
            100 * (semitones - number)};
}

} // namespace tonebench
