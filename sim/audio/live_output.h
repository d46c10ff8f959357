#pragma once

#include "sim/audio/sound_device.h"

#include <chrono>
#include <functional>
#include <optional>

namespace tonebench {

/// Plays a run and sets its pace: by the sound device while one works, else by the wall clock.
///
/// One thread, the producer, goes round this loop:
///
///     const size_t frames = output.waitForDemand(10ms);
///     // If rate() has changed, make a new StepRenderer and restart() it at the present time.
///     // Run until renderer.timeOfFrame(renderer.nextFrame() + frames), and render that far.
///     output.push(rendered);
///
/// No call waits for the device, and the destructor waits for a moment at most.
class LiveOutput {
public:
    using Clock = std::chrono::steady_clock;

    /// With a null device it goes by the clock and has nothing to say about it. Tests may
    /// bring a clock of their own.
    explicit LiveOutput(std::unique_ptr<SoundDevice> device,
                        std::function<Clock::time_point()> now = Clock::now);
    ~LiveOutput();

    // For the producer.

    /// How many frames to make now. Waits until that is worth a turn; 0 after `timeout` or wake().
    size_t waitForDemand(std::chrono::milliseconds timeout);
    /// Frames per second. It changes only within waitForDemand().
    uint32_t rate() const;
    /// A few frames more or fewer than were asked for do no harm.
    void push(std::span<const StereoLevel> frames);
    /// While paused no frames are wanted, no dropouts are counted and the clock stands still.
    void setPaused(bool paused);

    // For any thread.

    /// Ends a waitForDemand() early.
    void wake();
    /// Changes to another device, or to none.
    void setDevice(std::unique_ptr<SoundDevice> device);
    /// A gain from 0 to 1. Changes glide, so they do not click.
    void setVolume(float volume);
    void setMuted(bool muted);
    /// Whether a device is playing and sets the pace.
    bool audible() const;
    /// How often this computer left the device without sound.
    uint64_t dropouts() const;
    /// Why there is no sound: one line, given once for each device that fails.
    std::optional<std::string> takeMessage();

private:
    struct State;
    std::unique_ptr<State> state_;
};

} // namespace tonebench
