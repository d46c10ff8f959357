#include "sim/debug/past.h"

namespace tonebench::debug {
namespace {

using Finding = Search::Finding;

constexpr Cycles kLongestTrace = Cycles{1} << 19;
constexpr Time kHitSearchSpan = 100 * kMillisecond;
/// A task that has only just started has no earlier instruction to find.
constexpr uint64_t kMostPassed = 100'000'000;

/// A replica from about `span` before a time, but not from before the history.
std::pair<std::unique_ptr<Simulation>, Time> replicaBefore(const Simulation& simulation, Time end,
                                                           Time span) {
    const Time from = std::max(simulation.earliestRewind(), end - std::min(end, span));
    return {simulation.replica(from), from};
}

class Recorder final : public DebugPort::Listener {
public:
    Recorder(Processor& processor, uint64_t end, std::vector<Trail::Entry>& entries)
        : processor_(processor), end_(end), entries_(entries) {}

    bool stopsBefore(uint32_t /*pc*/) override {
        entry_.moment = momentOf(processor_);
        entry_.from = positionOf(processor_);
        return false;
    }
    void executed(bool /*faulted*/) override {
        entry_.to = positionOf(processor_);
        if (entry_.moment.instruction < end_)
            entries_.push_back(entry_);
    }

private:
    Processor& processor_;
    uint64_t end_;
    std::vector<Trail::Entry>& entries_;
    Trail::Entry entry_;
};

/// The mirror image of a Stepper.
class StepSearch final : public Search {
public:
    StepSearch(const Program& program, Step step, Position start, bool beforeInlined, Trail& trail)
        : program_(program), step_(step), trail_(trail), position_(start) {
        if (step != Step::Instruction)
            start_ = program.scopeAt(start.pc, beforeInlined);
    }

    std::optional<Finding> advance(const Simulation& simulation) override {
        while (const Trail::Entry* entry = trail_.next()) {
            if (!fallback_)
                fallback_ = entry->moment;
            if (isOwn(*entry) && endsAt(*entry))
                return Finding{found_, Pause::Reason::Step};
        }
        if (passed_ < kMostPassed && trail_.read(simulation))
            return std::nullopt;
        if (!found_ && sought_ != Sought::Interruption)
            return Finding{};
        return Finding{found_ ? found_ : fallback_, Pause::Reason::Step};
    }

private:
    enum class Sought : uint8_t { Nothing, Interruption, Call };

    bool isOwn(const Stride& stride) {
        if (sought_ == Sought::Nothing && stride.leftHandler() &&
            stride.to.handlerDepth >= position_.handlerDepth)
            sought_ = Sought::Interruption;
        bool own = true;
        if (sought_ == Sought::Interruption)
            own = !stride.leftHandler() && stride.to.resumes(position_);
        if (sought_ == Sought::Call)
            own = isSoughtCall(stride);
        passed_ += own ? 0 : 1;
        return own;
    }

    /// A function that calls itself passes the same place with nearly the same stack pointer.
    bool isSoughtCall(const Stride& stride) {
        const Position& from = stride.from;
        if (position_.pc - from.pc > 4 || from.handlerDepth != position_.handlerDepth)
            return false;
        if (from.pc == position_.pc) {
            deeperCalls_ += position_.returnsTo(from) ? 1 : 0;
            return false;
        }
        if (!position_.returnsTo(
                {from.pc + program_.lengthAt(from.pc), from.sp, from.handlerDepth}))
            return false;
        deeperCalls_ -= 1;
        return deeperCalls_ < 0;
    }

    bool endsAt(const Trail::Entry& entry) {
        const bool passedCall = std::exchange(sought_, Sought::Nothing) == Sought::Call;
        const bool beganHandler = entry.to.handlerDepth < position_.handlerDepth;
        if (step_ == Step::Instruction || beganHandler)
            return settleOn(entry);

        const Program::Flow flow =
            passedCall ? Program::Flow::Plain : program_.flowAt(entry.from.pc, entry.to.pc);
        if (flow == Program::Flow::Return && !entry.leftHandler()) {
            const bool enters =
                step_ == Step::Into &&
                (!start_.line || program_.hasSourceLike(entry.from.pc, start_.line));
            if (!enters) {
                sought_ = Sought::Call;
                deeperCalls_ = 0;
                return false;
            }
        }
        position_ = entry.from;
        if (flow == Program::Flow::Call)
            return settleOn(entry);
        if (step_ == Step::Out)
            return !start_.inlined.empty() && program_.startsStatement(entry.from.pc) &&
                   !program_.scopeAt(entry.from.pc, true).isInside(start_.inlined.back()) &&
                   settleOn(entry);
        return start_.line ? leavesLine(entry) : settleOn(entry);
    }

    /// The start of a line is known only once the instruction before it has been seen.
    bool leavesLine(const Trail::Entry& entry) {
        const bool isStatement = program_.startsStatement(entry.from.pc);
        if (!isStatement)
            return false;
        const Program::Scope scope = program_.scopeAt(entry.from.pc);
        const auto line = step_ == Step::Over ? scope.lineSeenFrom(start_) : scope.line;
        if (found_ && line != foundLine_)
            return true;
        found_ = entry.moment;
        foundLine_ = line;
        return false;
    }

