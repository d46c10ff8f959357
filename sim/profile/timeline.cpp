#include "sim/profile/timeline.h"

#include <utility>

namespace tonebench {

Timeline::Timeline(const Analysis& analysis, Span span)
    : span_(span), switches_(analysis.tasks().switches(span.from, span.to)) {
    auto next = switches_.begin();
    size_t task = 0;
    analysis.cpu().visitTurns(span.from, span.to, [&](const CpuActivity::Turn& turn) {
        for (; next != switches_.end() && next->time <= turn.from; ++next)
            task = next->task;
        const Actor actor =
            turn.source == CpuActivity::kMainCode ? Actor::task(task) : Actor::handler(turn.source);
        slices_.push_back({{turn.from, turn.to}, actor, turn.requested, turn.rest});
    });
}

std::span<const Timeline::Slice> Timeline::slicesIn(Span span) const {
    const auto first =
        std::partition_point(slices_.begin(), slices_.end(),
                             [span](const Slice& slice) { return slice.span.to <= span.from; });
    return {first, std::partition_point(first, slices_.end(), [span](const Slice& slice) {
                return slice.span.from < span.to;
            })};
}

Actor Timeline::actorAt(Time time) const {
    const std::span<const Slice> later = slicesIn({time, kNever});
    return !later.empty() ? later.front().actor : !slices_.empty() ? slices_.back().actor : Actor{};
}

std::vector<Timeline::Run> Timeline::runsOf(Actor actor) const {
    return actor.isHandler ? runsOfHandler(actor) : runsOfTask(actor);
}

std::vector<Timeline::Run> Timeline::runsOfHandler(Actor handler) const {
    std::vector<Run> runs;
    for (const Slice& slice : slices_) {
        if (slice.actor != handler)
            continue;
        if (slice.requested != kNever)
            runs.push_back({slice.requested, slice.span});
        else if (runs.empty())
            runs.push_back({span_.from, slice.span, 0, false});
        runs.back().span.to = slice.span.to;
        runs.back().own += slice.span.length();
        runs.back().whole &= &slice != &slices_.back();
    }
    return runs;
}

std::vector<Timeline::Run> Timeline::runsOfTask(Actor task) const {
    std::vector<Run> runs;
    size_t running = 0;
    bool open = task.number == 0 && (switches_.empty() || switches_.front().time > span_.from);
    if (open)
        runs.push_back({span_.from, span_, 0, false});
    for (const TaskActivity::Switch& change : switches_) {
        if (open && running == task.number && change.otherBlocked) {
            runs.back().span.to = change.time;
            open = false;
        }
        running = change.task;
        if (running == task.number && !std::exchange(open, true)) {
            const bool woken = change.woken != kNever;
            runs.push_back({woken ? change.woken : span_.from, {change.time, span_.to}, 0, woken});
        }
    }
    if (open)
        runs.back().whole = false;
    for (Run& run : runs)
        run.own = timeOf(task, run.span);
    return runs;
}

std::vector<Timeline::Share> Timeline::shares(Span span, bool withRest) const {
    std::vector<Share> all;
    for (const Slice& slice : slicesIn(span)) {
        auto share = std::find_if(all.begin(), all.end(),
                                  [&](const Share& each) { return each.actor == slice.actor; });
        if (share == all.end())
            share = all.insert(share, {slice.actor});
        const Time length = slice.span.within(span).length();
        share->time +=
            withRest ? length : static_cast<Time>(static_cast<double>(length) * (1 - slice.rest));
    }
    std::stable_sort(all.begin(), all.end(),
                     [](const Share& a, const Share& b) { return a.time > b.time; });
    return all;
}

Time Timeline::timeOf(Actor actor, Span span, bool withRest) const {
    for (const Share& share : shares(span, withRest)) {
        if (share.actor == actor)
            return share.time;
    }
    return 0;
}

// The trace knows how much of a slice was rest, but not which part. It is taken to lie next to the
// rest of the neighbouring slices.

std::optional<Time> Timeline::restBefore(Actor actor, Time time) const {
    const std::span<const Slice> earlier = slicesIn({0, time});
    for (size_t index = earlier.size(); index-- > 0;) {
        const Slice* slice = &earlier[index];
        const auto rest =
            static_cast<Time>(static_cast<double>(slice->span.length()) * slice->rest);
        if (slice->actor == actor && rest != 0 && slice->span.from + rest < time)
            return slice->span.from + rest;
    }
    return std::nullopt;
}

std::optional<Time> Timeline::restAfter(Actor actor, Time time) const {
    for (const Slice& slice : slicesIn({time, kNever})) {
        const auto rest = static_cast<Time>(static_cast<double>(slice.span.length()) * slice.rest);
        if (slice.actor == actor && rest != 0 && slice.span.to - rest > time)
            return slice.span.to - rest;
    }
    return std::nullopt;
}

} // namespace tonebench
