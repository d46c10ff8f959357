#pragma once

#include "sim/formats/output_file.h"
#include "sim/kernel/system.h"

#include <map>

namespace tonebench {

/// Streams a machine's pins, interrupt lines, samples and other signals to a value change dump.
/// Every failure throws InputError, from the constructor, flush() or finish().
class VcdWriter final : public Monitor {
public:
    /// Listens to the system's pins, so it must last as long as the system runs.
    VcdWriter(const std::string& path, System& system);

    void interruptLineChanged(Time time, InterruptSource source, bool raised) override;
    void handlerEntered(Time time, InterruptSource source, const CpuCounters& counters) override;
    void handlerLeft(Time time, const CpuCounters& counters) override;
    void sleepChanged(Time time, bool asleep) override;
    void sampleWritten(Time time) override;
    void sampleTaken(Time time, bool fresh) override;
    void bufferedSampleTaken(Time time, Time writtenAt) override;
    void sampleDropped(Time time) override;
    void fifoLevelChanged(Time time, uint32_t level, uint32_t capacity) override;
    void outputChanged(Time time, StereoLevel level) override;
    void pulseMeanChanged(Time time, StereoLevel level) override { outputChanged(time, level); }
    void signalChanged(Time time, SignalId signal, uint64_t value) override;

    /// Writes what came before `time`. Later calls must not tell of anything earlier.
    void flush(Time time);
    /// Around a jump of the machine's time. The file's time goes on from where it was, with the
    /// pins as they
    /// then are and the signals as they were last told.
    void suspend();
    void resume();
    void finish();

private:
    struct Variable {
        std::string name;
        unsigned bits;
        std::string code;
        uint64_t value;
    };
    struct Change {
        Time time;
        size_t variable;
        uint64_t value;
    };

    size_t declare(std::string name, unsigned bits);
    void writeHeader();
    void set(Time time, size_t variable, uint64_t value);
    void toggle(Time time, size_t variable) { set(time, variable, variables_[variable].value ^ 1); }
    void writeValue(size_t variable, uint64_t value);
    Time now() const { return system_.processor().time(); }

    OutputFile file_;
    System& system_;
    std::vector<Variable> variables_;
    size_t pins_ = 0; ///< Where each group of variables begins.
    size_t lines_ = 0;
    size_t handlers_ = 0;
    size_t signals_ = 0;
    std::vector<InterruptSource> nest_;
    std::vector<Change> pending_;
    std::map<size_t, uint64_t> toldWhileSuspended_; ///< By variable.
    std::string text_;
    Time written_ = 0;
    Time shift_ = 0; ///< From the machine's time to the file's, modulo 2^64.
    bool suspended_ = false;
};

} // namespace tonebench