    bool settleOn(const Trail::Entry& entry) {
        if (!found_)
            found_ = entry.moment;
        return true;
    }

    const Program& program_;
    Step step_;
    Trail& trail_;
    Position position_;
    Program::Scope start_;
    Sought sought_ = Sought::Nothing;
    int deeperCalls_ = 0;
    uint64_t passed_ = 0;
    std::optional<Moment> found_;
    std::optional<SourceLine> foundLine_;
    std::optional<Moment> fallback_;
};

class HitSearch final : public Search, DebugPort::Listener {
public:
    HitSearch(Moment start, std::vector<uint32_t> breakpoints, std::vector<Watchpoint> watchpoints)
        : start_(start), end_(start.time), breakpoints_(std::move(breakpoints)),
          watchpoints_(std::move(watchpoints)) {}

    std::optional<Finding> advance(const Simulation& simulation) override {
        if (breakpoints_.empty() && watchpoints_.empty())
            return Finding{};
        earliest_ = simulation.earliestRewind();
        const auto piece = replicaBefore(simulation, end_, kHitSearchSpan);
        Simulation& replica = *piece.first;
        const Time from = std::min(piece.second, replica.now());
        processor_ = &replica.system().processor();
        DebugPort& port = *processor_->debugPort();
        port.setListener(this);
        port.setBreakpoints(breakpoints_);
        port.setWatchpoints(watchpoints_);
        replica.runUntil(end_ + 1);
        end_ = from;

        if (hit_.moment && hit_.reason == Pause::Reason::Watchpoint)
            findStartOfAccess(simulation);
        if (hit_.moment)
            return hit_;
        return end_ <= earliest_ ? std::optional(Finding{}) : std::nullopt;
    }

private:
    bool stopsBefore(uint32_t /*pc*/) override {
        note(Pause::Reason::Breakpoint, {});
        return false;
    }
    void accessed(Watchpoint watchpoint, bool /*written*/) override {
        note(Pause::Reason::Watchpoint, watchpoint);
    }
    void note(Pause::Reason reason, const Watchpoint& watchpoint) {
        const Moment now = momentOf(*processor_);
        if (now.instruction < start_.instruction && now.time >= earliest_)
            hit_ = {now, reason, watchpoint};
    }

    /// An access is told in the middle of its instruction.
    void findStartOfAccess(const Simulation& simulation) {
        Trail trail({hit_.moment->time, hit_.moment->instruction + 1});
        while (trail.read(simulation)) {
            if (const Trail::Entry* entry = trail.next()) {
                hit_.moment = entry->moment;
                return;
            }
        }
    }

    Moment start_;
    Time end_;
    Time earliest_ = 0;
    std::vector<uint32_t> breakpoints_;
    std::vector<Watchpoint> watchpoints_;
    Processor* processor_ = nullptr;
    Finding hit_;
};

} // namespace

Moment momentOf(const Processor& processor) {
    return {processor.time(), processor.counters().instructions};
}

const Trail::Entry* Trail::next() {
    return left_ > 0 ? &entries_[--left_] : nullptr;
}

bool Trail::read(const Simulation& simulation) {
    if (unread_.time <= simulation.earliestRewind() || unread_.instruction == 0)
        return false;
    const double hertz = std::max(simulation.processor().frequency().hertz(), 1e6);
    const auto piece = replicaBefore(
        simulation, unread_.time, static_cast<Time>(static_cast<double>(span_) / hertz * kSecond));
    Simulation& replica = *piece.first;
    replica.runUntil(piece.second);
    Processor& processor = replica.system().processor();
    const uint64_t first = processor.counters().instructions;

    entries_.clear();
    Recorder recorder(processor, unread_.instruction, entries_);
    processor.debugPort()->setListener(&recorder);
    processor.debugPort()->setTracing(true);
    replica.runUntil(unread_.time + 1);
    left_ = entries_.size();
    unread_ = {piece.second, std::min(first, unread_.instruction)};
    // Sleep leaves a piece all but empty, and a far longer one then costs no more.
    span_ = entries_.size() < kLongestTrace / 4 ? std::min(span_ * 4, 8 * kLongestTrace)
                                                : std::min(span_, kLongestTrace);
    return true;
}

bool Trail::resumeBefore(Moment moment) {
    const auto found = std::find_if(entries_.begin(), entries_.end(),
                                    [&](const Entry& entry) { return entry.moment == moment; });
    left_ = found - entries_.begin();
    return found != entries_.end();
}

std::unique_ptr<Search> searchForStep(const Program& program, Step step, Position start,
                                      bool beforeInlined, Trail& trail) {
    return std::make_unique<StepSearch>(program, step, start, beforeInlined, trail);
}

std::unique_ptr<Search> searchForHit(Moment start, std::vector<uint32_t> breakpoints,
                                     std::vector<Watchpoint> watchpoints) {
    return std::make_unique<HitSearch>(start, std::move(breakpoints), std::move(watchpoints));
}

} // namespace tonebench::debug
