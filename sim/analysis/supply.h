#pragma once

#include "sim/analysis/actor.h"
#include "sim/analysis/ring.h"

namespace tonebench {

/// Remembers who has been feeding the converter, and how far ahead of it.
class Supply {
public:
    struct Feeder {
        Time since;
        Actor actor;
        /// Behind DMA the actor is not known, but only when it last wrote. Else kNever.
        Time wroteAt;
    };

    void written(Time time, Actor actor) {
        if (feeders_.empty() || feeders_.back().actor != actor || feeders_.back().wroteAt != kNever)
            feeders_.push({time, actor, kNever});
    }
    void bufferedSampleTaken(Time time, Time writtenAt) {
        if (writtenAt != kNever)
            longestLead_ = std::max(longestLead_, time - std::min(time, writtenAt));
        else if (lastWrittenAt_ != kNever)
            feeders_.push({time, Actor::task(0), lastWrittenAt_});
        lastWrittenAt_ = writtenAt;
    }
    void setFifoCapacity(uint32_t samples) { fifoCapacity_ = samples; }

    Feeder feederAt(Time time) const {
        const size_t later =
            feeders_.partitionPoint([time](const Feeder& feeder) { return feeder.since <= time; });
        return later == 0 ? Feeder{0, Actor::task(0), kNever} : feeders_[later - 1];
    }
    /// 0 without a FIFO.
    uint32_t fifoCapacity() const { return fifoCapacity_; }
    /// The longest that a sample has waited in a buffer that DMA plays.
    Time longestLead() const { return longestLead_; }

private:
    Ring<Feeder> feeders_{14};
    Time lastWrittenAt_ = kNever;
    Time longestLead_ = 0;
    uint32_t fifoCapacity_ = 0;
};

} // namespace tonebench
