#pragma once

#include "sim/analysis/trace_view.h"
#include "sim/runner/firmware.h"
#include "sim/runner/status.h"

namespace tonebench {

class Analysis;
class StepRenderer;

/// A board running its firmware, with its inputs, its sound and its trace. How the run is cut into
/// calls never changes a result.
class Simulation {
public:
    /// Of the sound at the jack, and so of the WAV file.
    static constexpr unsigned kFrameRate = 48'000;

    /// Checks the options and the output files, and throws InputError before any file is changed.
    Simulation(Firmware firmware, RunOptions options);
    ~Simulation();

    const Firmware& firmware() const;
    /// With the panel for this run's settings.
    const BoardInfo& boardInfo() const;
    const RunOptions& options() const;

    // Running.

    Time now() const;
    /// Runs until `limit`, the end of the run's duration or a halt, whichever is first.
    void runUntil(Time limit);
    /// One instruction.
    void step();
    /// The reset button. It also revives a machine that has exited or faulted.
    void reset();
    const std::optional<Stop>& stopped() const;
    /// Ends the run, by the user's wish if it has not stopped, and completes the WAV file and the
    /// report. Throws InputError if one could not be written.
    void finish();

    /// The machine and its pending inputs. Not the trace or the sound.
    Snapshot save() const;
    /// The trace starts afresh at the snapshot's time, and the sound carries on from where it is.
    void restore(const Snapshot& snapshot);

    // Inputs.

    /// A press lasts at least the panel's shortest touch, as does the pause before the next one, so
    /// that firmware sees even the quickest click. An axis moves at once.
    void setControl(size_t control, double value);
    /// Clockwise when positive. Its steps follow one another at the same pace.
    void turnKnob(size_t control, int detents);
    void sendSerial(std::string_view bytes);
    /// Bytes that the port has not taken yet.
    size_t serialBacklog() const;

    // What to watch. A bad expression throws InputError and changes nothing.

    void addProbe(const std::string& expression);
    void removeProbe(const std::string& expression);
    std::vector<std::string> probes() const;
    /// Empty for none.
    void setStarvedCondition(const std::string& condition);
    std::string starvedCondition() const;

    // Results.

    Status status() const;
    /// What a display shows, and nothing for other indicators.
    Picture picture(size_t indicator) const;
    TraceView trace(const TraceQuery& query) const;
    SlackHistogram slackHistogram() const;
    std::vector<InterruptStatistics> interrupts() const;
    /// The first loss after a time, and the last one before it.
    std::optional<LossEvent> nextLoss(Time after) const;
    std::optional<LossEvent> previousLoss(Time before) const;
    /// Throws InputError.
    void exportCsv(const std::filesystem::path& path, Time from, Time to) const;
    /// The next instruction, with its place in the source.
    std::string describePosition() const;
    const Processor& processor() const;

    /// The latest frames at the jack, oldest first: one second at most.
    std::vector<StereoLevel> recentAudio(size_t frames) const;
    /// The end of the firmware's output: 64 KB or more.
    const std::string& console() const;
    const std::vector<Notice>& notices() const;

    /// Told from within runUntil(), step() and finish().
    struct Listeners {
        std::function<void(std::string_view)> console;
        std::function<void(const Notice&)> notice;
    };
    Listeners& listeners();
    /// Gives a second renderer each step of the converter's output from now on, or none if null.
    void tapSound(StepRenderer* renderer);
    Analysis& analysis();
    const Analysis& analysis() const;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

} // namespace tonebench
