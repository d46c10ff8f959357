#include "sim/runner/cause_finder.h"

#include "sim/profile/inlining.h"
#include "sim/profile/triage.h"
#include "sim/profile/wording.h"
#include "sim/runner/replay.h"
#include "sim/runner/simulation.h"

#include <future>

namespace tonebench {
namespace {

/// By then a loss has had its verdict, and its cause has mostly ended.
constexpr Time kVerdictLag = Deadlines::kLongestWait + 20 * kMillisecond;
constexpr Time kMarkPeriod = 100 * kMillisecond;
/// A longer stretch is profiled in part.
constexpr double kMostReplayedCycles = 4e6;
/// Rarer causes are told without a replay.
constexpr size_t kMostReplays = 8;

} // namespace

/// The diagnosis of one example, whose replay is made at most once.
class CauseFinder::Example {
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

CauseFinder::CauseFinder(const Simulation& simulation)
    : simulation_(simulation), clockCheck_(*simulation.firmware().image, simulation.processor(),
                                           simulation.system().bus().byteOrder()) {}

CauseFinder::~CauseFinder() = default;

void CauseFinder::returnTo(std::optional<Time> time) {
    while (!marks_.empty() && (!time || marks_.back().first > *time))
        marks_.pop_back();
    groups_ = marks_.empty() ? LossGroups() : marks_.back().second;
    std::erase_if(examples_, [this](const auto& example) { return !isNeeded(*example); });
}

void CauseFinder::update() {
    clockCheck_.noteCpuRate();
    const Time now = simulation_.now();
    if (now > kVerdictLag &&
        groups_.catchUp(simulation_.analysis(), clockCheck_, now - kVerdictLag)) {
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

std::vector<LossGroup> CauseFinder::groups(bool wait) {
    LossGroups all = groups_;
    all.catchUp(simulation_.analysis(), clockCheck_, kNever);
    std::vector<LossGroups::Group> sorted = all.groups();
    std::stable_sort(sorted.begin(), sorted.end(),
                     [](const auto& a, const auto& b) { return a.count > b.count; });
    dropExamples();
    std::vector<LossGroup> causes;
    for (const LossGroups::Group& group : sorted) {
        Example& example = exampleOf(group.example);
        const bool oneIsRunning = std::any_of(examples_.begin(), examples_.end(),
                                              [](const auto& each) { return each->running(); });
        if (causes.size() < kMostReplays && (wait || !oneIsRunning))
            example.start();
        causes.push_back({group.count, group.first, group.last, example.diagnosis(wait)});
    }
    return causes;
}

Insight::Job<Diagnosis> CauseFinder::explain(LossEvent loss) const {
    Finding finding = examineLoss(simulation_.analysis(), loss);
    clockCheck_.review(finding);
    return diagnose(finding);
}

Diagnosis CauseFinder::describe(const Finding& finding) const {
    const ActorNames names = actorNamesOf(simulation_);
    return describeFinding(finding, names(finding.feeder), names(finding.culprit));
}

Insight::Job<Diagnosis> CauseFinder::diagnose(const Finding& finding) const {
    const double longest = kMostReplayedCycles / std::max(finding.cpuHertz, 1.0) * kSecond;
    const Time length = finding.to - std::min(finding.from, finding.to);
    const Time cut = (length - static_cast<Time>(std::min<double>(longest, length))) / 2;
    // A mask's place shows only at its start, which a buffer lets lie well before the request.
    const bool masked = finding.cause == Cause::Masked;
    const Time from = finding.from + (masked ? 0 : cut);
    const Time leadIn = masked && finding.buffered ? static_cast<Time>(longest) : 0;
    return [finding, plain = describe(finding), program = simulation_.firmware().image,
            replay = replayOf(simulation_, from, from + length - 2 * cut, finding.culprit, leadIn)](
               const std::atomic<bool>* cancelled) {
        Diagnosis diagnosis = plain;
        addEvidence(diagnosis, finding, replay(cancelled));
        blameInlinedFunction(diagnosis, *program);
        return diagnosis;
    };
}

CauseFinder::Example& CauseFinder::exampleOf(const Finding& finding) {
    for (const auto& example : examples_) {
        if (example->isOf(finding))
            return *example;
    }
    return *examples_.emplace_back(
        std::make_unique<Example>(finding, describe(finding), diagnose(finding)));
}

bool CauseFinder::isNeeded(const Example& example) const {
    return example.running() ||
           std::any_of(groups_.groups().begin(), groups_.groups().end(),
                       [&](const auto& group) { return example.isOf(group.example); });
}

/// The latest ones may be of losses that have not been sorted yet.
void CauseFinder::dropExamples() {
    for (size_t index = 0; index + kMostReplays < examples_.size();) {
        if (isNeeded(*examples_[index]))
            ++index;
        else
            examples_.erase(examples_.begin() + static_cast<ptrdiff_t>(index));
    }
}

} // namespace tonebench
