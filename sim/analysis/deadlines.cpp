#include "sim/analysis/deadlines.h"

namespace tonebench {

void Deadlines::setStarvedCondition(std::optional<Expression> condition) {
    starved_ = std::move(condition);
    everFilled_ = false;
    starving_ = false;
}

void Deadlines::handlerEntered(InterruptSource source) {
    if (source != feeder_)
        return;
    feederAtWork_ = true;
    mayWriteAgain_ = streaming() && !hasFifo_;
}

void Deadlines::handlerLeft(InterruptSource source) {
    if (source != feeder_)
        return;
    // It had its turn and chose not to write.
    if (feederAtWork_)
        gap_.excused = true;
    feederAtWork_ = false;
    acceptUnfinished();
}

void Deadlines::sampleWritten(Time time) {
    if (unfinished_ || loneWrite_ || !missed_.empty())
        endGap(time);
    gap_ = {};
    lastWrite_ = time;
    feeder_ = cpu_->running();
    feederAtWork_ = false;
    if (starving_)
        log_->addLoss(time, Loss::Starved);
    starving_ = false;
    if (hasFifo_) {
        queued_.push_back(time);
        askForSample();
    }
}

[[gnu::noinline]] void Deadlines::endGap(Time time) {
    if (unfinished_ && cpu_->running() == feeder_) {
        --met_;
        gap_.since = unfinished_->time;
        missed_.insert(missed_.begin(), unfinished_->time);
        unfinished_.reset();
        mayWriteAgain_ = false;
    }
    if (loneWrite_) {
        if (!cameLate_)
            judge(*loneWrite_, true);
    } else if (!missed_.empty()) {
        cameLate_ = fed_ == kSamplesToStream;
        const Time length = time - gap_.since;
        if (cameLate_ && gap_.excused && length > kShortestRenewal && length <= kShortestRest)
            loneWrite_ = time;
        else
            judge(time, !gap_.excused || length <= kShortestRest);
    }
}

void Deadlines::fifoLevelChanged(uint32_t level) {
    hasFifo_ = true;
    fifoLevel_ = level;
    while (queued_.size() > level)
        queued_.pop_front();
}

void Deadlines::sampleTaken(Time time, bool fresh) {
    if (fresh) {
        if (unfinished_)
            acceptUnfinished();
        ++met_;
        // The first sample may have lain there for any time, and a late one has had its slack.
        Taken taken{time, std::nullopt};
        if (fed_ != 0 && !cameLate_ && queued_.size() >= fifoLevel_) {
            const Time written = queued_.empty() ? lastWrite_ : queued_.front();
            taken.slack = static_cast<int64_t>(cpu_->toCycles(time - std::min(time, written)));
        }
        if (mayWriteAgain_ && !feederAtWork_)
            unfinished_ = taken;
        else if (taken.slack)
            log_->addSlack(time, *taken.slack);
        fed_ = std::min(fed_ + 1, kSamplesToStream);
    } else {
        miss(time);
    }
    cameLate_ = false;
    askForSample();
}

/// A circular buffer plays on whatever firmware does, so that resting is no excuse for a gap.
void Deadlines::bufferedSampleTaken(Time time, Time writtenAt) {
    acceptUnfinished();
    const bool fresh = writtenAt != kNever;
    if (fresh) {
        sampleWritten(time);
        lastWrite_ = writtenAt;
    }
    feeder_ = CpuActivity::kMainCode;
    gap_.restCycles = cpu_->restCycles();
    sampleTaken(time, fresh);
}

void Deadlines::acceptUnfinished() {
    if (unfinished_ && unfinished_->slack)
        log_->addSlack(unfinished_->time, *unfinished_->slack);
    unfinished_.reset();
    mayWriteAgain_ = false;
}

void Deadlines::askForSample() {
    // A handler that is under way may have taken its data from the buffer already.
    if (!starved_ || feederAtWork_)
        return;
    const bool empty = starved_->holds();
    everFilled_ |= !empty;
    starving_ = empty && everFilled_;
}

void Deadlines::miss(Time time) {
    if (loneWrite_)
        judge(time, false);
    if (fed_ == 0) {
        ++silent_;
        return;
    }
    if (gap_.since == kNever) {
        gap_.since = time;
        gap_.restCycles = cpu_->restCycles();
    }
    missed_.push_back(time);

    const bool wanted = feeder_ == CpuActivity::kMainCode || cpu_->waitingOrRunning(feeder_);
    if (cpu_->running() != CpuActivity::kMainCode)
        gap_.heldUp += wanted ? 1 : 0;
    else if (!wanted || cpu_->restCycles() != gap_.restCycles)
        gap_.excused = true;

    if (gap_.excused && time - gap_.since > kShortestRest)
        judge(time, false);
    else if (time - missed_.front() >= kLongestWait)
        conclude(time);
}

void Deadlines::conclude(Time time) {
    if (!missed_.empty())
        judge(time, !gap_.excused && 2 * gap_.heldUp > missed_.size());
}

void Deadlines::judge(Time time, bool failing) {
    if (unfinished_)
        acceptUnfinished();
    if (failing && fed_ == kSamplesToStream) {
        for (const Time deadline : missed_) {
            const Cycles late = cpu_->toCycles(time - std::min(time, deadline));
            log_->addSlack(deadline, -std::max<int64_t>(static_cast<int64_t>(late), 1));
            log_->addLoss(deadline, Loss::Underrun);
        }
    } else {
        silent_ += missed_.size();
    }
    if (!failing)
        fed_ = 0;
    missed_.clear();
    loneWrite_.reset();
    gap_.heldUp = 0;
}

void Deadlines::stop() {
    judge(0, false);
    gap_ = {};
    starving_ = false;
}

void Deadlines::reset() {
    stop();
    feeder_ = CpuActivity::kMainCode;
    feederAtWork_ = false;
    everFilled_ = false;
}

} // namespace tonebench
