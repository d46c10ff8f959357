#pragma once

#include "sim/analysis/clipping.h"
#include "sim/analysis/deadlines.h"
#include "sim/analysis/supply.h"
#include "sim/analysis/task_activity.h"

#include <deque>

namespace tonebench {

/// Watches a machine, and keeps the totals and the trace of its run in bounded memory.
class Analysis : public Monitor {
public:
    /// How often tick() is due.
    static constexpr Time kTickPeriod = kMillisecond;
    static constexpr size_t kMostProbes = 8;

    /// Starts at the processor's present time. The caller sees to it that the calls arrive.
    explicit Analysis(System& system);

    void interruptLineChanged(Time time, InterruptSource source, bool raised) final;
    void handlerEntered(Time time, InterruptSource source, const CpuCounters& counters) final;
    void handlerLeft(Time time, const CpuCounters& counters) final;
    void sleepChanged(Time time, bool asleep) final;
    void converterRateChanged(Time time, Frequency rate) final;
    void sampleWritten(Time time) final;
    void sampleTaken(Time time, bool fresh) final;
    void bufferedSampleTaken(Time time, Time writtenAt) override;
    void sampleDropped(Time time) final;
    void fifoLevelChanged(Time time, uint32_t level, uint32_t capacity) final;
    void fifoFoundFull(Time time, uint32_t times) final;
    void outputChanged(Time time, StereoLevel level) override;
    void frameSent(std::string_view bus, const BusFrame& frame) final;

    /// Looks at what no call tells of: the load, the clock and the probes.
    void tick();
    void controlChanged(Time time, size_t control, bool held);
    void knobStepped(Time time, size_t control, bool clockwise);
    void hostDropout(Time time) { log_.addLoss(time, Loss::HostDropout); }
    void boardReset() { deadlines_.reset(); }
    /// The run has ended or halted, so a gap that is still open gets its verdict.
    void conclude();
    /// Takes over the probes, the condition and the converter's rate from an earlier trace.
    void inherit(const Analysis& earlier);

    /// A light copy, which is good only for returnTo().
    std::shared_ptr<const Analysis> mark() const;
    /// Undoes all that came after a mark, but for the choice of probes and condition. Later marks
    /// are void.
    void returnTo(const Analysis& mark);
    Frequency converterRate() const { return converterRate_; }

    /// One that is there already is ignored. Throws InputError if there are too many.
    void addProbe(Expression expression);
    void removeProbe(std::string_view text);
    std::vector<std::string> probes() const;
    void setStarvedCondition(std::optional<Expression> condition);
    std::string starvedCondition() const;
    /// Without it, tasks are known by their stacks alone.
    void findTasksWith(std::shared_ptr<Rtos> rtos) { tasks_.setRtos(std::move(rtos)); }

    AudioTotals audio() const;
    bool sounding() const { return deadlines_.streaming(); }
    PerLoss<uint64_t> lossesSince(Time time) const;
    /// Over the last 250 ms, without sleep and idle loops.
    double recentLoad() const;
    std::vector<InterruptStatistics> interrupts() const { return cpu_.statistics(); }
    const BusTotals& bus() const { return bus_; }
    const SampleLog& log() const { return log_; }
    const CpuActivity& cpu() const { return cpu_; }
    const TaskActivity& tasks() const { return tasks_; }
    const Supply& supply() const { return supply_; }
    double cpuHertzAt(Time time) const;
    /// If the converter was off then, its latest rate.
    double sampleRateAt(Time time) const;

    TraceView view(const TraceQuery& query) const;
    /// With columns of any widths. The edges must not fall.
    TraceView view(Edges edges) const;
    /// Edges for up to `most` columns from `from` towards `to`, as fine as the history there is:
    /// one for each deadline where those are known.
    std::vector<Time> finestEdges(Time from, Time to, size_t most) const;

private:
    struct Probe {
        Expression expression;
        Series values;
        Time since; ///< The same expression may have been probed before.
    };

    /// Every member takes part in marks, with no code of its own.
    Analysis(const Analysis&) = default;
    Analysis& operator=(const Analysis&) = default;

    const Series& right() const { return right_ ? *right_ : left_; }
    void readProbes(Time time);
    void addSpan(const PressSpan& span);
    std::vector<BusFrame> framesIn(Edges edges) const;
    Actor runningActor() const;
    Time detailFrom() const;

    const Processor* processor_;
    CpuActivity cpu_;
    TaskActivity tasks_;
    Supply supply_;
    SampleLog log_;
    Deadlines deadlines_{cpu_, log_};
    Series left_;
    std::optional<Series> right_; ///< The left one stands for both until they differ.
    Clipping clipping_;
    Series fifoLevel_;
    FifoTotals fifo_;
    uint64_t fifoLevelSum_ = 0; ///< Over the deadlines that were met.
    Series cpuHertz_;
    Series sampleRate_;
    Frequency converterRate_;
    double lastSampleRate_ = 0;
    std::vector<Probe> probes_;
    std::deque<PressSpan> presses_; ///< In order of `from`. `to` is kNever while one is held.
    BusTotals bus_;
    std::deque<BusFrame> frames_;
    std::deque<CpuCounters> recentCounters_; ///< At the latest ticks.
};

/// The share of the cycles between two readings that was neither sleep nor idle loops.
double loadBetween(const CpuCounters& earlier, const CpuCounters& later);

} // namespace tonebench
