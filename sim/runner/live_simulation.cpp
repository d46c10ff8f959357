#include "sim/runner/live_simulation.h"

#include "sim/analysis/analysis.h"
#include "sim/analysis/csv_export.h"
#include "sim/audio/live_output.h"
#include "sim/audio/step_renderer.h"
#include "sim/kernel/error.h"

#include <condition_variable>
#include <thread>
#include <utility>

namespace tonebench {
namespace {

using namespace std::chrono_literals;
using HostClock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

/// The most simulated time between two looks at the commands.
constexpr Time kLongestSlice = 10 * kMillisecond;
/// Firmware that keeps rewriting its code may run a thousand times slower than the board would, so
/// a slice is run in pieces, and ends early once it has taken this long.
constexpr auto kLongestTurn = 10ms;
constexpr Time kLongestPiece = 250 * kMicrosecond;
constexpr Time kShortestPiece = kMicrosecond;
constexpr auto kLongestWait = 10ms;
constexpr auto kSpeedPeriod = 500ms;
constexpr double kSlowestPace = 1e-9;
constexpr size_t kMostConsoleBytes = size_t{1} << 20;

} // namespace

class LiveSimulation::Worker {
public:
    using Command = std::function<void()>;

    Worker(std::unique_ptr<Simulation> given, LiveOptions options)
        : simulation(std::move(given)),
          output(options.useSoundDevice ? hostSoundDevice(options.device) : nullptr),
          paused(options.paused), device(std::move(options.device)),
          console_(simulation->console()), notices_(simulation->notices()),
          listeners_(simulation->listeners()) {
        output.setVolume(static_cast<float>(options.volume));
        output.setMuted(options.muted);
        simulation->listeners() = {[this](std::string_view text) { print(text); },
                                   [this](const Notice& notice) { tell(notice); }};
        publish();
        thread_ = std::thread([this] { work(); });
    }

    /// False once the thread has ended.
    bool post(Command command) {
        {
            const std::lock_guard lock(mutex_);
            if (ending_)
                return false;
            commands_.push_back(std::move(command));
        }
        wake();
        return true;
    }

    /// Runs an action on the caller's thread, in place of the one that has ended.
    void standIn(const Command& action) {
        const std::lock_guard lock(ownership_);
        action();
    }

    void finish() {
        {
            const std::lock_guard lock(mutex_);
            ending_ = true;
        }
        wake();
        if (thread_.joinable())
            thread_.join();
        standIn([this] {
            simulation->tapSound(nullptr);
            simulation->listeners() = listeners_;
            simulation->finish();
            publish();
        });
    }

    LiveStatus status() const {
        const std::lock_guard lock(mutex_);
        return status_;
    }
    std::string takeConsole() {
        const std::lock_guard lock(mutex_);
        return std::exchange(console_, {});
    }
    std::vector<Notice> takeNotices() {
        const std::lock_guard lock(mutex_);
        return std::exchange(notices_, {});
    }

    void setPlaying(bool playing) {
        if (playing == renderer_.has_value())
            return;
        output.setPaused(!playing);
        if (playing)
            renderer_.emplace(output.rate(), simulation->boardInfo().couplingHertz,
                              simulation->boardInfo().trebleHertz);
        simulation->tapSound(playing ? &*renderer_ : nullptr);
        if (!playing)
            renderer_.reset();
    }

    /// Simulation::runUntil() for a limited time of the host's. False if that ran out.
    bool runUntil(Time limit, HostClock::duration patience) {
        const HostClock::time_point deadline = HostClock::now() + patience;
        for (;;) {
            const HostClock::time_point start = HostClock::now();
            simulation->runUntil(std::min(limit, simulation->now() + piece_));
            const HostClock::time_point end = HostClock::now();
            piece_ = std::clamp(end - start > kLongestTurn ? piece_ / 4 : piece_ * 2,
                                kShortestPiece, kLongestPiece);
            if (simulation->now() >= limit || simulation->stopped() || simulation->interrupted())
                return true;
            if (end >= deadline)
                return false;
        }
    }

    // These belong to the thread, but for the calls of `output` that are for any thread.
    const std::unique_ptr<Simulation> simulation;
    LiveOutput output;
    bool paused;
    double pace = 1;
    std::string device;

private:
    void wake() {
        commandPosted_.notify_one();
        output.wake();
    }

