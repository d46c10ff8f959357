#include "sim/runner/history.h"

namespace tonebench {
namespace {

/// Checkpoints take this share of the host's time at most.
constexpr double kCheckpointShare = 0.01;
constexpr History::HostTime kShortestPause{0.01};
constexpr size_t kMostCheckpoints = 64;
constexpr size_t kMostBytes = size_t{48} << 20;

} // namespace

const Snapshot& History::latestMachine() const {
    static const Snapshot kNone;
    return empty() ? kNone : checkpoints_.back().checkpoint->machine;
}

void History::add(Checkpoint checkpoint, HostTime spent, HostTime cost) {
    // One slow save on a busy computer must not leave a long stretch to replay.
    constexpr HostTime kLongestPause{0.5};
    nextCheckpoint_ = spent + std::clamp(cost / kCheckpointShare, kShortestPause,
                                         std::max(kLongestPause, 10 * cost));
    floor_ = empty() ? checkpoint.time : earliest(checkpoint.time);
    const size_t bytes = checkpoint.machine.ownBytes();
    checkpoints_.push_back({std::make_shared<Checkpoint>(std::move(checkpoint)), bytes});

    while (checkpoints_.size() > 1 && checkpoints_[1].checkpoint->time <= floor_)
        checkpoints_.pop_front();
    for (; forgotten_ < checkpoints_.front().checkpoint->actionsDone; ++forgotten_)
        actions_.pop_front();
    thin();
}

/// Drops those that leave the smallest gap for their age, so the latest past stays quickest.
void History::thin() {
    const auto timeOf = [this](size_t index) { return checkpoints_[index].checkpoint->time; };
    const auto overBudget = [this] {
        size_t bytes = 0;
        for (size_t index = 1; index < checkpoints_.size(); ++index)
            bytes += checkpoints_[index].bytes;
        return checkpoints_.size() > kMostCheckpoints || bytes > kMostBytes;
    };
    while (checkpoints_.size() > 2 && overBudget()) {
        const size_t last = checkpoints_.size() - 1;
        const auto loss = [&](size_t index) {
            return toSeconds(timeOf(index + 1) - timeOf(index - 1)) /
                   toSeconds(timeOf(last) - timeOf(index) + kSecond);
        };
        size_t least = 1;
        for (size_t index = 2; index < last; ++index)
            least = loss(index) < loss(least) ? index : least;
        // The next one goes on sharing some of its pages.
        size_t& heir = checkpoints_[least + 1].bytes;
        heir = std::max(heir, checkpoints_[least].bytes);
        checkpoints_.erase(checkpoints_.begin() + static_cast<ptrdiff_t>(least));
    }
}

Time History::earliest(Time now) const {
    return empty() ? now : std::max(floor_, now - std::min(now, Simulation::kRewindSpan));
}

std::shared_ptr<const Checkpoint> History::before(Time time) const {
    size_t index = checkpoints_.size() - 1;
    while (index > 0 && checkpoints_[index].checkpoint->time > time)
        --index;
    return checkpoints_[index].checkpoint;
}

void History::returnTo(const Checkpoint& checkpoint) {
    while (checkpoints_.back().checkpoint.get() != &checkpoint)
        checkpoints_.pop_back();
    done_ = checkpoint.actionsDone;
}

void History::record(Action action) {
    forgetDue();
    actions_.push_back(std::move(action));
    markDone();
}

History History::sequelOf(const Checkpoint& checkpoint) const {
    History sequel;
    sequel.actions_.assign(actions_.begin() +
                               static_cast<ptrdiff_t>(checkpoint.actionsDone - forgotten_),
                           actions_.end());
    return sequel;
}

} // namespace tonebench
