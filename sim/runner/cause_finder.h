#pragma once

#include "sim/profile/loss_groups.h"
#include "sim/runner/insight.h"

#include <deque>

namespace tonebench {

/// The part of Insight that sorts a run's losses by cause, and replays an example of each.
class CauseFinder {
public:
    explicit CauseFinder(const Simulation& simulation);
    ~CauseFinder();

    /// Call it every few milliseconds of the run.
    void update();
    /// Forgets what came after a time, or without one everything.
    void returnTo(std::optional<Time> time);

    /// See Insight::causes(), or if it must not wait, Insight::causesSoFar().
    std::vector<LossGroup> groups(bool wait);
    Insight::Job<Diagnosis> explain(LossEvent loss) const;

private:
    class Example;

    Diagnosis describe(const Finding& finding) const;
    Insight::Job<Diagnosis> diagnose(const Finding& finding) const;
    Example& exampleOf(const Finding& finding);
    bool isNeeded(const Example& example) const;
    void dropExamples();

    const Simulation& simulation_;
    ClockCheck clockCheck_;
    LossGroups groups_;
    std::deque<std::pair<Time, LossGroups>> marks_; ///< As they stood, for going back.
    std::vector<std::unique_ptr<Example>> examples_;
};

} // namespace tonebench
