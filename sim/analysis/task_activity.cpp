#include "sim/analysis/task_activity.h"

#include <fmt/core.h>

#include <utility>

namespace tonebench {
namespace {

constexpr size_t kMostTasks = 64;
/// Each costs a millisecond or so, where there are no symbols.
constexpr unsigned kMostSearches = 256;
/// How far a stack is taken to reach beyond what has been seen of it, if no kernel says.
constexpr uint32_t kStackMargin = 64;

bool hasOverflowed(const TaskActivity::Task& task, uint32_t stackPointer) {
    constexpr uint32_t kFurthestOverflow = 1024;
    return task.block && task.block->stackBottom - stackPointer < kFurthestOverflow;
}

Cycles awakeCycles(const CpuCounters& counters) {
    return counters.cycles - counters.sleepCycles;
}

} // namespace

TaskActivity::TaskActivity(Processor& processor)
    : processor_(&processor), port_(processor.profilePort()),
      inHandlers_(port_ != nullptr && !port_->handlers().empty()),
      awakeBefore_(awakeCycles(processor.counters())),
      idleBefore_(processor.counters().idleCycles) {}

void TaskActivity::book(Task& task, const CpuCounters& counters) const {
    task.awakeCycles += awakeCycles(counters) - awakeBefore_;
    task.idleCycles += counters.idleCycles - idleBefore_;
}

void TaskActivity::handlerEntered(Time time, const CpuCounters& counters) {
    const uint32_t stackPointer = port_ != nullptr ? port_->threadPlace().stackPointer : 0;
    if (stackPointer == 0)
        return;
    // After a reset, or a switch outside handlers.
    if (const Task& task = tasks_[running_];
        task.block &&
        (stackPointer < task.block->stackBottom || stackPointer > task.stackTop + kStackMargin)) {
        if (const size_t owner = ownerOfStack(stackPointer);
            owner != running_ && !hasOverflowed(task, stackPointer))
            switchTo(owner, time, counters.cycles);
    }
    Task& task = tasks_[running_];
    if (!std::exchange(inHandlers_, true))
        book(task, counters);
    task.parkedAt = stackPointer;
    task.lowestStack = std::min(task.lowestStack, stackPointer);
    task.stackTop = std::max(task.stackTop, stackPointer);
    enteredAt_ = time;
    enteredInCycle_ = counters.cycles;
}

void TaskActivity::handlerLeft(Time time, const CpuCounters& counters) {
    const ProfilePort::Place place = port_ != nullptr ? port_->threadPlace() : ProfilePort::Place{};
    if (place.stackPointer == 0)
        return;
    inHandlers_ = false;
    awakeBefore_ = awakeCycles(counters);
    idleBefore_ = counters.idleCycles;
    for (const Rtos::Readiness& sleeper : sleepers_) {
        if (sleeper.ready()) {
            noteWakeUps();
            break;
        }
    }
    const uint32_t parkedAt = tasks_[running_].parkedAt;
    if (place.stackPointer == parkedAt || parkedAt == 0)
        return;
    if (const size_t next = identify(place); next != running_)
        switchTo(next, time, counters.cycles);
}

[[gnu::noinline]] void TaskActivity::noteWakeUps() {
    for (Task& task : tasks_) {
        if (!task.blocked || !task.readiness.known() || !task.readiness.ready())
            continue;
        task.blocked = false;
        task.woken = true;
        task.wokenAt = enteredAt_;
        if (task.wokenInCycle)
            task.period.add(enteredInCycle_ - *task.wokenInCycle);
        task.wokenInCycle = enteredInCycle_;
    }
    listSleepers();
}

void TaskActivity::listSleepers() {
    sleepers_.clear();
    for (const Task& task : tasks_)
        if (task.blocked && task.readiness.known())
            sleepers_.push_back(task.readiness);
}

size_t TaskActivity::identify(ProfilePort::Place place) {
    const auto parked = std::find_if(tasks_.rbegin(), tasks_.rend(), [place](const Task& task) {
        return task.parkedAt == place.stackPointer;
    });
    const bool wasParked = parked != tasks_.rend();
    const size_t index = wasParked ? tasks_.rend() - parked - 1 : 0;
    // A kernel may turn the code that started it into its idle task.
    if (wasParked && (index != 0 || std::exchange(mainWasResumed_, true)))
        return index;

    std::optional<RtosTask> block;
    if (rtos_ && searches_++ < kMostSearches)
        block = rtos_->resumedAt(place.stackPointer);
    if (block) {
        for (size_t known = 1; known < tasks_.size(); ++known) {
            const std::optional<RtosTask>& other = tasks_[known].block;
            if (other && other->controlBlock == block->controlBlock && other->name == block->name)
                return known;
        }
        return add(place, block);
    }
    const size_t owner = ownerOfStack(place.stackPointer);
    const Task& main = tasks_.front();
    const bool isMain = place.stackPointer + kStackMargin >= main.lowestStack &&
                        place.stackPointer <= main.stackTop + kStackMargin;
    return wasParked || owner != 0 || isMain ? owner : add(place, std::nullopt);
}

size_t TaskActivity::ownerOfStack(uint32_t stackPointer) const {
    for (size_t index = tasks_.size(); --index > 0;) {
        const Task& task = tasks_[index];
        if (task.block ? stackPointer >= task.block->stackBottom &&
                             stackPointer <= task.stackTop + kStackMargin
                       : stackPointer >= task.lowestStack && stackPointer <= task.stackTop)
            return index;
    }
    return 0;
}

size_t TaskActivity::add(ProfilePort::Place place, std::optional<RtosTask> block) {
    if (tasks_.size() == kMostTasks)
        return 0;
    const std::string stem = block && !block->name.empty()
                                 ? block->name
                                 : fmt::format("stack {:#010x}", place.stackPointer);
    std::string name = stem;
    for (unsigned copy = 2; std::count(names_.begin(), names_.end(), name) != 0; ++copy)
        name = fmt::format("{} #{}", stem, copy);
    names_.push_back(name);

    Task& task = tasks_.emplace_back();
    // Only a task that goes on from where main code stopped was not seen to start.
    task.start = place.stackPointer == tasks_.front().parkedAt ? 0 : place.pc;
    task.stackTop = task.lowestStack = place.stackPointer;
    if (block)
        task.readiness = rtos_->readinessOf(*block);
    task.block = std::move(block);
    return tasks_.size() - 1;
}

void TaskActivity::switchTo(size_t next, Time time, Cycles cycle) {
    // Without a control block, each turn counts as a run.
    Task& left = tasks_[running_];
    left.blocked = !left.readiness.known() || !left.readiness.ready();
    if (left.blocked && running_ != 0)
        left.run.add(left.awakeCycles - std::exchange(left.awakeBeforeRun, left.awakeCycles));

    Task& task = tasks_[next];
    Time woken = kNever;
    if (std::exchange(task.woken, false)) {
        task.latency.add(cycle - task.wokenInCycle.value_or(cycle));
        woken = task.wokenAt;
    } else if (!task.readiness.known()) {
        if (task.wokenInCycle && next != 0)
            task.period.add(cycle - *task.wokenInCycle);
        task.wokenInCycle = cycle;
        woken = time;
    }
    task.blocked = false;
    switches_.push({time, woken, static_cast<uint16_t>(next), left.blocked});
    running_ = next;
    listSleepers();
}

std::vector<TaskActivity::Task> TaskActivity::tasks() const {
    std::vector<Task> all = tasks_;
    if (!inHandlers_)
        book(all[running_], processor_->counters());
    return all;
}

std::vector<TaskActivity::Switch> TaskActivity::switches(Time from, Time to, size_t most) const {
    std::vector<Switch> found;
    const size_t later =
        switches_.partitionPoint([from](const Switch& each) { return each.time <= from; });
    for (size_t index = later == 0 ? 0 : later - 1;
         index < switches_.size() && switches_[index].time < to && found.size() < most; ++index)
        found.push_back(switches_[index]);
    return found;
}

} // namespace tonebench
