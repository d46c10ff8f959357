#include "sim/reports/sound_tape.h"

#include "sim/formats/pcm.h"

namespace tonebench {
namespace {

constexpr uint64_t kRate = Simulation::kFrameRate;

} // namespace

void SoundTape::catchUp(const Simulation& simulation) {
    const Time now = std::min(simulation.now(), simulation.options().duration);
    const uint64_t end = framesBefore(now, kRate);
    if (end < end_) {
        frames_.resize(frames_.size() - std::min<uint64_t>(frames_.size(), end_ - end));
    } else {
        const std::vector<StereoLevel> fresh = simulation.recentAudio(end - end_);
        if (fresh.size() != end - end_)
            frames_.clear();
        for (const StereoLevel frame : fresh)
            frames_.push_back({quantize(frame.left), quantize(frame.right)});
    }
    end_ = end;
    constexpr size_t kMostFrames = kLongest / kSecond * kRate;
    if (frames_.size() > kMostFrames)
        frames_.erase(frames_.begin(), frames_.end() - kMostFrames);
}

double SoundTape::startSeconds() const {
    return static_cast<double>(end_ - frames_.size()) / kRate;
}

double SoundTape::endSeconds() const {
    return static_cast<double>(end_) / kRate;
}

std::string SoundTape::wav() const {
    const bool mono = std::all_of(frames_.begin(), frames_.end(),
                                  [](const auto& frame) { return frame[0] == frame[1]; });
    const size_t frameBytes = mono ? 2 : 4;
    const size_t dataBytes = frames_.size() * frameBytes;
    std::string bytes = "RIFF";
    const auto add = [&bytes](uint64_t value, size_t size) {
        for (size_t byte = 0; byte < size; ++byte)
            bytes += static_cast<char>(value >> 8 * byte);
    };
    add(36 + dataBytes, 4);
    bytes += "WAVEfmt ";
    add(16, 4);
    add(1, 2); // PCM
    add(frameBytes / 2, 2);
    add(kRate, 4);
    add(kRate * frameBytes, 4);
    add(frameBytes, 2);
    add(16, 2);
    bytes += "data";
    add(dataBytes, 4);
    for (const auto& frame : frames_) {
        add(static_cast<uint16_t>(frame[0]), 2);
        add(static_cast<uint16_t>(frame[1]), frameBytes - 2);
    }
    return bytes;
}

} // namespace tonebench