    void work() {
        output.setPaused(true);
        for (bool ending = false; !ending;) {
            std::vector<Command> commands;
            // Taken first, so that no stand-in can start before the last commands are done.
            const std::lock_guard owner(ownership_);
            {
                const std::lock_guard lock(mutex_);
                commands.swap(commands_);
                ending = ending_;
            }
            for (const Command& command : commands)
                guard(command);
            if (!ending)
                guard([this] { turn(); });
        }
        output.setPaused(true);
    }

    void guard(const Command& action) {
        try {
            action();
        } catch (const std::exception& error) {
            paused = true;
            tell({Notice::Kind::Host, simulation->now(),
                  fmt::format("the run is paused: {}", error.what())});
        }
    }

    void turn() {
        const bool running = !paused && !simulation->stopped();
        setPlaying(running && pace == 1);
        if (renderer_) {
            play();
        } else {
            publish();
            std::unique_lock lock(mutex_);
            commandPosted_.wait_for(lock, kLongestWait,
                                    [this] { return !commands_.empty() || ending_; });
        }
        const Seconds passed = HostClock::now() - std::exchange(lastTurn_, HostClock::now());
        if (running && pace < 1)
            creep(passed);
        else
            creepGoal_ = simulation->now();
        listenToOutput();
        publish();
    }

    void play() {
        const size_t wanted = output.waitForDemand(kLongestWait);
        if (output.rate() != renderer_->rate()) {
            renderer_.emplace(output.rate(), simulation->boardInfo().couplingHertz,
                              simulation->boardInfo().trebleHertz);
            simulation->tapSound(&*renderer_);
        }
        if (wanted == 0)
            return;
        const Time until = std::min(renderer_->timeOfFrame(renderer_->nextFrame() + wanted),
                                    simulation->now() + kLongestSlice);
        runUntil(until, kLongestTurn);
        paused = paused || simulation->interrupted();
        frames_.clear();
        renderer_->renderUntil(std::min(until, simulation->now()), frames_);
        output.push(frames_);
    }

    /// A turn of slow motion may be shorter than an instruction, so the goal is kept apart.
    void creep(Seconds passed) {
        const Time now = simulation->now();
        const Time behind = now - std::min(now, kMicrosecond);
        creepGoal_ = std::min(std::max(creepGoal_, behind) +
                                  static_cast<Time>(passed.count() * pace * kSecond),
                              now + 2 * kLongestSlice);
        runUntil(creepGoal_, kLongestTurn);
        paused = paused || simulation->interrupted();
    }

    void listenToOutput() {
        for (; dropouts_ < output.dropouts(); ++dropouts_)
            simulation->analysis().hostDropout(simulation->now());
        if (const auto message = output.takeMessage())
            tell({Notice::Kind::Host, simulation->now(), *message});
    }

    void publish() {
        LiveStatus status{simulation->status(), paused, pace, {}};
        if (output.audible())
            status.device = device.empty() ? "default" : device;

        const HostClock::time_point now = HostClock::now();
        const bool still = paused || status.stop;
        if (still || now - speedSince_ >= kSpeedPeriod) {
            const Time advanced = status.time - std::min(status.time, speedFrom_);
            speed_ = still ? pace : toSeconds(advanced) / Seconds(now - speedSince_).count();
            speedSince_ = now;
            speedFrom_ = status.time;
        }
        status.speed = still ? 0 : speed_;

        const std::lock_guard lock(mutex_);
        std::swap(status_, status);
    }

    void print(std::string_view text) {
        if (listeners_.console)
            listeners_.console(text);
        const std::lock_guard lock(mutex_);
        if (console_.size() > kMostConsoleBytes)
            console_.erase(0, kMostConsoleBytes / 2);
        console_ += text;
    }

    void tell(const Notice& notice) {
        if (listeners_.notice)
            listeners_.notice(notice);
        const std::lock_guard lock(mutex_);
        notices_.push_back(notice);
    }

    /// Guards the next group, and is never held for longer than a copy takes.
    mutable std::mutex mutex_;
    std::condition_variable commandPosted_;
    std::vector<Command> commands_;
    bool ending_ = false;
    LiveStatus status_;
    std::string console_;
    std::vector<Notice> notices_;

