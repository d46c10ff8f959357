#pragma once

#include "sim/analysis/series.h"
#include "sim/analysis/trace_view.h"
#include "sim/kernel/system.h"

namespace tonebench {

/// Follows what the CPU spends its time on: each handler, main code, idle loops and sleep.
class CpuActivity {
public:
    /// Stands for the code outside all handlers.
    static constexpr InterruptSource kMainCode = 0xffff;

    /// Time that one handler or the code outside handlers had without a break.
    struct Turn {
        Time from;
        Time to;
        InterruptSource source;
        Time requested; ///< kNever unless a handler begins here.
        float rest;     ///< The share of sleep and idle loops.
    };
    struct HandlerTotals {
        InterruptSource source = 0;
        InterruptStatistics statistics;
        CycleStatistics period; ///< From request to request.
        Cycles cycles = 0;      ///< With those of a run that has not ended.
    };
    struct Rest {
        Time awake = 0;
        Time idle = 0; ///< Of that.
        Time asleep = 0;
        uint64_t wakeUps = 0;
    };

    explicit CpuActivity(System& system);

    void lineChanged(Time time, InterruptSource source, bool raised);
    void enter(Time time, InterruptSource source, const CpuCounters& counters);
    void leave(Time time, const CpuCounters& counters);
    void sleepChanged(Time time, bool asleep, const CpuCounters& counters);
    /// Books the time so far, which is how idle loops and sleep get their place on the time axis.
    void settle(Time time, const CpuCounters& counters);

    /// The innermost handler.
    InterruptSource running() const { return nest_.empty() ? kMainCode : nest_.back().source; }
    /// Its request is raised, or its handler has begun and not ended.
    bool waitingOrRunning(InterruptSource source) const;
    /// Cycles of sleep and of idle loops since power-on.
    Cycles restCycles() const;
    /// A stretch of time in cycles of the CPU's present clock, to the nearest.
    Cycles toCycles(Time duration) const;

    /// Of each handler that has run, in the order of their first runs.
    std::vector<InterruptStatistics> statistics() const;
    std::vector<HandlerTotals> handlerTotals() const;
    Cycles leastLatency(InterruptSource source) const;
    Rest rest(Time until) const;
    /// Where the trace began.
    Cycles firstCycle() const { return firstCycle_; }
    /// Those that touch a range, in order.
    void visitTurns(Time from, Time to, const std::function<void(const Turn&)>& visit) const;
    Time detailFrom() const { return stretches_.wrapped() ? stretches_[0].from : 0; }
    Time bucketWidthAt(Time time) const { return main_.bucketWidthAt(time); }
    /// Fills in the loads and the handlers' lanes, without their spans.
    void viewLoad(Edges edges, TraceView& view) const;
    /// Adds the spans. False, with none added, if they are forgotten or too many to draw.
    bool viewSpans(Edges edges, TraceView& view) const;

private:
    struct Line {
        bool raised = false;
        Time waitingSince = 0;
        bool served = false; ///< Its handler was entered since it rose.
        int lane = -1;
    };
    struct Lane {
        InterruptStatistics statistics;
        Series busy;
        InterruptSource source = 0;
        CycleStatistics period;
        Cycles requestedIn = 0;
    };
    struct Frame {
        InterruptSource source;
        uint16_t lane;
        Cycles ownCycles;
    };
    /// Time that belongs to one handler or to main code. It lasts until the next one begins.
    struct Stretch {
        Time from;
        float waited; ///< Picoseconds since the request, or negative unless a handler begins here.
        uint16_t lane;
        uint8_t idle; ///< In 255ths.
        uint8_t sleep;
    };

    Line& line(InterruptSource source);
    int addLane(InterruptSource source);
    template <typename Visitor>
    void visitStretches(Time from, Time to, Time now, Visitor visit) const;

    System* system_;
    mutable Frequency frequency_;
    mutable double cyclesPerPicosecond_ = 0;
    std::vector<Line> lines_;
    std::vector<Lane> lanes_;
    std::vector<Frame> nest_;

    Stretch open_;
    CpuCounters settled_;
    Time firstTime_;
    Cycles firstCycle_;
    Time fellAsleep_ = kNever;
    Time slept_ = 0;
    double idled_ = 0;
    uint64_t wakeUps_ = 0;
    Ring<Stretch> stretches_;
    Series main_; ///< These three and the lanes' sum picoseconds.
    Series idle_;
    Series sleep_;
};

} // namespace tonebench
