#pragma once

#include "sim/kernel/processor.h"
#include "sim/kernel/saved_state.h"

#include <algorithm>

namespace tonebench {

class Event;

/// The current time and the queue of pending events.
class Scheduler {
public:
    explicit Scheduler(SavedState& savedState);

    void attach(Processor& processor) { processor_ = &processor; }
    SavedState& savedState() const { return savedState_; }

    /// Inside an event, the time it was due; elsewhere, the processor's.
    Time now() const {
        ++timeReadings_;
        return dispatching_ || processor_ == nullptr ? reached_
                                                     : std::max(reached_, processor_->time());
    }
    /// Counts calls of now(). A polling loop that causes one depends on time, and is never skipped.
    uint64_t timeReadings() const { return timeReadings_; }

    Time nextDue() const { return nextDue_; }
    /// Fires what is due up to `time`: by time, and at equal times in order of construction.
    void advanceTo(Time time) {
        if (nextDue_ <= time)
            fireUntil(time);
        reached_ = std::max(reached_, time);
    }

private:
    friend class Event;
    void fireUntil(Time time);
    void reschedule(Event& event, Time due);
    void enqueue(Event& event);
    void refreshNextDue();

    SavedState& savedState_;
    Processor* processor_ = nullptr;
    std::vector<Event*> events_;
    std::vector<Event*> queue_; ///< Soonest last.
    Time reached_ = 0;
    Time nextDue_ = kNever;
    bool dispatching_ = false;
    mutable uint64_t timeReadings_ = 0;
};

/// Something that a device does at a time. Its only state is when it is due.
class Event {
public:
    Event(Scheduler& scheduler, const std::string& name, std::function<void()> action);
    Event(const Event&) = delete;
    Event& operator=(const Event&) = delete;

    /// Replaces any earlier schedule. A time in the past means now.
    void scheduleAt(Time due) { scheduler_.reschedule(*this, due); }
    void scheduleIn(Time delay) { scheduleAt(scheduler_.now() + delay); }
    void cancel() { scheduleAt(kNever); }
    bool pending() const { return due_ != kNever; }
    Time due() const { return due_; }

private:
    friend class Scheduler;
    Scheduler& scheduler_;
    std::function<void()> action_;
    size_t order_;
    Time due_ = kNever;
};

} // namespace tonebench
