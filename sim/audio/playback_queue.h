#pragma once

#include "sim/audio/sound_device.h"

#include <array>
#include <atomic>

namespace tonebench {

/// What outlasts a change of device, and any thread may touch.
struct PlaybackControls {
    std::atomic<float> volume = 1;
    std::atomic<bool> muted = false;
    std::atomic<uint64_t> dropouts = 0;
};

/// The lock-free ring between the producer and a device's callback.
///
/// It plays only once it has been filled, both at the start and after running dry, so one hiccup is
/// one gap and one dropout.
class PlaybackQueue final : public SoundDevice::Source {
public:
    explicit PlaybackQueue(PlaybackControls& controls) : controls_(controls) {}

    // For the producer.

    /// How many frames would bring it to its depth, or 0 while they are too few to bother.
    size_t demand(uint32_t rate);
    /// Frames for which there is no room are lost.
    void push(std::span<const StereoLevel> frames);
    /// While paused it plays what is left, and running dry is no dropout.
    void setPaused(bool paused);
    /// How many frames the device has taken, silence included.
    uint64_t framesPlayed() const { return played_; }

    // For the device.

    void fill(std::span<StereoLevel> frames, bool ranDry) override;

private:
    static constexpr size_t kCapacity = 1 << 15;

    PlaybackControls& controls_;
    std::array<StereoLevel, kCapacity> ring_;
    std::atomic<uint64_t> written_ = 0;
    std::atomic<uint64_t> read_ = 0;
    std::atomic<uint64_t> played_ = 0;
    std::atomic<size_t> largestFill_ = 0;
    std::atomic<bool> primed_ = false;
    std::atomic<bool> paused_ = false;

    // The device's thread alone uses these.
    float gain_ = 0;
    StereoLevel last_;
    uint64_t sameDropoutUntil_ = 0;
};

} // namespace tonebench
