#include "sim/audio/step_renderer.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <numbers>

namespace tonebench {
namespace {

constexpr size_t kTaps = 2 * StepRenderer::kDelayFrames;
constexpr size_t kPhases = 128;
// With 64 taps these give a flat band to 0.41 of the rate, and 90 dB of rejection from 0.5 on.
constexpr double kCutoff = 0.455;
constexpr double kKaiserBeta = 9;

// Sums are made in whole aligned groups, since a load that straddles two recent stores stalls. So
// each row of the table has a group of zeros on either side.
constexpr size_t kGroup = 8;
constexpr size_t kReach = kTaps + kGroup;
using Row = std::array<float, kGroup + kReach>;
using Table = std::array<Row, kPhases + 1>;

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
    Table table{};
    for (size_t phase = 0; phase <= kPhases; ++phase)
        for (size_t tap = 0; tap < kTaps; ++tap)
            table[phase][kGroup + tap] =
                static_cast<float>(rise[(tap + 1) * kPhases - phase] / rise.back() -
                                   (tap >= StepRenderer::kDelayFrames ? 1 : 0));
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
void addRipple(float* __restrict left, float* __restrict right, const float* __restrict early,
               const float* __restrict late, float blend, float leftStep, float rightStep) {
    for (size_t i = 0; i < kReach; ++i) {
        const float ripple = early[i] + (late[i] - early[i]) * blend;
        left[i] += ripple * leftStep;
        right[i] += ripple * rightStep;
    }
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

void StepRenderer::step(Time time, StereoLevel level) {
    if (level == level_)
        return;
    now_ = std::max(now_, time);
    const uint64_t scaled = now_ % kSecond * rate_;
    // The first frame after the step is the first that it changes.
    const size_t first = now_ / kSecond * rate_ + scaled / kSecond + 1 - base_;
    constexpr uint64_t kPhaseLength = kSecond / kPhases;
    const size_t phase = scaled % kSecond / kPhaseLength;
    const float blend =
        static_cast<float>(static_cast<int64_t>(scaled % kPhaseLength)) * (1.0F / kPhaseLength);

    holdUntil(first + kDelayFrames);
    const size_t lead = first % kGroup;
    const Table& table = rippleTable();
    addRipple(&left_.ripple[first - lead], &right_.ripple[first - lead],
              &table[phase][kGroup - lead], &table[phase + 1][kGroup - lead], blend,
              level.left - level_.left, level.right - level_.right);
    level_ = level;
}

void StepRenderer::renderUntil(Time time, std::vector<StereoLevel>& frames) {
    now_ = std::max(now_, time);
    const uint64_t end = framesBefore(time);
    if (end <= next_)
        return;
    holdUntil(end - base_);
    size_t out = frames.size();
    frames.resize(out + (end - next_));
    for (size_t i = next_ - base_; i < end - base_; ++i)
        frames[out++] = {couple(held_[i].left + left_.ripple[i], left_.capacitor, charging_),
                         couple(held_[i].right + right_.ripple[i], right_.capacitor, charging_)};
    if (lag_ != 0) {
        for (size_t i = out - (end - next_); i < out; ++i)
            frames[i] = {smooth(frames[i].left, left_.smoothed, lag_),
                         smooth(frames[i].right, right_.smoothed, lag_)};
    }
    next_ = end;

    const auto spent = static_cast<ptrdiff_t>((next_ - base_) / kGroup * kGroup);
    const auto live = static_cast<ptrdiff_t>(held_.size() + kReach);
    for (std::vector<float>* ripple : {&left_.ripple, &right_.ripple}) {
        const auto begin = ripple->begin();
        std::memmove(ripple->data(), ripple->data() + spent, (live - spent) * sizeof(float));
        std::fill(begin + live - spent, begin + live, 0.0F);
    }
    held_.erase(held_.begin(), held_.begin() + spent);
    base_ += spent;
}

void StepRenderer::restart(Time time, StereoLevel level) {
    now_ = time;
    level_ = level;
    base_ = next_ = framesBefore(time);
    held_.clear();
    const StereoLevel charge = charging_ > 0 ? level : StereoLevel{};
    left_ = {{}, charge.left};
    right_ = {{}, charge.right};
}

void StepRenderer::holdUntil(size_t index) {
    while (held_.size() < index)
        held_.push_back(level_);
    if (left_.ripple.size() < held_.size() + kReach) {
        left_.ripple.resize(2 * held_.size() + kReach);
        right_.ripple.resize(left_.ripple.size());
    }
}

} // namespace tonebench
