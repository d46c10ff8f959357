#pragma once

#include "sim/analysis/results.h"
#include "sim/analysis/ring.h"
#include "sim/analysis/rtos.h"
#include "sim/kernel/profile_port.h"

namespace tonebench {

/// Follows the tasks of any RTOS that switches them in a handler.
///
/// A handler that returns to another stack than it came from has switched tasks, which needs no
/// symbols. The kernel's control blocks, where they can be found, add names and wake-ups.
class TaskActivity {
public:
    struct Task {
        std::optional<RtosTask> block;
        uint32_t start = 0; ///< The pc at its first turn.
        uint32_t stackTop = 0;
        uint32_t lowestStack = ~0U; ///< Of the stack pointers that interrupts have found.
        CycleStatistics period;
        CycleStatistics latency;
        CycleStatistics run;
        Cycles awakeCycles = 0;
        Cycles idleCycles = 0; ///< Of those.

        Rtos::Readiness readiness;
        uint32_t parkedAt = 0; ///< Its stack pointer, while another task runs.
        bool blocked = false;
        bool woken = false; ///< And it has not run since.
        Time wokenAt = 0;
        std::optional<Cycles> wokenInCycle;
        Cycles awakeBeforeRun = 0;
    };
    struct Switch {
        Time time;
        Time woken; ///< kNever if the task was only pre-empted.
        uint16_t task;
        bool otherBlocked; ///< The task that it replaces has nothing to do.
    };

    explicit TaskActivity(Processor& processor);
    void setRtos(std::shared_ptr<Rtos> rtos) { rtos_ = std::move(rtos); }
    const Rtos* rtos() const { return rtos_.get(); }

    void handlerEntered(Time time, const CpuCounters& counters);
    void handlerLeft(Time time, const CpuCounters& counters);

    size_t running() const { return running_; }
    /// Main code first, and up to date.
    std::vector<Task> tasks() const;
    /// Distinct for each task.
    const std::vector<std::string>& names() const { return names_; }
    /// The last one up to `from`, if any, and those that follow it before `to`.
    std::vector<Switch> switches(Time from, Time to, size_t most = SIZE_MAX) const;

private:
    void book(Task& task, const CpuCounters& counters) const;
    void noteWakeUps();
    void listSleepers();
    size_t identify(ProfilePort::Place place);
    size_t ownerOfStack(uint32_t stackPointer) const;
    size_t add(ProfilePort::Place place, std::optional<RtosTask> block);
    void switchTo(size_t next, Time time, Cycles cycle);

    const Processor* processor_;
    const ProfilePort* port_;
    std::shared_ptr<Rtos> rtos_;
    std::vector<Task> tasks_{1};
    std::vector<std::string> names_{"main"};
    std::vector<Rtos::Readiness> sleepers_; ///< Of the blocked tasks, as each handler looks.
    Ring<Switch> switches_{18};
    size_t running_ = 0;
    unsigned searches_ = 0;
    bool mainWasResumed_ = false;

    bool inHandlers_ = false;
    Time enteredAt_ = 0;
    Cycles enteredInCycle_ = 0;
    Cycles awakeBefore_ = 0; ///< These two as the running task last got the processor.
    Cycles idleBefore_ = 0;
};

} // namespace tonebench
