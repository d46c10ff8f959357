#pragma once

#include "sim/runner/simulation.h"

#include <future>

namespace tonebench {

struct LiveOptions {
    bool useSoundDevice = true; ///< If not, the clock paces the run.
    std::string device;         ///< Empty for the default one.
    double volume = 1;
    bool muted = false;
    bool paused = false;
};

struct LiveStatus : Status {
    bool paused = false;
    double pace = 1;    ///< See LiveSimulation::setPace().
    std::string device; ///< Empty while the clock paces the run.
};

/// A simulation on a thread of its own, paced by the sound device or else by the clock.
///
/// Commands are queued and carried out in order between slices of the run. The thread never waits
/// for a caller, and a caller that asks something waits for a few milliseconds at most.
class LiveSimulation {
public:
    /// Starts at once. The simulation's listeners stay in force, and are told on the new thread.
    explicit LiveSimulation(std::unique_ptr<Simulation> simulation, LiveOptions options = {});
    /// Completes the files as finish() does, but cannot tell of a failure.
    ~LiveSimulation();

    const Firmware& firmware() const;
    const BoardInfo& boardInfo() const;

    void run();
    void pause();
    /// Pauses, then runs one instruction.
    void step();
    /// Pauses, then runs for a time.
    void advance(Time duration);
    /// The same, but gives up with a notice after so much of the host's time.
    void advance(Time duration, std::chrono::seconds patience);
    void reset();
    /// Simulated seconds per second, up to 1. Slow motion is silent.
    void setPace(double pace);

    void setControl(size_t control, double value);
    void turnKnob(size_t control, int detents);
    void sendSerial(std::string bytes);

    /// From 0 to 1. Neither changes the WAV file.
    void setVolume(double volume);
    void setMuted(bool muted);
    /// One of deviceNames(), or empty for the default.
    void setDevice(std::string name);
    std::vector<std::string> deviceNames();

    /// A copy that is a few milliseconds old at most. It does not wait for the thread.
    LiveStatus status() const;
    /// What is new since the last call.
    std::string takeConsole();
    std::vector<Notice> takeNotices();

    /// Calls `question` with the simulation on its thread, and returns what it returns or throws
    /// what it throws. It must be brief:
    ///
    ///     live.ask([&](Simulation& simulation) { return simulation.trace(query); });
    ///     live.ask([&](Simulation& simulation) { simulation.addProbe(name); });
    template <typename Question>
    auto ask(Question question) {
        std::packaged_task<std::invoke_result_t<Question, Simulation&>(Simulation&)> task(
            std::move(question));
        auto answer = task.get_future();
        call([&task](Simulation& simulation) { task(simulation); });
        return answer.get();
    }

    /// The same without waiting. What it throws pauses the run, with a notice.
    void post(std::function<void(Simulation&)> command);

    /// Fetches a piece at a time and writes on the caller's thread, which may be any one.
    void exportCsv(const std::filesystem::path& path, Time from, Time to);

    /// Ends the thread and calls Simulation::finish(). Questions can still be asked afterwards.
    void finish();

private:
    /// Returns once the thread has done it.
    void call(const std::function<void(Simulation&)>& action);

    class Worker;
    std::unique_ptr<Worker> worker_;
};

} // namespace tonebench
