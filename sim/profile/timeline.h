#pragma once

#include "sim/analysis/analysis.h"

namespace tonebench {

/// Who had the processor in a recent stretch of time, cut from the trace.
class Timeline {
public:
    struct Span {
        Time from = 0;
        Time to = 0;

        Time length() const { return to - std::min(from, to); }
        Span within(Span other) const {
            return {std::max(from, other.from), std::min(to, other.to)};
        }
    };
    /// Of a handler, from its request to its return. Of a task, from its wake-up until it blocks.
    struct Run {
        Time requested = 0;
        Span span;    ///< From its first instruction on.
        Time own = 0; ///< Without the others that came in between.
        bool whole = true;
    };
    struct Share {
        Actor actor{};
        Time time = 0;
    };

    Timeline(const Analysis& analysis, Span span);

    /// Outside the stretch, the nearest.
    Actor actorAt(Time time) const;
    std::vector<Run> runsOf(Actor actor) const;
    /// Greatest first. Sleep and idle loops count only `withRest`.
    std::vector<Share> shares(Span span, bool withRest = true) const;
    Time timeOf(Actor actor, Span span, bool withRest = true) const;
    /// When it last slept or idled before a time, or first did so after it.
    std::optional<Time> restBefore(Actor actor, Time time) const;
    std::optional<Time> restAfter(Actor actor, Time time) const;

private:
    struct Slice {
        Span span;
        Actor actor;
        Time requested; ///< kNever unless a handler begins here.
        float rest;
    };

    std::span<const Slice> slicesIn(Span span) const;
    std::vector<Run> runsOfHandler(Actor handler) const;
    std::vector<Run> runsOfTask(Actor task) const;

    Span span_;
    std::vector<Slice> slices_;
    std::vector<TaskActivity::Switch> switches_;
};

} // namespace tonebench
