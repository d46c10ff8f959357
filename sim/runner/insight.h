#pragma once

#include "sim/profile/results.h"
#include "sim/runner/attachment.h"

#include <atomic>
#include <functional>
#include <memory>

namespace tonebench {

class Simulation;

/// Explains a run: why samples were lost, where the cycles went, and what each task did.
///
/// Every simulation but a replica has one. Call it on the simulation's thread, between runs or in
/// a visit. Unless noted, a call takes a few milliseconds at most.
class Insight final : public Attachment {
public:
    /// Slow work on a replica, for any thread. It may outlive the simulation, and gives what it has
    /// so far once the flag, which may be null, is set.
    template <typename Result>
    using Job = std::function<Result(const std::atomic<bool>* cancelled)>;

    static Insight& of(const Simulation& simulation);

    explicit Insight(Simulation& simulation);
    ~Insight() override;

    // Why was it late?

    /// The firmware's losses by cause, commonest first. Waits for a short replay of each cause.
    std::vector<LossGroup> causes();
    /// Never waits: an example has no function or profile until its replay has ended.
    std::vector<LossGroup> causesSoFar();
    /// For a loss as Simulation::nextLoss() gives it.
    Job<Diagnosis> explain(LossEvent loss);

    // Where do the cycles go?

    /// Counts every instruction from now on, at a cost in speed. RunOptions::profile sets it.
    void setProfiling(bool exact);
    bool profiling() const;
    /// Exact since profiling was switched on, or else estimated. A rewind starts it anew.
    Profile profile() const;
    /// Exact, by replay, for as much of the stretch as Simulation::rewind() could reach.
    Job<Profile> profile(Time from, Time to) const;

    TaskTable tasks() const;
    /// In order. Empty without an RTOS. Where there are more than `most`, only the first ones.
    std::vector<TaskSpan> taskSpans(Time from, Time to, size_t most) const;
    Energy energy() const;

    Time nextVisit() const override;
    void visit() override;
    void beforeJump() override;
    void afterJump() override;
    void finish() override;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

} // namespace tonebench
