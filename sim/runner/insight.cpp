#include "sim/runner/insight.h"

#include "sim/profile/clock_watch.h"
#include "sim/profile/estimator.h"
#include "sim/profile/task_table.h"
#include "sim/runner/cause_finder.h"
#include "sim/runner/replay.h"
#include "sim/runner/simulation.h"

#include <stdexcept>

namespace tonebench {
namespace {

/// There is one visit in each, at a place that no periodic interrupt can follow.
constexpr Time kVisitPeriod = 2 * kMillisecond;

Time visitAfter(Time time) {
    for (Time period = time / kVisitPeriod;; ++period) {
        uint64_t bits = (period + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ bits >> 31) * 0xBF58476D1CE4E5B9;
        if (const Time visit = period * kVisitPeriod + (bits >> 16) % kVisitPeriod; visit > time)
            return visit;
    }
}

} // namespace

class Insight::Parts {
public:
    explicit Parts(Simulation& owner)
        : simulation(owner), image(*owner.firmware().image), processor(owner.system().processor()),
          port(processor.profilePort()), causes(owner), clockWatch(owner.system().bus()),
          estimator(image, processor),
          rtos_(std::make_shared<Rtos>(image, processor, owner.system().bus().byteOrder())) {
        followTrace();
        startProfile(owner.options().profile);
    }
    ~Parts() { stopProfiler(); }

    Analysis& analysis() const { return simulation.analysis(); }

    /// After a jump, which may have replaced the trace.
    void followTrace() {
        const bool isNew = std::exchange(followed_, &analysis()) != &analysis();
        if (isNew)
            analysis().findTasksWith(rtos_);
        causes.returnTo(isNew ? std::nullopt : std::optional(simulation.now()));
        nextVisit = visitAfter(simulation.now());
    }

    void stopProfiler() {
        if (profiler)
            port->setSink(nullptr);
    }

    void startProfile(bool exact) {
        stopProfiler();
        profiler.reset();
        wholeRun.reset();
        if (exact && port != nullptr) {
            profiler.emplace(image, [this] { return analysis().tasks().running(); });
            port->setSink(&*profiler);
        }
        estimator.restart();
        profileFrom = lookedAt = simulation.now();
    }

    void look() {
        lookedAt = simulation.now();
        if (!profiler)
            estimator.look(analysis(), nextVisit);
    }

    Simulation& simulation;
    const Image& image;
    Processor& processor;
    ProfilePort* port;
    CauseFinder causes;
    ClockWatch clockWatch;
    Time nextVisit = 0;

    std::optional<Profiler> profiler;
    std::optional<Profile> wholeRun; ///< Replayed at the end, where a rewind cut the profile short.
    Estimator estimator;
    Time profileFrom = 0;
    Time lookedAt = 0;

private:
    std::shared_ptr<Rtos> rtos_;
    const Analysis* followed_ = nullptr;
};

Insight& Insight::of(const Simulation& simulation) {
    auto* insight = simulation.attached<Insight>();
    if (insight == nullptr)
        throw std::logic_error("a replica has no insight");
    return *insight;
}

Insight::Insight(Simulation& simulation) : parts_(std::make_unique<Parts>(simulation)) {}

Insight::~Insight() = default;

std::vector<LossGroup> Insight::causes() {
    return parts_->causes.groups(true);
}

std::vector<LossGroup> Insight::causesSoFar() {
    return parts_->causes.groups(false);
}

Insight::Job<Diagnosis> Insight::explain(LossEvent loss) {
    return parts_->causes.explain(loss);
}

void Insight::setProfiling(bool exact) {
    if (exact != profiling())
        parts_->startProfile(exact);
}

bool Insight::profiling() const {
    return parts_->profiler.has_value();
}

Profile Insight::profile() const {
    if (parts_->wholeRun)
        return *parts_->wholeRun;
    const ActorNames names = actorNamesOf(parts_->simulation);
    if (profiling())
        parts_->port->setSink(&*parts_->profiler);
    Profile profile =
        (profiling() ? parts_->profiler->tree() : parts_->estimator.tree()).summarize(names);
    profile.exact = profiling();
    profile.from = parts_->profileFrom;
    profile.to = profiling() ? parts_->simulation.now() : parts_->lookedAt;
    return profile;
}

Insight::Job<Profile> Insight::profile(Time from, Time to) const {
    return [replay = replayOf(parts_->simulation, from, to)](const std::atomic<bool>* cancelled) {
        return replay(cancelled).profile;
    };
}

TaskTable Insight::tasks() const {
    return taskTableOf(parts_->analysis(), parts_->processor, parts_->image,
                       profiling() ? &*parts_->profiler : nullptr);
}

std::vector<TaskSpan> Insight::taskSpans(Time from, Time to, size_t most) const {
    const auto switches = parts_->analysis().tasks().switches(from, to, std::max(most, most + 1));
    std::vector<TaskSpan> spans;
    for (size_t index = 0; index < std::min(switches.size(), most); ++index) {
        const Time end = index + 1 < switches.size() ? switches[index + 1].time
                                                     : std::min(to, parts_->simulation.now());
        if (const Time start = std::max(switches[index].time, from); start < end)
            spans.push_back({switches[index].task, start, end});
    }
    return spans;
}

Energy Insight::energy() const {
    const CpuActivity::Rest rest = parts_->analysis().cpu().rest(parts_->simulation.status().time);
    return {rest.awake - rest.idle, rest.idle, rest.asleep, rest.wakeUps,
            parts_->clockWatch.clocks(parts_->port)};
}

Time Insight::nextVisit() const {
    return parts_->nextVisit;
}

void Insight::visit() {
    parts_->look();

    parts_->clockWatch.look();
    parts_->causes.update();
    parts_->nextVisit = visitAfter(parts_->simulation.now());
}

void Insight::beforeJump() {
    parts_->stopProfiler();
}

void Insight::afterJump() {
    parts_->followTrace();
    parts_->startProfile(profiling());
}

void Insight::finish() {
    parts_->look();
    const Simulation& simulation = parts_->simulation;
    if (simulation.options().profile && profiling() && parts_->profileFrom != 0 &&
        simulation.earliestRewind() == 0)
        parts_->wholeRun = profile(0, simulation.now())(nullptr);
}

} // namespace tonebench
