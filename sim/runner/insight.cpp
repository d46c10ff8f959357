#include "sim/runner/insight.h"

#include "sim/profile/clock_watch.h"
#include "sim/profile/inlining.h"
#include "sim/profile/loss_groups.h"
#include "sim/profile/task_table.h"
#include "sim/profile/triage.h"
#include "sim/runner/replay.h"
#include "sim/runner/simulation.h"

#include <future>
#include <stdexcept>

namespace tonebench {
namespace {

/// There is one visit in each, at a place that no periodic interrupt can follow.
constexpr Time kVisitPeriod = 2 * kMillisecond;
/// By then a loss has had its verdict, and its cause has mostly ended.
constexpr Time kLag = Deadlines::kLongestWait + 20 * kMillisecond;
constexpr Time kMarkPeriod = 100 * kMillisecond;
/// A longer stretch is profiled in part.
constexpr double kMostReplayedCycles = 4e6;
/// Rarer causes are told without a replay.
constexpr size_t kMostReplays = 8;

Time visitAfter(Time time) {
    for (Time period = time / kVisitPeriod;; ++period) {
        uint64_t bits = (period + 1) * 0x9E3779B97F4A7C15;
        bits = (bits ^ bits >> 31) * 0xBF58476D1CE4E5B9;
        if (const Time visit = period * kVisitPeriod + (bits >> 16) % kVisitPeriod; visit > time)
            return visit;
    }
}

/// The diagnosis of one example, whose replay is made at most once.
class Example {
public:
    Example(Finding finding, Diagnosis plain, Insight::Job<Diagnosis> job)
        : finding_(std::move(finding)), diagnosis_(std::move(plain)), job_(std::move(job)) {}
    Example(const Example&) = delete;
    Example& operator=(const Example&) = delete;
    ~Example() { cancelled_ = true; }

    bool isOf(const Finding& other) const {
        return finding_.sameCauseAs(other) && finding_.loss.time == other.loss.time &&
               finding_.from == other.from && finding_.to == other.to;
    }
    void start() {
        if (job_)
            replay_ = std::async(std::launch::async, std::exchange(job_, nullptr), &cancelled_);
    }
    bool running() const {
        return replay_.valid() &&
               replay_.wait_for(std::chrono::seconds(0)) != std::future_status::ready;
    }
    const Diagnosis& diagnosis(bool wait) {
        if (replay_.valid() && (wait || !running()))
            diagnosis_ = replay_.get();
        return diagnosis_;
    }

private:
    Finding finding_;
    Diagnosis diagnosis_;
    Insight::Job<Diagnosis> job_;
    std::atomic<bool> cancelled_ = false;
    std::future<Diagnosis> replay_;
};

} // namespace

class Insight::Parts {
public:
    explicit Parts(Simulation& owner)
        : simulation(owner), image(*owner.firmware().image), processor(owner.system().processor()),
          port(processor.profilePort()),
          clockCheck(image, processor, owner.system().bus().byteOrder()),
          clockWatch(owner.system().bus()), estimate(image),
          rtos_(std::make_shared<Rtos>(image, processor, owner.system().bus().byteOrder())) {
        followTrace();
        startProfile(owner.options().profile);
    }
    ~Parts() { stopProfiler(); }

    Analysis& analysis() const { return simulation.analysis(); }

    /// Takes the groups back to where the trace now stands.
    void followTrace() {
        if (followed_ != &analysis()) {
            followed_ = &analysis();
            analysis().findTasksWith(rtos_);
            marks_.clear();
        }
        while (!marks_.empty() && marks_.back().first > simulation.now())
            marks_.pop_back();
        groups_ = marks_.empty() ? LossGroups() : marks_.back().second;
        std::erase_if(examples_, [this](const auto& example) { return !isNeeded(*example); });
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
        estimate.clearCounts();
        profileFrom = lookedAt = simulation.now();
        lookedInCycle_ = processor.counters().cycles;
    }

    /// Books the time since the last look to what the processor is doing now.
    void look() {
        const Cycles cycles = processor.counters().cycles - lookedInCycle_;
        lookedInCycle_ += cycles;
        lookedAt = simulation.now();
        if (profiler || port == nullptr)
            return;
        if (port->asleep())
            return estimate.addOutside(cycles, 0);
        const std::span<const InterruptSource> handlers = port->handlers();
        const Actor actor = handlers.empty() ? Actor::task(analysis().tasks().running())
                                             : Actor::handler(handlers.back());
        CallTree::Cell& cell = estimate.cell(estimate.root(actor), processor.pc());
        cell.cycles += cycles;
        cell.idle += port->idling() ? cycles : 0;
    }

