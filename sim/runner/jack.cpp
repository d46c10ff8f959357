#include "sim/runner/jack.h"

#include "sim/kernel/error.h"

#include <algorithm>

namespace tonebench {

Jack::Jack(double couplingHertz, double trebleHertz, const std::string& wavPath)
    : renderer_(WavWriter::kRate, couplingHertz, trebleHertz) {
    if (!wavPath.empty())
        wav_.emplace(wavPath);
}

template <typename Action>
void Jack::record(Action action) {
    try {
        if (wav_)
            action(*wav_);
    } catch (const InputError& error) {
        failure_ = error.what();
        wav_.reset();
    }
}

void Jack::tap(StepRenderer* renderer, Time now) {
    tap_ = renderer;
    if (tap_ != nullptr)
        tap_->restart(now, level_);
}

void Jack::returnTo(const Mark& mark) {
    const uint64_t later = framesMade_ - std::min(framesMade_, mark.framesMade);
    frames_.resize(frames_.size() - std::min<uint64_t>(later, frames_.size()));
    record([later](WavWriter& wav) { wav.unwrite(later); });
    renderer_ = mark.renderer;
    level_ = mark.level;
    framesMade_ = mark.framesMade;
}

Snapshot::Part Jack::save() const {
    StereoLevel level = level_;
    const std::span<uint8_t> bytes = bytesOf(level);
    return {"jack.level", {bytes.begin(), bytes.end()}};
}

StereoLevel Jack::restore(const Snapshot::Part& part, Time now) {
    std::copy_n(part.bytes.begin(), std::min(part.bytes.size(), sizeof level_),
                bytesOf(level_).begin());
    renderer_.restart(now, level_);
    tap(tap_, now);
    return level_;
}

void Jack::renderUntil(Time time) {
    constexpr size_t kKept = WavWriter::kRate;
    if (frames_.size() > 2 * kKept)
        frames_.erase(frames_.begin(), frames_.end() - kKept);
    const size_t known = frames_.size();
    renderer_.renderUntil(time, frames_);
    framesMade_ += frames_.size() - known;
    record([&](WavWriter& wav) { wav.write(std::span(frames_).subspan(known)); });
}

std::vector<StereoLevel> Jack::recent(size_t frames) const {
    const auto latest = std::span(frames_).last(
        std::min({frames, frames_.size(), static_cast<size_t>(WavWriter::kRate)}));
    return {latest.begin(), latest.end()};
}

void Jack::finish() {
    record([](WavWriter& wav) { wav.finish(); });
    wav_.reset();
}

} // namespace tonebench
