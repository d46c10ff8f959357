#include "sim/audio/playback_queue.h"

#include <algorithm>

namespace tonebench {
namespace {

constexpr size_t kDepthMilliseconds = 20;
constexpr size_t kSmallestTurnMilliseconds = 2;
/// A device that was kept waiting catches up in a burst, which may empty the queue as well.
constexpr uint64_t kOneDropoutFrames = 2400;
/// From full to silent in 5 ms at 48 kHz.
constexpr float kGlidePerFrame = 1.0F / 240;

static_assert(std::atomic<uint64_t>::is_always_lock_free &&
              std::atomic<float>::is_always_lock_free);

} // namespace

size_t PlaybackQueue::demand(uint32_t rate) {
    const size_t usual = rate * kDepthMilliseconds / 1000;
    // A device that takes large bites, as Bluetooth does, needs more than one bite in store.
    const size_t depth = std::min(std::max(usual, largestFill_ + usual / 2), kCapacity);
    const size_t queued = written_ - read_;
    if (queued + rate * kSmallestTurnMilliseconds / 1000 <= depth)
        return depth - queued;
    primed_ = !paused_;
    return 0;
}

void PlaybackQueue::push(std::span<const StereoLevel> frames) {
    const uint64_t written = written_;
    const size_t count = std::min<size_t>(frames.size(), kCapacity - (written - read_));
    for (size_t i = 0; i < count; ++i)
        ring_[(written + i) % kCapacity] = frames[i];
    written_ = written + count;
}

void PlaybackQueue::setPaused(bool paused) {
    paused_ = paused;
    if (paused)
        primed_ = false;
}

void PlaybackQueue::fill(std::span<StereoLevel> frames, bool ranDry) {
    const bool primed = primed_;
    const uint64_t read = read_;
    const size_t count = primed || paused_ ? std::min<size_t>(frames.size(), written_ - read) : 0;
    const float volume = controls_.muted ? 0 : controls_.volume.load();
    for (size_t i = 0; i < frames.size(); ++i) {
        // Where the frames run out, the last one fades away instead of ending in a click.
        if (i < count)
            last_ = ring_[(read + i) % kCapacity];
        gain_ = std::clamp(i < count ? volume : 0, gain_ - kGlidePerFrame, gain_ + kGlidePerFrame);
        frames[i] = {std::clamp(last_.left * gain_, -1.0F, 1.0F),
                     std::clamp(last_.right * gain_, -1.0F, 1.0F)};
    }
    read_ = read + count;
    played_ += frames.size();
    largestFill_ = std::max(largestFill_.load(), frames.size());

    const bool emptied = primed && count < frames.size() && primed_.exchange(false);
    if ((emptied || (primed && ranDry)) && played_ >= sameDropoutUntil_) {
        ++controls_.dropouts;
        sameDropoutUntil_ = played_ + kOneDropoutFrames;
    }
}

} // namespace tonebench
