#pragma once

#include "sim/kernel/bus.h"
#include "sim/kernel/diagnostics.h"
#include "sim/kernel/monitor.h"
#include "sim/kernel/scheduler.h"

#include <optional>
#include <utility>

namespace tonebench {

class Net;

/// A pin that can be watched, by the name that the chip's manual gives it.
struct NamedPin {
    std::string name;
    Net* net = nullptr;
};

/// A wire or register inside a device, for waveform files. Dots in its name part scopes.
struct Signal {
    std::string name;
    unsigned bits = 1; ///< Up to 64.
};

/// Why a machine cannot go on.
struct Halt {
    enum class Reason : uint8_t { Exit, Fault };
    Reason reason = Reason::Exit;
    int exitCode = 0;
    Blame blame = Blame::Firmware;
    std::string message;
    uint32_t pc = 0;
    std::vector<RegisterValue> registers;
};

/// What the parts of one machine share, and the loop that runs it.
class System {
public:
    explicit System(ByteOrder byteOrder);
    System(const System&) = delete;
    System& operator=(const System&) = delete;

    SavedState& savedState() { return savedState_; }
    Scheduler& scheduler() { return scheduler_; }
    Bus& bus() { return bus_; }
    Diagnostics& diagnostics() { return diagnostics_; }
    Time now() const { return scheduler_.now(); }

    void attach(Processor& processor);
    Processor& processor() const { return *processor_; }
    void setMonitor(Monitor& monitor) { monitor_ = &monitor; }
    Monitor& monitor() const { return *monitor_; }

    InterruptSource addInterruptSource(std::string name);
    const std::vector<std::string>& interruptSources() const { return interruptSources_; }

    void addPin(std::string name, Net& net) { pins_.push_back({std::move(name), &net}); }
    const std::vector<NamedPin>& pins() const { return pins_; }
    /// In any letter case. Null if there is none.
    const NamedPin* findPin(std::string_view name) const;

    /// Before the run. A signal counts as 0 until Monitor::signalChanged tells otherwise.
    SignalId addSignal(std::string name, unsigned bits);
    const std::vector<Signal>& signals() const { return signals_; }
    void watchSignals() { signalsWatched_ = true; }
    bool signalsWatched() const { return signalsWatched_; }

    /// Runs to the first instruction boundary at or after `limit`, or to a halt. How a run is cut
    /// into calls never changes it. Without a processor, only events happen.
    void runUntil(Time limit);
    /// Runs one instruction. A sleeping processor waits for the next event, until `limit` at most.
    void step(Time limit);

    /// Makes runUntil() return after the current instruction, as at a breakpoint.
    void pause();
    /// Whether pause() was called since the last time. Until then runUntil() runs nothing.
    bool takePause() { return std::exchange(paused_, false); }

    void exit(int code);
    /// Halts at the processor's current instruction. The message is as for Diagnostics::warn.
    void fault(Blame blame, std::string message);
    void halt(Halt cause);
    /// Lets a halted machine run again, as after its reset button.
    void resume() { halt_.reset(); }
    const std::optional<Halt>& halted() const { return halt_; }

private:
    SavedState savedState_;
    Scheduler scheduler_{savedState_};
    Bus bus_;
    Diagnostics diagnostics_;
    Processor* processor_ = nullptr;
    Monitor noMonitor_;
    Monitor* monitor_ = &noMonitor_;
    std::vector<std::string> interruptSources_;
    std::vector<NamedPin> pins_;
    std::vector<Signal> signals_;
    bool signalsWatched_ = false;
    bool paused_ = false;
    std::optional<Halt> halt_;
};

} // namespace tonebench