    void sortLosses() {
        const Time now = simulation.now();
        if (now > kLag && groups_.catchUp(analysis(), clockCheck, now - kLag)) {
            // Each holds on to a snapshot, and so can be replayed long after it left the history.
            for (const LossGroups::Group& group : groups_.groups())
                exampleOf(group.example);
            dropExamples();
        }
        if (marks_.empty() || now >= marks_.back().first + kMarkPeriod)
            marks_.emplace_back(now, groups_);
        if (marks_.front().first + 2 * Simulation::kRewindSpan < now)
            marks_.pop_front();
    }

    std::vector<LossGroup> causes(bool wait) {
        LossGroups all = groups_;
        all.catchUp(analysis(), clockCheck, kNever);
        std::vector<LossGroups::Group> groups = all.groups();
        std::stable_sort(groups.begin(), groups.end(),
                         [](const auto& a, const auto& b) { return a.count > b.count; });
        dropExamples();
        std::vector<LossGroup> causes;
        for (const LossGroups::Group& group : groups) {
            Example& example = exampleOf(group.example);
            const bool oneIsRunning = std::any_of(examples_.begin(), examples_.end(),
                                                  [](const auto& each) { return each->running(); });
            if (causes.size() < kMostReplays && (wait || !oneIsRunning))
                example.start();
            causes.push_back({group.count, group.first, group.last, example.diagnosis(wait)});
        }
        return causes;
    }

    Diagnosis describe(const Finding& finding) const {
        const ActorNames names = actorNamesOf(simulation);
        return describeFinding(finding, names(finding.feeder), names(finding.culprit));
    }

    Job<Diagnosis> diagnose(const Finding& finding) const {
        const double longest = kMostReplayedCycles / std::max(finding.cpuHertz, 1.0) * kSecond;
        const Time length = finding.to - std::min(finding.from, finding.to);
        const Time cut = (length - static_cast<Time>(std::min<double>(longest, length))) / 2;
        // A mask's place shows only at its start, which a buffer lets lie well before the request.
        const bool masked = finding.cause == Cause::Masked;
        const Time from = finding.from + (masked ? 0 : cut);
        const Time leadIn = masked && finding.buffered ? static_cast<Time>(longest) : 0;
        return [finding, plain = describe(finding), program = simulation.firmware().image,
                replay = replayOf(simulation, from, from + length - 2 * cut, finding.culprit,
                                  leadIn)](const std::atomic<bool>* cancelled) {
            Diagnosis diagnosis = plain;
            addEvidence(diagnosis, finding, replay(cancelled));
            blameInlinedFunction(diagnosis, *program);
            return diagnosis;
        };
    }

    Simulation& simulation;
    const Image& image;
    Processor& processor;
    ProfilePort* port;
    ClockCheck clockCheck;
    ClockWatch clockWatch;
    Time nextVisit = 0;

    std::optional<Profiler> profiler;
    std::optional<Profile> wholeRun; ///< Replayed at the end, where a rewind cut the profile short.
    CallTree estimate;
    Time profileFrom = 0;
    Time lookedAt = 0;

private:
    Example& exampleOf(const Finding& finding) {
        for (const auto& example : examples_) {
            if (example->isOf(finding))
                return *example;
        }
        return *examples_.emplace_back(
            std::make_unique<Example>(finding, describe(finding), diagnose(finding)));
    }

    bool isNeeded(const Example& example) const {
        return example.running() ||
               std::any_of(groups_.groups().begin(), groups_.groups().end(),
                           [&](const auto& group) { return example.isOf(group.example); });
    }

    /// The latest ones may be of losses that have not been sorted yet.
    void dropExamples() {
        for (size_t index = 0; index + kMostReplays < examples_.size();) {
            if (isNeeded(*examples_[index]))
                ++index;
            else
                examples_.erase(examples_.begin() + static_cast<ptrdiff_t>(index));
        }
    }

    std::shared_ptr<Rtos> rtos_;
    const Analysis* followed_ = nullptr;
    Cycles lookedInCycle_ = 0;
    LossGroups groups_;
    std::deque<std::pair<Time, LossGroups>> marks_;
    std::vector<std::unique_ptr<Example>> examples_;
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
    return parts_->causes(true);
}

std::vector<LossGroup> Insight::causesSoFar() {
    return parts_->causes(false);
}

Insight::Job<Diagnosis> Insight::explain(LossEvent loss) {
    Finding finding = examineLoss(parts_->analysis(), loss);
    parts_->clockCheck.review(finding);
    return parts_->diagnose(finding);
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
    Profile profile = (profiling() ? parts_->profiler->tree() : parts_->estimate).summarize(names);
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
    parts_->clockCheck.noteCpuRate();
    parts_->clockWatch.look();
    parts_->sortLosses();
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
