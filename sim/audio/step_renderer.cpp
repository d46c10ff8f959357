#include "sim/audio/step_renderer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <utility>

namespace tonebench {
namespace {

constexpr size_t kTaps = 2 * StepRenderer::kDelayFrames;
constexpr size_t kPhases = 128;
// With 64 taps these give a flat band to 0.41 of the rate, and 90 dB of rejection from 0.5 on.
constexpr double kCutoff = 0.455;
constexpr double kKaiserBeta = 9;

constexpr size_t kGroup = 8;
constexpr size_t kReach = kTaps + kGroup;

/// A step may begin anywhere in a group, so there is a group of zeros on either side of the taps.
struct RippleRow {
    std::array<float, kGroup + kReach> ripple;
    std::array<float, kGroup + kReach> slope; ///< Towards the next row.
};
using Table = std::array<RippleRow, kPhases>;

/// The modified Bessel function I0, which not every standard library has.
double bessel(double x) {
    double sum = 1;
    double term = 1;
    for (int k = 1; term > 1e-17 * sum; ++k) {
        term *= x * x / (4.0 * k * k);
        sum += term;
    }
    return sum;
}

double windowedSinc(double frames) {
    const double edge = frames / StepRenderer::kDelayFrames;
    const double angle = 2 * std::numbers::pi * kCutoff * frames;
    return std::sin(angle) / angle * bessel(kKaiserBeta * std::sqrt(1 - edge * edge));
}

/// Row p is a band-limited step, p / kPhases of a frame late, less a plain step. Adding only this
/// ripple to the staircase means that every step settles at exactly its level, so nothing drifts.
Table makeTable() {
    std::vector<double> rise(kTaps * kPhases + 1);
    for (size_t i = 1; i < rise.size(); ++i)
        rise[i] = rise[i - 1] + windowedSinc((static_cast<double>(i) - 0.5) / kPhases -
                                             StepRenderer::kDelayFrames);
    const auto rippleAt = [&rise](size_t phase, size_t tap) {
        return static_cast<float>(rise[(tap + 1) * kPhases - phase] / rise.back() -
                                  (tap >= StepRenderer::kDelayFrames ? 1 : 0));
    };
    Table table{};
    for (size_t phase = 0; phase < kPhases; ++phase) {
        for (size_t tap = 0; tap < kTaps; ++tap) {
            table[phase].ripple[kGroup + tap] = rippleAt(phase, tap);
            table[phase].slope[kGroup + tap] = rippleAt(phase + 1, tap) - rippleAt(phase, tap);
        }
    }
    return table;
}

const Table& rippleTable() {
    static const Table table = makeTable();
    return table;
}

// Each lane does the same arithmetic at any vector width, so every clone gives the same bits.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
__attribute__((target_clones("avx2", "default")))
#endif
void addRipple(float* __restrict sums, const float* __restrict ripple,
               const float* __restrict slope, float blend, float height) {
#pragma GCC unroll 9
    for (size_t i = 0; i < kReach; ++i)
        sums[i] += (ripple[i] + slope[i] * blend) * height;
}

/// Where a step falls.
struct Position {
    uint64_t first; ///< The frame after it, which is the first that it changes.
    size_t phase;
    float blend; ///< Towards the next phase.
};

Position positionOf(Time time, uint32_t rate) {
    constexpr uint64_t kPhaseLength = kSecond / kPhases;
    const uint64_t scaled = time % kSecond * rate;
    const uint64_t phases = scaled / kPhaseLength;
    return {time / kSecond * rate + phases / kPhases + 1, phases % kPhases,
            static_cast<float>(static_cast<int64_t>(scaled % kPhaseLength)) *
                (1.0F / kPhaseLength)};
}

/// One frame through a first-order high-pass filter.
float couple(float level, double& capacitor, double charging) {
    const double across = level - capacitor;
    // Snapping the tail of the decay to zero keeps denormal numbers, which are slow, away.
    if (std::abs(across) < 1e-10) {
        capacitor = level;
        return 0;
    }
    capacitor += across * charging;
    return static_cast<float>(across * (1 - charging / 2));
}

/// The pole that puts a one-pole filter 3 dB down at the corner, even near half the rate.
double lagFor(double cornerHertz, uint32_t rate) {
    if (cornerHertz == 0 || 2 * cornerHertz > rate)
        return 0;
    const double middle = 2 - std::cos(2 * std::numbers::pi * cornerHertz / rate);
    return middle - std::sqrt(middle * middle - 1);
}

float smooth(float level, double& smoothed, double lag) {
    const double behind = smoothed - level;
    smoothed = level + (std::abs(behind) < 1e-10 ? 0 : behind * lag);
    return static_cast<float>(smoothed);
}

} // namespace

StepRenderer::StepRenderer(uint32_t rate, double couplingHertz, double trebleHertz)
    : rate_(rate), charging_(-std::expm1(-2 * std::numbers::pi * couplingHertz / rate)),
      lag_(lagFor(trebleHertz, rate)) {}

uint64_t StepRenderer::framesBefore(Time time) const {
    return time / kSecond * rate_ + (time % kSecond * rate_ + kSecond - 1) / kSecond;
}

Time StepRenderer::timeOfFrame(uint64_t frames) const {
    return frames / rate_ * kSecond + frames % rate_ * kSecond / rate_;
}

void StepRenderer::placeSteps() {
    const auto steps = std::span(steps_).first(std::exchange(waiting_, 0));
    const auto differs = [](const Step& step) { return step.level.left != step.level.right; };
    if (!right_ && std::any_of(steps.begin(), steps.end(), differs))
        right_.emplace(left_).side = &StereoLevel::right;
    place(steps, left_);
    if (right_)
        place(steps, *right_);
}

void StepRenderer::place(std::span<const Step> steps, Channel& channel) const {
    static_assert(sizeof(Group) == kGroup * sizeof(float));
    const Table& table = rippleTable();
    const size_t latest = positionOf(now_, rate_).first - base_;
    size_t known = channel.held.size();
    channel.held.resize(latest + kDelayFrames);
    channel.ripple.resize((latest + kReach) / kGroup);
    const auto holdUntil = [&](size_t index) {
        for (; known < index; ++known)
            channel.held[known] = channel.level;
    };

    for (const Step& step : steps) {
        const float level = step.level.*channel.side;
        if (level == channel.level)
            continue;
        const Position position = positionOf(step.time, rate_);
        const size_t first = position.first - base_;
        holdUntil(first + kDelayFrames);
        const float height = level - std::exchange(channel.level, level);
        const RippleRow& row = table[position.phase];
        const size_t start = kGroup - first % kGroup;
        addRipple(channel.ripple[first / kGroup].frames.data(), &row.ripple[start],
                  &row.slope[start], position.blend, height);
    }
    holdUntil(channel.held.size());
}

void StepRenderer::renderUntil(Time time, std::vector<StereoLevel>& frames) {
    now_ = std::max(now_, time);
    const uint64_t end = framesBefore(time);
    if (end <= next_)
        return;
    placeSteps();
    frames.resize(frames.size() + (end - next_));
    const std::span<StereoLevel> fresh = std::span(frames).last(end - next_);
    render(left_, fresh);
    if (right_) {
        render(*right_, fresh);
    } else {
        for (StereoLevel& frame : fresh)
            frame.right = frame.left;
    }
    next_ = end;
    base_ += (next_ - base_) / kGroup * kGroup;
}

void StepRenderer::render(Channel& channel, std::span<StereoLevel> frames) const {
    size_t index = next_ - base_;
    double capacitor = channel.capacitor;
    double smoothed = channel.smoothed;
    for (StereoLevel& frame : frames) {
        const float ripple = channel.ripple[index / kGroup].frames[index % kGroup];
        const float coupled = couple(channel.held[index++] + ripple, capacitor, charging_);
        frame.*channel.side = lag_ != 0 ? smooth(coupled, smoothed, lag_) : coupled;
    }
    channel.capacitor = capacitor;
    channel.smoothed = smoothed;

    const auto spent = static_cast<ptrdiff_t>(index / kGroup);
    channel.ripple.erase(channel.ripple.begin(), channel.ripple.begin() + spent);
    channel.held.erase(channel.held.begin(), channel.held.begin() + spent * ptrdiff_t{kGroup});
}

void StepRenderer::restart(Time time, StereoLevel level) {
    now_ = time;
    level_ = level;
    base_ = next_ = framesBefore(time);
    waiting_ = 0;
    const StereoLevel charge = charging_ > 0 ? level : StereoLevel{};
    left_ = {&StereoLevel::left, level.left, charge.left};
    right_.reset();
    if (level.right != level.left)
        right_ = {&StereoLevel::right, level.right, charge.right};
}

} // namespace tonebench
