#pragma once

#include "sim/analysis/analysis.h"
#include "sim/analysis/scope.h"
#include "sim/formats/output_file.h"
#include "sim/runner/hardware.h"
#include "sim/runner/history.h"
#include "sim/runner/input_log.h"
#include "sim/runner/inputs.h"
#include "sim/runner/monitor_fan.h"

namespace tonebench {

/// The inside of a Simulation, and the loop that runs it.
class Simulation::Parts {
public:
    class Observer;
    struct WatchedPin {
        const Net& net;
        PinTrace trace;
    };

    Parts(Firmware chosen, RunOptions asked, CompiledModules compiled = {},
          std::optional<Companion> read = {});
    ~Parts();

    Time now() const { return system.processor().time(); }
    /// The last instruction may reach a little beyond the run's duration.
    Time elapsed() const { return std::min(now(), options.duration); }
    Expression compile(const std::string& text) const {
        return {text, *firmware.image, system.processor()};
    }

    /// Calls `advance` with a limit until it returns false, the run stops or `limit` is reached.
    void run(Time limit, const std::function<bool(Time)>& advance);
    void end(Stop cause);
    /// Renders the sound, and tells of new warnings.
    void publish();
    void startTrace();
    void connectMonitors();
    /// See Attachment::keepsLevels().
    void tellLevels(Monitor& monitor) const;
    void pressReset();

    /// Does it now, and keeps it for replays.
    void act(std::function<void(Simulation&)> perform);
    void ensureHistory();
    /// Sets the machine and its inputs, but not the trace or the sound.
    void loadMachine(const Checkpoint& checkpoint);
    /// Tells the attachments, and keeps them from hearing what `move` does.
    void jump(const std::function<void()>& move);

    Simulation* owner = nullptr;
    Firmware firmware;
    RunOptions options;
    CompiledModules modules;
    std::optional<Companion> companion;
    BoardInfo info;
    std::unique_ptr<Board> board;
    System& system;
    InputLog inputLog;
    Inputs inputs;
    Jack jack;
    std::optional<AddOns> addOns;
    std::optional<OutputFile> report;
    std::unique_ptr<Analysis> analysis;
    std::deque<WatchedPin> pins;
    History history;
    bool isReplica = false;
    bool scriptable = true;
    size_t resetsDone = 0;

    Time nextTick = 0;
    std::optional<Stop> stop;
    bool interrupted = false;
    bool finished = false;
    History::HostTime hostTime{};

    Listeners listeners;
    std::string console;
    uint64_t consoleBytes = 0; ///< Since power-on.
    std::vector<Notice> notices;

    /// In the order of `attachments`, and null for one without a monitor.
    std::vector<Monitor*> taps;
    std::vector<std::unique_ptr<Attachment>> attachments;

private:
    Time nextPause() const;
    /// Does all that is due between two instructions.
    void attend();
    void noticeStop();
    void addCheckpoint(History::HostTime spent);

    void tell(const Notice& notice);
    void print(std::string_view text);

    MonitorFan fan_;
    bool jumping_ = false;
    size_t warningsTold_ = 0;
};

} // namespace tonebench
