#include "sim/kernel/scheduler.h"

#include <tuple>

namespace tonebench {

Scheduler::Scheduler(SavedState& savedState) : savedState_(savedState) {
    savedState.add("time", bytesOf(reached_));
    savedState.afterRestore([this] {
        queue_.clear();
        for (Event* event : events_)
            if (event->pending())
                enqueue(*event);
        refreshNextDue();
    });
}

void Scheduler::fireUntil(Time time) {
    dispatching_ = true;
    while (!queue_.empty() && nextDue_ <= time) {
        Event& event = *queue_.back();
        queue_.pop_back();
        refreshNextDue();
        reached_ = std::max(reached_, event.due_);
        event.due_ = kNever;
        event.action_();
    }
    dispatching_ = false;
}

void Scheduler::reschedule(Event& event, Time due) {
    if (due == event.due_)
        return;
    if (due < nextDue_ && processor_ != nullptr && !dispatching_)
        processor_->yield();
    if (event.pending())
        std::erase(queue_, &event);
    event.due_ = due;
    if (event.pending())
        enqueue(event);
    refreshNextDue();
}

void Scheduler::enqueue(Event& event) {
    size_t place = queue_.size();
    queue_.push_back(&event);
    for (; place > 0; --place) {
        const Event& other = *queue_[place - 1];
        if (std::tie(other.due_, other.order_) > std::tie(event.due_, event.order_))
            break;
        std::swap(queue_[place], queue_[place - 1]);
    }
}

void Scheduler::refreshNextDue() {
    nextDue_ = queue_.empty() ? kNever : queue_.back()->due_;
}

Event::Event(Scheduler& scheduler, const std::string& name, std::function<void()> action)
    : scheduler_(scheduler), action_(std::move(action)), order_(scheduler.events_.size()) {
    scheduler.events_.push_back(this);
    scheduler.savedState().add(name + " event", bytesOf(due_));
}

} // namespace tonebench
