#pragma once

#include "sim/runner/jack.h"
#include "sim/runner/simulation.h"

#include <chrono>
#include <deque>

namespace tonebench {

/// All that a run needs to go on from a moment.
struct Checkpoint {
    Time time = 0;
    Snapshot machine;
    Snapshot::Part serial;
    std::shared_ptr<const Analysis> trace;
    Jack::Mark jack;
    uint64_t consoleBytes = 0;
    uint64_t actionsDone = 0;
    size_t inputsLogged = 0;
    size_t resetsDone = 0;
    bool scriptable = true;
};

/// Something that was done to a run from outside, between two instructions.
struct Action {
    Time time = 0;
    uint64_t instructions = 0; ///< An instruction may take no time.
    std::function<void(Simulation&)> perform;
};

/// The recent past of a run: checkpoints, and the actions from which any moment between them
/// follows. Where checkpoints lie changes no result, so the host's clock may space them.
class History {
public:
    using HostTime = std::chrono::duration<double>;

    bool empty() const { return checkpoints_.empty(); }
    /// The machine of the latest checkpoint, or an empty one.
    const Snapshot& latestMachine() const;
    /// `spent` is the host time that the run has taken so far, and `cost` what saving took.
    bool wantsCheckpoint(HostTime spent) const { return spent >= nextCheckpoint_; }
    void add(Checkpoint checkpoint, HostTime spent, HostTime cost);
    Time earliest(Time now) const;
    /// The last one that is not later, or else the first.
    std::shared_ptr<const Checkpoint> before(Time time) const;
    /// Drops the later checkpoints, and makes the later actions due again.
    void returnTo(const Checkpoint& checkpoint);

    uint64_t actionsDone() const { return done_; }
    /// Adds one that is being done now, in place of all that were still due.
    void record(Action action);
    void forgetDue() { actions_.resize(done_ - forgotten_); }
    /// Null if there is none.
    const Action* nextDue() const {
        return done_ - forgotten_ < actions_.size() ? &actions_[done_ - forgotten_] : nullptr;
    }
    void markDone() { ++done_; }
    /// One without checkpoints, in which all actions since this checkpoint are due.
    History sequelOf(const Checkpoint& checkpoint) const;

private:
    struct Kept {
        std::shared_ptr<const Checkpoint> checkpoint;
        size_t bytes;
    };

    void thin();

    std::deque<Kept> checkpoints_;
    HostTime nextCheckpoint_{};
    Time floor_ = 0;
    std::deque<Action> actions_;
    uint64_t forgotten_ = 0;
    uint64_t done_ = 0;
};

} // namespace tonebench
