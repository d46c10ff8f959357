#include "sim/analysis/cpu_activity.h"

namespace tonebench {
namespace {

constexpr unsigned kStretchBits = 21;
constexpr float kResumed = -1;
constexpr float kWhole = 255;

} // namespace

CpuActivity::CpuActivity(System& system)
    : system_(&system), open_{system.processor().time(), kResumed, kMainCode, 0, 0},
      settled_(system.processor().counters()), firstTime_(open_.from), firstCycle_(settled_.cycles),
      stretches_(kStretchBits) {}

CpuActivity::Line& CpuActivity::line(InterruptSource source) {
    if (source >= lines_.size())
        lines_.resize(source + 1, {.waitingSince = open_.from});
    return lines_[source];
}

[[gnu::noinline]] int CpuActivity::addLane(InterruptSource source) {
    lanes_.emplace_back().statistics.name = system_->interruptSources().at(source);
    lanes_.back().source = source;
    return static_cast<int>(lanes_.size() - 1);
}

Cycles CpuActivity::toCycles(Time duration) const {
    if (const Frequency frequency = system_->processor().frequency(); frequency != frequency_) {
        frequency_ = frequency;
        cyclesPerPicosecond_ = frequency.hertz() / kSecond;
    }
    const double twice = 2 * cyclesPerPicosecond_ * static_cast<double>(duration);
    return (static_cast<int64_t>(twice) + 1) / 2;
}

Cycles CpuActivity::restCycles() const {
    const CpuCounters counters = system_->processor().counters();
    return counters.idleCycles + counters.sleepCycles;
}

void CpuActivity::lineChanged(Time time, InterruptSource source, bool raised) {
    Line& changed = line(source);
    if (raised && !changed.raised) {
        changed.waitingSince = time;
        changed.served = false;
    }
    changed.raised = raised;
}

void CpuActivity::enter(Time time, InterruptSource source, const CpuCounters& counters) {
    settle(time, counters);
    Line& request = line(source);
    if (request.lane < 0)
        request.lane = addLane(source);
    const Time waited = time - std::min(time, request.waitingSince);
    request.served = true;
    Lane& lane = lanes_[request.lane];
    const Cycles latency = toCycles(waited);
    const Cycles requestedIn =
        std::max(counters.cycles - std::min(counters.cycles, latency), lane.requestedIn);
    if (lane.statistics.latency.count != 0)
        lane.period.add(requestedIn - lane.requestedIn);
    lane.requestedIn = requestedIn;
    lane.statistics.latency.add(latency);
    open_.lane = static_cast<uint16_t>(request.lane);
    open_.waited = static_cast<float>(static_cast<int64_t>(waited));
    nest_.push_back({source, open_.lane, 0});
}

void CpuActivity::leave(Time time, const CpuCounters& counters) {
    if (nest_.empty())
        return; // It was entered before a snapshot was restored.
    settle(time, counters);
    const Frame& frame = nest_.back();
    lanes_[frame.lane].statistics.run.add(frame.ownCycles);
    // A request that the handler left standing waits anew from here.
    if (Line& request = lines_[frame.source]; request.served)
        request.waitingSince = time;
    nest_.pop_back();
    open_.lane = nest_.empty() ? kMainCode : nest_.back().lane;
    open_.waited = kResumed;
}

void CpuActivity::sleepChanged(Time time, bool asleep, const CpuCounters& counters) {
    settle(time, counters);
    slept_ += time - std::min(time, fellAsleep_);
    fellAsleep_ = asleep ? time : kNever;
    wakeUps_ += asleep ? 0 : 1;
}

void CpuActivity::settle(Time time, const CpuCounters& counters) {
    const auto cycles = static_cast<int64_t>(counters.cycles - settled_.cycles);
    if (time <= open_.from || cycles == 0)
        return;
    const auto asleep = static_cast<int64_t>(counters.sleepCycles - settled_.sleepCycles);
    const auto idle = static_cast<int64_t>(counters.idleCycles - settled_.idleCycles);
    // Field by field: one wide copy would stall on the processor's fresh, narrow stores.
    settled_.cycles += cycles;
    settled_.sleepCycles += asleep;
    settled_.idleCycles += idle;

    const auto length = static_cast<float>(static_cast<int64_t>(time - open_.from));
    float busy = length;
    // A loop turn is booked where it ends, so a share may exceed one; the sums come out right.
    const auto book = [&](Series& series, int64_t restCycles) {
        const float share = static_cast<float>(restCycles) / static_cast<float>(cycles);
        series.addOver(open_.from, time, length * share);
        busy -= length * share;
        return static_cast<uint8_t>(std::min(share, 1.0F) * kWhole);
    };
    const uint8_t idleShare = idle != 0 ? book(idle_, idle) : 0;
    idled_ += length - busy;
    const uint8_t sleepShare = asleep != 0 ? book(sleep_, asleep) : 0;
    (nest_.empty() ? main_ : lanes_[open_.lane].busy).addOver(open_.from, time, busy);
    if (!nest_.empty())
        nest_.back().ownCycles += cycles - asleep;

    stretches_.push({open_.from, open_.waited, open_.lane, idleShare, sleepShare});
    open_.from = time;
    open_.waited = kResumed;
}

bool CpuActivity::waitingOrRunning(InterruptSource source) const {
    return (source < lines_.size() && lines_[source].raised) ||
           std::any_of(nest_.begin(), nest_.end(),
                       [source](const Frame& frame) { return frame.source == source; });
}

std::vector<InterruptStatistics> CpuActivity::statistics() const {
    std::vector<InterruptStatistics> all;
    all.reserve(lanes_.size());
    for (const Lane& lane : lanes_)
        all.push_back(lane.statistics);
    return all;
}

std::vector<CpuActivity::HandlerTotals> CpuActivity::handlerTotals() const {
    std::vector<HandlerTotals> all;
    all.reserve(lanes_.size());
    for (const Lane& lane : lanes_)
        all.push_back({lane.source, lane.statistics, lane.period, lane.statistics.run.sum});
    for (const Frame& frame : nest_)
        all[frame.lane].cycles += frame.ownCycles;
    if (const CpuCounters now = system_->processor().counters(); !nest_.empty())
        all[nest_.back().lane].cycles +=
            now.cycles - settled_.cycles - (now.sleepCycles - settled_.sleepCycles);
    return all;
}

Cycles CpuActivity::leastLatency(InterruptSource source) const {
    const int lane = source < lines_.size() ? lines_[source].lane : -1;
    return lane < 0 ? 0 : lanes_[lane].statistics.latency.min;
}

CpuActivity::Rest CpuActivity::rest(Time until) const {
    const Time all = until - std::min(until, firstTime_);
    const Time asleep = std::min(slept_ + until - std::min(until, fellAsleep_), all);
    return {all - asleep, std::min(static_cast<Time>(idled_), all - asleep), asleep, wakeUps_};
}

/// Calls `visit(stretch, end)` for those that touch a range, until it returns false.
template <typename Visitor>
void CpuActivity::visitStretches(Time from, Time to, Time now, Visitor visit) const {
    const size_t later =
        stretches_.partitionPoint([from](const Stretch& stretch) { return stretch.from <= from; });
    for (size_t index = later == 0 ? 0 : later - 1; index < stretches_.size(); ++index) {
        const Stretch& stretch = stretches_[index];
        const Time end = index + 1 < stretches_.size() ? stretches_[index + 1].from : open_.from;
        if (stretch.from >= to || (end > from && !visit(stretch, end)))
            return;
    }
    if (open_.from >= to || now <= std::max(from, open_.from))
        return;
    Stretch unsettled = open_;
    const CpuCounters counters = system_->processor().counters();
    const auto cycles = static_cast<float>(std::max<Cycles>(counters.cycles - settled_.cycles, 1));
    const auto share = [cycles](Cycles part) {
        return static_cast<uint8_t>(std::min(static_cast<float>(part) / cycles, 1.0F) * kWhole);
    };
    unsettled.idle = share(counters.idleCycles - settled_.idleCycles);
    unsettled.sleep = share(counters.sleepCycles - settled_.sleepCycles);
    visit(unsettled, now);
}

void CpuActivity::visitTurns(Time from, Time to,
                             const std::function<void(const Turn&)>& visit) const {
    visitStretches(from, to, system_->processor().time(), [&](const Stretch& stretch, Time end) {
        const auto waited = static_cast<Time>(std::max(stretch.waited, 0.0F));
        visit({stretch.from, end,
               stretch.lane == kMainCode ? kMainCode : lanes_[stretch.lane].source,
               stretch.waited < 0 ? kNever : stretch.from - std::min(waited, stretch.from),
               std::min(static_cast<float>(stretch.idle + stretch.sleep) / kWhole, 1.0F)});
        return true;
    });
}

void CpuActivity::viewLoad(Edges edges, TraceView& view) const {
    const size_t columns = edges.size() - 1;
    const bool fine = (edges.back() - edges.front()) / columns < 2 * Series::kFinestBucket;
    // The columns before this one are drawn from summaries, and the rest from the stretches.
    const size_t firstFine =
        fine ? std::lower_bound(edges.begin(), edges.end() - 1, detailFrom()) - edges.begin()
             : columns;

    std::vector<std::vector<float>*> loads;
    const auto summarize = [&](const Series& series, std::vector<float>& load) {
        loads.push_back(&load);
        if (firstFine != 0) {
            for (const Series::Column& column : series.columns(edges.first(firstFine + 1)))
                load.push_back(static_cast<float>(std::max(column.sum, 0.0)));
        }
        load.resize(columns);
    };
    summarize(main_, view.mainLoad);
    summarize(idle_, view.idleLoad);
    summarize(sleep_, view.sleepLoad);
    view.handlers.resize(lanes_.size());
    for (size_t lane = 0; lane < lanes_.size(); ++lane) {
        view.handlers[lane].name = lanes_[lane].statistics.name;
        summarize(lanes_[lane].busy, view.handlers[lane].load);
    }

    size_t first = firstFine;
    const auto spread = [&](const Stretch& stretch, Time end) {
        auto& owner = stretch.lane == kMainCode ? view.mainLoad : view.handlers[stretch.lane].load;
        const float idle = stretch.idle / kWhole;
        const float sleep = stretch.sleep / kWhole;
        forEachOverlap(edges, first, stretch.from, end, [&](size_t column, double shared) {
            view.idleLoad[column] += static_cast<float>(shared * idle);
            view.sleepLoad[column] += static_cast<float>(shared * sleep);
            owner[column] += static_cast<float>(shared * std::max(1 - idle - sleep, 0.0F));
        });
        return true;
    };
    if (firstFine < columns)
        visitStretches(edges[firstFine], edges.back(), view.now, spread);

    for (size_t column = 0; column < columns; ++column) {
        float total = 0;
        for (const auto* load : loads)
            total += (*load)[column];
        for (auto* load : loads)
            (*load)[column] = total > 0 ? (*load)[column] / total : 0;
    }
}

bool CpuActivity::viewSpans(Edges edges, TraceView& view) const {
    const size_t columns = edges.size() - 1;
    if (edges.front() < detailFrom())
        return false;
    size_t spans = 0;
    size_t visited = 0;
    const auto tooMany = [&] { return spans > columns || visited > 16 * columns; };
    visitStretches(edges.front(), edges.back(), view.now, [&](const Stretch& stretch, Time end) {
        ++visited;
        if (stretch.lane == kMainCode)
            return !tooMany();
        std::vector<HandlerSpan>& lane = view.handlers[stretch.lane].spans;
        if (stretch.waited < 0 && !lane.empty() && lane.back().to == stretch.from) {
            lane.back().to = end;
        } else {
            const Time waited = static_cast<Time>(std::max(stretch.waited, 0.0F));
            lane.push_back({stretch.from - std::min(waited, stretch.from), stretch.from, end});
            ++spans;
        }
        return !tooMany();
    });
    if (tooMany()) {
        for (HandlerLane& lane : view.handlers)
            lane.spans.clear();
    }
    return !tooMany();
}

} // namespace tonebench
