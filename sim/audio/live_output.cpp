#include "sim/audio/live_output.h"

#include "sim/audio/playback_queue.h"

#include <fmt/core.h>

#include <algorithm>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

namespace tonebench {
namespace {

using namespace std::chrono_literals;
using Clock = LiveOutput::Clock;

constexpr uint32_t kRateWithoutDevice = 48'000;
/// The callback may not take a lock to wake the producer, so the producer looks this often.
constexpr Clock::duration kPollInterval = 1ms;
/// The run waits this long for a device to open and call back, so that its first notes are heard.
constexpr Clock::duration kStartPatience = 2500ms;
/// A device fills its own buffers in a burst at first, so it gets this much silence to settle on.
constexpr Clock::duration kWarmUp = 100ms;
constexpr Clock::duration kStallPatience = 500ms;
constexpr Clock::duration kClosePatience = 500ms;
/// A longer wait between two looks means that this process stood still. It is not made up for, and
/// it is not held against the device.
constexpr Clock::duration kLongestTurn = 100ms;
constexpr Clock::duration kShortestClockTurn = 4ms;

double framesIn(Clock::duration time, uint32_t rate) {
    return std::chrono::duration<double>(time).count() * rate;
}

/// A device from opening to closing, both of which happen on a thread that nobody has to wait for.
class Connection {
public:
    static std::shared_ptr<Connection> open(std::unique_ptr<SoundDevice> device,
                                            std::shared_ptr<PlaybackControls> controls,
                                            std::shared_ptr<Connection> previous) {
        auto connection = std::make_shared<Connection>(std::move(controls));
        std::thread([connection, own = std::move(device), before = std::move(previous)]() mutable {
            // The old device may be the same hardware, which only one can have open.
            if (before)
                std::exchange(before, nullptr)->awaitClosed();
            connection->serve(std::move(own));
        }).detach();
        return connection;
    }

    explicit Connection(std::shared_ptr<PlaybackControls> controls)
        : controls_(std::move(controls)), queue_(*controls_) {}

    PlaybackQueue& queue() { return queue_; }
    /// 0 until it has started.
    uint32_t rate() const { return rate_; }

    std::optional<std::string> failure() {
        const std::lock_guard lock(mutex_);
        return failure_;
    }

    void close() { announce(closing_); }

    void awaitClosed() {
        std::unique_lock lock(mutex_);
        changed_.wait_for(lock, kClosePatience, [this] { return closed_; });
    }

private:
    void serve(std::unique_ptr<SoundDevice> device) {
        try {
            rate_ = device->start(queue_);
            std::unique_lock lock(mutex_);
            changed_.wait(lock, [this] { return closing_; });
        } catch (const std::exception& error) {
            const std::lock_guard lock(mutex_);
            failure_ = error.what();
        }
        device.reset();
        announce(closed_);
    }

    void announce(bool& flag) {
        const std::lock_guard lock(mutex_);
        flag = true;
        changed_.notify_all();
    }

    std::shared_ptr<PlaybackControls> controls_;
    PlaybackQueue queue_;
    std::atomic<uint32_t> rate_ = 0;
    std::mutex mutex_;
    std::condition_variable changed_;
    std::optional<std::string> failure_;
    bool closing_ = false;
    bool closed_ = false;
};

} // namespace

struct LiveOutput::State {
    enum class Pace : uint8_t { Waiting, Device, WallClock };

    /// How the present device has behaved.
    struct Watch {
        uint64_t framesPlayed = 0;
        Clock::duration silence{};
        double framesAhead = 0; ///< Of twice the speed that it claims.
        bool reported = false;
        bool abandoned = false;
    };

    /// Brings the pace up to date and says how many frames are wanted.
    size_t poll() {
        const Clock::time_point time = now();
        const Clock::duration elapsed = time - std::exchange(lastPoll, time);
        if (nextDevice)
            changeDevice(*std::exchange(nextDevice, std::nullopt));
        else if (connection && !watch.abandoned)
            watchDevice(elapsed);

        if (pace != Pace::WallClock || paused)
            owed = 0;
        else
            owed = std::min(owed + framesIn(elapsed, rate), framesIn(kLongestTurn, rate));
        if (pace == Pace::Device && !paused)
            return connection->queue().demand(rate);
        return owed >= framesIn(kShortestClockTurn, rate) ? static_cast<size_t>(owed) : 0;
    }

    void changeDevice(std::unique_ptr<SoundDevice> device) {
        if (connection)
            connection->close();
        pace = device ? Pace::Waiting : Pace::WallClock;
        watch = {};
        watch.abandoned = !device;
        if (device) {
            connection = Connection::open(std::move(device), controls, connection);
            connection->queue().setPaused(paused);
        }
    }

