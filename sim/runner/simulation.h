#pragma once

#include "sim/analysis/trace_view.h"
#include "sim/runner/attachment.h"
#include "sim/runner/firmware.h"
#include "sim/runner/status.h"

namespace tonebench {

class Analysis;
class PinTrace;
class StepRenderer;

/// Every input so far, by hand or by script, as a script that gives the same run. A control that is
/// still held is let go at the present time.
struct HandInputs : Gestures {
    std::vector<SerialText> serial;
    std::vector<Time> resets;
    /// False if a script cannot give this run: a debugger or restore() changed the machine, or
    /// there was too much to keep.
    bool complete = true;
};

/// A board running its firmware, with its inputs, its sound and its trace. How the run is cut into
/// calls never changes a result.
class Simulation {
public:
    /// Of the sound at the jack, and so of the WAV file.
    static constexpr unsigned kFrameRate = 48'000;

    /// How far back rewind() reaches.
    static constexpr Time kRewindSpan = 30 * kSecond;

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
    /// From within runUntil(): makes it return after the current instruction, and pauses a live
    /// run.
    void interruptRun();
    /// Whether that, or System::pause(), ended the last runUntil().
    bool interrupted() const;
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

    // Going back.

    Time earliestRewind() const;
    /// Takes the machine, the trace, the sound and its WAV file back to the first instruction
    /// boundary at or after a time, which is kept between earliestRewind() and now(). Running on
    /// repeats the later inputs, and so the same run, until a new input or forgetLaterInputs().
    void rewind(Time time);
    void forgetLaterInputs();
    /// Makes a change from outside, such as a debugger's write, now and in every replay of now.
    void alter(std::function<void(System&)> change);
    /// A private copy of this run, somewhere from a moment before `time` up to it, that will repeat
    /// its inputs. It has no files, attachments or history, and its trace starts afresh.
    std::unique_ptr<Simulation> replica(Time time) const;
    /// The same in two steps: this one is quick, and its result may be called on any thread.
    std::function<std::unique_ptr<Simulation>()> replicaMaker(Time time) const;
    /// Up to now.
    HandInputs handInputs() const;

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

    /// The edges of a pin from the first call on. The reference lasts as long as the simulation.
    const PinTrace& watchPin(std::string_view name);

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
    System& system() const;
    Board& board() const;

    /// Keeps it for the rest of the run. Not from within runUntil().
    template <typename Kind>
    Kind& attach(std::unique_ptr<Kind> attachment) {
        Kind& kept = *attachment;
        adopt(std::move(attachment));
        return kept;
    }
    /// Destroys it. Not from within runUntil().
    void detach(const Attachment& attachment);
    /// The first attachment of a kind, or null.
    template <typename Kind>
    Kind* attached() const {
        for (const auto& attachment : attachments())
            if (auto* found = dynamic_cast<Kind*>(attachment.get()))
                return found;
        return nullptr;
    }

private:
    class Parts;

    explicit Simulation(std::unique_ptr<Parts> parts);
    void adopt(std::unique_ptr<Attachment> attachment);
    const std::vector<std::unique_ptr<Attachment>>& attachments() const;

    std::unique_ptr<Parts> parts_;
};

} // namespace tonebench
