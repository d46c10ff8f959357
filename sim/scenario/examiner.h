#pragma once

#include "sim/runner/simulation.h"
#include "sim/scenario/scenario.h"
#include "sim/scenario/verdict.h"

namespace tonebench {

/// Holds a run against a scenario's expectations. Attach it before the run starts.
class Examiner final : public Attachment {
public:
    /// Also sets the scenario's probes and its condition, unless the run has one from its options.
    /// With `acceptPictures`, PNG files are written rather than compared. Throws InputError.
    Examiner(Simulation& simulation, Scenario scenario, bool acceptPictures = false);
    ~Examiner() override;

    /// In the file's order. One that has not been checked, so far, does not hold.
    std::vector<Verdict> verdicts() const;
    /// Their sum, with remarks on checks that held for want of anything to measure.
    Outcome outcome() const;

    Monitor* monitor() override;
    Time nextVisit() const override;
    void visit() override;
    void afterJump() override;
    void finish() override;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

} // namespace tonebench