    void watchDevice(Clock::duration elapsed) {
        if (const std::optional<std::string> failure = connection->failure())
            return abandon(*failure);
        const uint32_t deviceRate = connection->rate();
        const uint64_t played = deviceRate != 0 ? connection->queue().framesPlayed() : 0;
        const uint64_t progress = played - std::exchange(watch.framesPlayed, played);
        watch.framesAhead = std::max(0.0, watch.framesAhead + static_cast<double>(progress) -
                                              2 * framesIn(elapsed, deviceRate));
        // ALSA's null device swallows frames as fast as they come.
        if (watch.framesAhead > framesIn(4s, deviceRate))
            return abandon("the sound device does not keep time");
        const bool warm = static_cast<double>(played) > framesIn(kWarmUp, deviceRate);
        if (warm && progress != 0) {
            watch.silence = {};
            rate = deviceRate;
            pace = Pace::Device;
            return;
        }
        watch.silence += std::min(elapsed, kLongestTurn);
        if (watch.silence > (warm ? kStallPatience : kStartPatience))
            fallBack(warm ? "the sound device has stopped" : "the sound device does not answer");
    }

    /// The device stays open, and takes over again if it comes back.
    void fallBack(std::string_view cause) {
        pace = Pace::WallClock;
        if (!std::exchange(watch.reported, true))
            message = fmt::format("no sound: {}; the run goes on by the clock", cause);
    }

    void abandon(std::string_view cause) {
        fallBack(cause);
        watch.abandoned = true;
        connection->close();
    }

    std::function<Clock::time_point()> now;
    const std::shared_ptr<PlaybackControls> controls = std::make_shared<PlaybackControls>();
    std::atomic<Pace> pace = Pace::WallClock;
    std::atomic<uint32_t> rate = kRateWithoutDevice;

    // The producer's own.
    std::shared_ptr<Connection> connection;
    Watch watch;
    Clock::time_point lastPoll;
    double owed = 0; ///< Frames that the wall clock is ahead.
    bool paused = false;

    std::mutex mutex; ///< Guards the rest. The device's callback never takes it.
    std::condition_variable wakeUp;
    bool woken = false;
    std::optional<std::unique_ptr<SoundDevice>> nextDevice;
    std::optional<std::string> message;
};

LiveOutput::LiveOutput(std::unique_ptr<SoundDevice> device, std::function<Clock::time_point()> now)
    : state_(std::make_unique<State>()) {
    state_->now = std::move(now);
    state_->lastPoll = state_->now();
    state_->changeDevice(std::move(device));
}

LiveOutput::~LiveOutput() {
    if (!state_->connection)
        return;
    state_->connection->queue().setPaused(true);
    state_->connection->close();
    state_->connection->awaitClosed();
}

size_t LiveOutput::waitForDemand(std::chrono::milliseconds timeout) {
    const Clock::time_point deadline = Clock::now() + timeout;
    std::unique_lock lock(state_->mutex);
    for (;;) {
        const size_t frames = state_->poll();
        if (std::exchange(state_->woken, false) || frames != 0 || Clock::now() >= deadline)
            return frames;
        const Clock::duration nap = state_->paused ? kLongestTurn : kPollInterval;
        state_->wakeUp.wait_until(lock, std::min(deadline, Clock::now() + nap));
    }
}

uint32_t LiveOutput::rate() const {
    return state_->rate;
}

void LiveOutput::push(std::span<const StereoLevel> frames) {
    if (audible()) {
        state_->connection->queue().push(frames);
        // Asking is what starts the sound once the queue is full.
        state_->connection->queue().demand(state_->rate);
    } else if (!state_->paused) {
        state_->owed -= static_cast<double>(frames.size());
    }
}

void LiveOutput::setPaused(bool paused) {
    const std::lock_guard lock(state_->mutex);
    if (state_->paused == paused)
        return;
    // The time spent paused is not owed.
    if (!paused && state_->pace == State::Pace::WallClock)
        state_->lastPoll = state_->now();
    state_->paused = paused;
    if (state_->connection)
        state_->connection->queue().setPaused(paused);
}

void LiveOutput::wake() {
    const std::lock_guard lock(state_->mutex);
    state_->woken = true;
    state_->wakeUp.notify_all();
}

void LiveOutput::setDevice(std::unique_ptr<SoundDevice> device) {
    const std::lock_guard lock(state_->mutex);
    state_->nextDevice = std::move(device);
    state_->wakeUp.notify_all();
}

void LiveOutput::setVolume(float volume) {
    state_->controls->volume = volume > 0 ? std::min(volume, 1.0F) : 0;
}

void LiveOutput::setMuted(bool muted) {
    state_->controls->muted = muted;
}

bool LiveOutput::audible() const {
    return state_->pace == State::Pace::Device;
}

uint64_t LiveOutput::dropouts() const {
    return state_->controls->dropouts;
}

std::optional<std::string> LiveOutput::takeMessage() {
    const std::lock_guard lock(state_->mutex);
    return std::exchange(state_->message, std::nullopt);
}

} // namespace tonebench
