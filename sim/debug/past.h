#pragma once

#include "sim/debug/stepper.h"

namespace tonebench::debug {

/// The start of one instruction of a run.
struct Moment {
    Time time = 0;
    uint64_t instruction = 0; ///< How many ran before it.
    bool operator==(const Moment&) const = default;
};

Moment momentOf(const Processor& processor);

/// The instructions before a moment, latest first. They are found by tracing replicas of the run.
class Trail {
public:
    struct Entry : Stride {
        Moment moment;
    };

    explicit Trail(Moment end) : unread_(end) {}

    /// Null if more must be read first.
    const Entry* next();
    /// Traces an earlier piece. False if the history holds no more.
    bool read(const Simulation& simulation);
    /// Goes on from the instruction before one that next() has given since the last read().
    bool resumeBefore(Moment moment);

private:
    std::vector<Entry> entries_;
    size_t left_ = 0;
    Moment unread_; ///< All before it.
    Cycles span_ = 4096;
};

/// A search of the past, which goes a piece at a time and leaves the run itself alone.
class Search {
public:
    struct Finding {
        std::optional<Moment> moment; ///< Empty for the start of the history.
        Pause::Reason reason = Pause::Reason::StartOfHistory;
        Watchpoint watchpoint{};
    };

    virtual ~Search() = default;
    virtual std::optional<Finding> advance(const Simulation& simulation) = 0;
};

/// The trail must outlive the search.
std::unique_ptr<Search> searchForStep(const Program& program, Step step, Position start,
                                      bool beforeInlined, Trail& trail);
std::unique_ptr<Search> searchForHit(Moment start, std::vector<uint32_t> breakpoints,
                                     std::vector<Watchpoint> watchpoints);

} // namespace tonebench::debug
