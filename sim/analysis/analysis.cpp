#include "sim/analysis/analysis.h"

#include "sim/analysis/even_edges.h"
#include "sim/kernel/error.h"

#include <cmath>

namespace tonebench {
namespace {

constexpr unsigned kLevelBits = 20;
constexpr unsigned kProbeBits = 18;
constexpr unsigned kRateBits = 14;
constexpr size_t kMostPresses = 16'384;
constexpr size_t kMostFrames = 32'768;
/// Steps that lie no further apart are shown as one turn.
constexpr Time kPauseWithinTurn = 250 * kMillisecond;
constexpr size_t kLoadTicks = 250;

/// For a value that holds until it changes.
void addChange(Series& series, Time time, float value) {
    if (series.empty() || series.latest() != value)
        series.add(time, value);
}

Extent extentOf(const Series::Column& column) {
    if (column.count == 0)
        return {};
    return {true, column.min, column.max, static_cast<float>(column.sum / column.count)};
}

std::vector<Extent> heldExtents(const Series& series, Edges edges, Time now) {
    std::optional<float> held = series.valueBefore(edges.front());
    std::vector<Extent> extents;
    for (const Series::Column& column : series.columns(edges)) {
        Extent extent = extentOf(column);
        if (held && extent.present) {
            extent.min = std::min(extent.min, *held);
            extent.max = std::max(extent.max, *held);
        } else if (held && edges[extents.size()] <= now) {
            extent = {true, *held, *held, *held};
        }
        if (column.count != 0)
            held = column.latest;
        extents.push_back(extent);
    }
    return extents;
}

} // namespace

double loadBetween(const CpuCounters& earlier, const CpuCounters& later) {
    const auto all = static_cast<double>(later.cycles - earlier.cycles);
    const auto rest = static_cast<double>(later.idleCycles - earlier.idleCycles +
                                          later.sleepCycles - earlier.sleepCycles);
    return all == 0 ? 0 : std::max(1 - rest / all, 0.0);
}

Analysis::Analysis(System& system)
    : processor_(&system.processor()), cpu_(system), tasks_(system.processor()), left_(kLevelBits),
      fifoLevel_(kProbeBits), cpuHertz_(kRateBits), sampleRate_(kRateBits) {
    Analysis::outputChanged(processor_->time(), {});
    tick();
}

void Analysis::interruptLineChanged(Time time, InterruptSource source, bool raised) {
    cpu_.lineChanged(time, source, raised);
}

void Analysis::handlerEntered(Time time, InterruptSource source, const CpuCounters& counters) {
    cpu_.enter(time, source, counters);
    tasks_.handlerEntered(time, counters);
    deadlines_.handlerEntered(source);
}

void Analysis::handlerLeft(Time time, const CpuCounters& counters) {
    deadlines_.handlerLeft(cpu_.running());
    cpu_.leave(time, counters);
    tasks_.handlerLeft(time, counters);
}

void Analysis::sleepChanged(Time time, bool asleep) {
    cpu_.sleepChanged(time, asleep, processor_->counters());
}

void Analysis::converterRateChanged(Time time, Frequency rate) {
    converterRate_ = rate;
    addChange(sampleRate_, time, static_cast<float>(rate.hertz()));
    clipping_.setSampleRate(rate.hertz());
    if (rate.stopped())
        deadlines_.stop();
    else
        lastSampleRate_ = rate.hertz();
}

void Analysis::sampleWritten(Time time) {
    deadlines_.sampleWritten(time);
    supply_.written(time, runningActor());
}

void Analysis::sampleTaken(Time time, bool fresh) {
    deadlines_.sampleTaken(time, fresh);
    if (fresh)
        fifoLevelSum_ += fifo_.level;
    else
        clipping_.forget();
    readProbes(time);
}

void Analysis::bufferedSampleTaken(Time time, Time writtenAt) {
    deadlines_.bufferedSampleTaken(time, writtenAt);
    supply_.bufferedSampleTaken(time, writtenAt);
    readProbes(time);
}

void Analysis::sampleDropped(Time time) {
    log_.addLoss(time, Loss::Dropped);
    supply_.written(time, runningActor());
}

void Analysis::fifoLevelChanged(Time time, uint32_t level, uint32_t capacity) {
    deadlines_.fifoLevelChanged(level);
    addChange(fifoLevel_, time, static_cast<float>(level));
    supply_.setFifoCapacity(capacity);
    fifo_.capacity = capacity;
    fifo_.level = level;
    fifo_.highest = std::max(fifo_.highest, level);
}

void Analysis::fifoFoundFull(Time /*time*/, uint32_t times) {
    fifo_.foundFull += times;
}

void Analysis::outputChanged(Time time, StereoLevel level) {
    clipping_.outputChanged(time, level);
    if (!right_ && level.left != level.right)
        right_ = left_.clone();
    addChange(left_, time, level.left);
    if (right_)
        addChange(*right_, time, level.right);
}

void Analysis::tick() {
    const Time now = processor_->time();
    const CpuCounters counters = processor_->counters();
    cpu_.settle(now, counters);
    addChange(cpuHertz_, now, static_cast<float>(processor_->frequency().hertz()));
    readProbes(now);
    recentCounters_.push_back(counters);
    if (recentCounters_.size() > kLoadTicks)
        recentCounters_.pop_front();
}

void Analysis::readProbes(Time time) {
    for (Probe& probe : probes_) {
        const double value = probe.expression.value();
        if (std::abs(value) <= std::numeric_limits<float>::max())
            addChange(probe.values, time, static_cast<float>(value));
    }
}

void Analysis::frameSent(std::string_view bus, const BusFrame& frame) {
    bus_.name = bus;
    ++bus_.frames;
    bus_.unacknowledged += frame.acknowledged ? 0 : 1;
    frames_.push_back(frame);
    if (frames_.size() > kMostFrames)
        frames_.pop_front();
}

std::vector<BusFrame> Analysis::framesIn(Edges edges) const {
    std::vector<BusFrame> frames;
    std::array<Time, 2> nextColumn{}; // Where the next frame of each outcome may start.
    auto frame = std::partition_point(frames_.begin(), frames_.end(), [&](const BusFrame& each) {
        return each.end < edges.front();
    });
    for (; frame != frames_.end() && frame->start < edges.back(); ++frame) {
        Time& next = nextColumn.at(frame->acknowledged ? 1 : 0);
        if (frame->start < next)
            continue;
        next = *std::upper_bound(edges.begin(), edges.end(), frame->start);
        frames.push_back(*frame);
    }
    return frames;
}

void Analysis::addSpan(const PressSpan& span) {
    presses_.push_back(span);
    if (presses_.size() > kMostPresses)
        presses_.pop_front();
}

void Analysis::controlChanged(Time time, size_t control, bool held) {
    if (held) {
        addSpan({control, time, kNever});
        return;
    }
    const auto press = std::find_if(presses_.rbegin(), presses_.rend(), [&](const PressSpan& span) {
        return span.control == control && span.turn == 0;
    });
    if (press != presses_.rend())
        press->to = std::min(press->to, time);
}

void Analysis::knobStepped(Time time, size_t control, bool clockwise) {
    const int turn = clockwise ? 1 : -1;
    const auto last = std::find_if(presses_.rbegin(), presses_.rend(), [&](const PressSpan& span) {
        return span.control == control && span.turn != 0;
    });
    if (last != presses_.rend() && last->turn == turn && time <= last->to + kPauseWithinTurn)
        last->to = time + 1;
    else
        addSpan({control, time, time + 1, turn});
}

void Analysis::conclude() {
    deadlines_.conclude(processor_->time());
}

void Analysis::inherit(const Analysis& earlier) {
    for (const Probe& probe : earlier.probes_)
        addProbe(probe.expression);
    setStarvedCondition(earlier.deadlines_.starvedCondition());
    converterRate_ = earlier.converterRate_;
    lastSampleRate_ = earlier.lastSampleRate_;
    if (const auto rate = earlier.sampleRate_.valueBefore(processor_->time() + 1)) {
        sampleRate_.add(processor_->time(), *rate);
        lastSampleRate_ = *rate != 0 ? *rate : lastSampleRate_;
        clipping_.setSampleRate(*rate);
    }
}

std::shared_ptr<const Analysis> Analysis::mark() const {
    const std::shared_ptr<Analysis> copy(new Analysis(*this));
    copy->frames_ = std::deque<BusFrame>(); // They are many, and their count says enough.
    return copy;
}

void Analysis::returnTo(const Analysis& mark) {
    std::vector<Probe> probes = std::exchange(probes_, {});
    std::deque<BusFrame> frames = std::exchange(frames_, {});
    frames.resize(frames.size() -
                  std::min<uint64_t>(frames.size(), bus_.frames - mark.bus_.frames));
    std::optional<Expression> condition = deadlines_.starvedCondition();

    *this = mark;

    frames_ = std::move(frames);
    for (Probe& probe : probes) {
        const auto marked =
            std::find_if(mark.probes_.begin(), mark.probes_.end(), [&](const Probe& other) {
                return other.since == probe.since &&
                       other.expression.text() == probe.expression.text();
            });
        if (marked != mark.probes_.end())
            probe.values = marked->values;
        else
            probe.values = Series(kProbeBits);
    }
    probes_ = std::move(probes);
    if (starvedCondition() != (condition ? condition->text() : std::string()))
        setStarvedCondition(std::move(condition));
}

void Analysis::addProbe(Expression expression) {
    for (const Probe& probe : probes_) {
        if (probe.expression.text() == expression.text())
            return;
    }
    if (probes_.size() == kMostProbes)
        throw InputError("there is no room to probe '{}'; use at most {} probes", expression.text(),
                         kMostProbes);
    probes_.push_back({std::move(expression), Series(kProbeBits), processor_->time()});
    readProbes(processor_->time());
}

void Analysis::removeProbe(std::string_view text) {
    std::erase_if(probes_, [text](const Probe& probe) { return probe.expression.text() == text; });
}

std::vector<std::string> Analysis::probes() const {
    std::vector<std::string> texts;
    texts.reserve(probes_.size());
    for (const Probe& probe : probes_)
        texts.push_back(probe.expression.text());
    return texts;
}

void Analysis::setStarvedCondition(std::optional<Expression> condition) {
    deadlines_.setStarvedCondition(std::move(condition));
}

std::string Analysis::starvedCondition() const {
    return deadlines_.starvedCondition() ? deadlines_.starvedCondition()->text() : std::string();
}

AudioTotals Analysis::audio() const {
    FifoTotals fifo = fifo_;
    if (deadlines_.met() != 0)
        fifo.meanLevel = static_cast<double>(fifoLevelSum_) / static_cast<double>(deadlines_.met());
    return {lastSampleRate_,
            deadlines_.met(),
            deadlines_.silent(),
            log_.lossTotals(),
            log_.minSlack(),
            clipping_.totals(),
            fifo};
}

PerLoss<uint64_t> Analysis::lossesSince(Time time) const {
    // Several columns, so that the summaries are fine enough at the range's start.
    const Time step = (std::max(processor_->time(), time) - time) / 4 + 1;
    const std::array edges{time, time + step, time + 2 * step, time + 3 * step, time + 4 * step};
    PerLoss<uint64_t> losses;
    for (const Loss kind : kLosses) {
        for (const uint32_t count : log_.lossCounts(kind, edges))
            losses[kind] += count;
    }
    return losses;
}

double Analysis::recentLoad() const {
    return loadBetween(recentCounters_.front(), processor_->counters());
}

double Analysis::cpuHertzAt(Time time) const {
    // A change is seen at the next tick.
    if (processor_->time() - std::min(time, processor_->time()) <= kTickPeriod &&
        !processor_->frequency().stopped())
        return processor_->frequency().hertz();
    return cpuHertz_.valueBefore(time + kTickPeriod).value_or(cpuHertz_.latest());
}

double Analysis::sampleRateAt(Time time) const {
    const double rate = sampleRate_.valueBefore(time + 1).value_or(0);
    return rate > 0 ? rate : lastSampleRate_;
}

Actor Analysis::runningActor() const {
    const InterruptSource source = cpu_.running();
    return source == CpuActivity::kMainCode ? Actor::task(tasks_.running())
                                            : Actor::handler(source);
}

Time Analysis::detailFrom() const {
    return std::max(
        {cpu_.detailFrom(), log_.slack().pointsFrom(), left_.pointsFrom(), right().pointsFrom()});
}

TraceView Analysis::view(const TraceQuery& query) const {
    return view(evenEdges(query.from, query.to, std::max<size_t>(query.columns, 1)));
}

TraceView Analysis::view(Edges edges) const {
    TraceView view;
    view.query = {edges.front(), edges.back(), edges.size() - 1};
    view.now = processor_->time();
    view.detailFrom = detailFrom();
    const Time end = std::max<Time>(edges.back(), 1);
    view.cpuHertz = cpuHertz_.valueBefore(end).value_or(cpuHertz_.latest());
    view.sampleRate = sampleRate_.valueBefore(end).value_or(0);

    const Series& slack = log_.slack();
    const std::vector<Extent> hertz = heldExtents(cpuHertz_, edges, view.now);
    for (const Series::Column& column : slack.columns(edges)) {
        const Extent cycles = extentOf(column);
        const Extent& clock = hertz[view.slackCycles.size()];
        const float rate = clock.present ? clock.mean : static_cast<float>(view.cpuHertz);
        view.slackCycles.push_back(cycles);
        view.slackSeconds.push_back(
            {cycles.present, cycles.min / rate, cycles.max / rate, cycles.mean / rate});
    }

    view.left = heldExtents(left_, edges, view.now);
    view.right = heldExtents(right(), edges, view.now);
    view.clipped = clipping_.counts(edges);
    view.fifoCapacity = fifo_.capacity;
    view.fifoLevel = heldExtents(fifoLevel_, edges, view.now);
    for (const Probe& probe : probes_)
        view.probes.push_back(
            {probe.expression.text(), heldExtents(probe.values, edges, view.now)});
    cpu_.viewLoad(edges, view);
    for (const Loss kind : kLosses)
        view.losses[kind] = log_.lossCounts(kind, edges);
    for (const PressSpan& press : presses_) {
        if (press.from < edges.back() && std::min(press.to, view.now) >= edges.front())
            view.presses.push_back(
                {press.control, press.from, std::min(press.to, view.now), press.turn});
    }
    view.bus = bus_.name;
    view.frames = framesIn(edges);

    const size_t first = slack.pointAt(edges.front());
    const size_t last = slack.pointAt(edges.back());
    view.exact = edges.front() >= view.detailFrom && last - first <= view.query.columns &&
                 cpu_.viewSpans(edges, view);
    for (size_t point = first; view.exact && point < last; ++point) {
        const Time deadline = slack.timeOfPoint(point);
        const float cycles = slack.valueOfPoint(point);
        const float rate = cpuHertz_.valueBefore(deadline + 1).value_or(cpuHertz_.latest());
        view.samples.push_back({deadline, cycles, cycles / rate});
    }
    return view;
}

std::vector<Time> Analysis::finestEdges(Time from, Time to, size_t most) const {
    const Series& slack = log_.slack();
    const Time detail = detailFrom();
    const Time width = std::max(cpu_.bucketWidthAt(from), slack.bucketWidthAt(from));
    std::vector<Time> edges{from};
    size_t point = slack.pointAt(from + 1);
    while (edges.size() <= most && edges.back() < to) {
        const Time last = edges.back();
        Time next = (last / width + 1) * width;
        if (last >= detail) {
            // Columns of very different widths would be read from the same summaries.
            if (from < detail)
                break;
            while (point < slack.pointCount() && slack.timeOfPoint(point) <= last)
                ++point;
            next = last + Series::kFinestBucket;
            if (point < slack.pointCount())
                next = std::min(next, slack.timeOfPoint(point));
        }
        edges.push_back(std::min(next, to));
    }
    return edges;
}

} // namespace tonebench