    std::mutex ownership_; ///< Of the simulation. Others want it only once the thread is ending.
    Simulation::Listeners listeners_;
    std::optional<StepRenderer> renderer_; ///< At the device's rate, while the run is heard.
    std::vector<StereoLevel> frames_;
    uint64_t dropouts_ = 0;
    Time creepGoal_ = 0;
    Time piece_ = kLongestPiece;
    HostClock::time_point lastTurn_ = HostClock::now();
    HostClock::time_point speedSince_ = lastTurn_;
    Time speedFrom_ = simulation->now();
    double speed_ = 1;
    std::thread thread_;
};

LiveSimulation::LiveSimulation(std::unique_ptr<Simulation> simulation, LiveOptions options)
    : worker_(std::make_unique<Worker>(std::move(simulation), std::move(options))) {}

LiveSimulation::~LiveSimulation() {
    try {
        finish();
    } catch (const std::exception&) {
        // A caller who wants to know calls finish() first.
    }
}

const Firmware& LiveSimulation::firmware() const {
    return worker_->simulation->firmware();
}

const BoardInfo& LiveSimulation::boardInfo() const {
    return worker_->simulation->boardInfo();
}

void LiveSimulation::run() {
    worker_->post([this] { worker_->paused = false; });
}

void LiveSimulation::pause() {
    worker_->post([this] {
        worker_->paused = true;
        worker_->setPlaying(false);
    });
}

void LiveSimulation::step() {
    pause();
    worker_->post([this] { worker_->simulation->step(); });
}

void LiveSimulation::advance(Time duration) {
    pause();
    worker_->post(
        [this, duration] { worker_->simulation->runUntil(worker_->simulation->now() + duration); });
}

void LiveSimulation::advance(Time duration, std::chrono::seconds patience) {
    pause();
    worker_->post([this, duration, patience] {
        const Time from = worker_->simulation->now();
        if (!worker_->runUntil(from + duration, patience))
            throw InputError("this computer got through {} of the {} asked for; go on from here",
                             formatTime(worker_->simulation->now() - from), formatTime(duration));
    });
}

void LiveSimulation::reset() {
    worker_->post([this] { worker_->simulation->reset(); });
}

void LiveSimulation::setPace(double pace) {
    worker_->post([this, pace] { worker_->pace = std::clamp(pace, kSlowestPace, 1.0); });
}

void LiveSimulation::setControl(size_t control, double value) {
    worker_->post([this, control, value] { worker_->simulation->setControl(control, value); });
}

void LiveSimulation::turnKnob(size_t control, int detents) {
    worker_->post([this, control, detents] { worker_->simulation->turnKnob(control, detents); });
}

void LiveSimulation::sendSerial(std::string bytes) {
    worker_->post([this, typed = std::move(bytes)] { worker_->simulation->sendSerial(typed); });
}

void LiveSimulation::setVolume(double volume) {
    worker_->output.setVolume(static_cast<float>(volume));
}

void LiveSimulation::setMuted(bool muted) {
    worker_->output.setMuted(muted);
}

void LiveSimulation::setDevice(std::string name) {
    worker_->output.setDevice(hostSoundDevice(name));
    worker_->post([this, chosen = std::move(name)] { worker_->device = chosen; });
}

std::vector<std::string> LiveSimulation::deviceNames() {
    return hostSoundDeviceNames();
}

LiveStatus LiveSimulation::status() const {
    return worker_->status();
}

std::string LiveSimulation::takeConsole() {
    return worker_->takeConsole();
}

std::vector<Notice> LiveSimulation::takeNotices() {
    return worker_->takeNotices();
}

void LiveSimulation::post(std::function<void(Simulation&)> command) {
    worker_->post([this, action = std::move(command)] { action(*worker_->simulation); });
}

void LiveSimulation::exportCsv(const std::filesystem::path& path, Time from, Time to) {
    writeCsv(path, from, to, controlNames(boardInfo()), [this](const auto& read) {
        ask([&read](Simulation& simulation) { read(simulation.analysis()); });
    });
}

void LiveSimulation::finish() {
    worker_->finish();
}

void LiveSimulation::call(const std::function<void(Simulation&)>& action) {
    // Shared, because the caller may be gone before the thread has left set_value().
    const auto done = std::make_shared<std::promise<void>>();
    const std::future<void> answered = done->get_future();
    const Worker::Command command = [this, &action, done] {
        action(*worker_->simulation);
        done->set_value();
    };
    if (!worker_->post(command))
        worker_->standIn(command);
    answered.wait();
}

} // namespace tonebench
