#pragma once

#include "sim/analysis/analysis.h"
#include "sim/profile/clock_check.h"

namespace tonebench {

/// Sorts a run's losses by cause as they come, and picks an example of each. It is a small value,
/// so a copy can look ahead or be gone back to.
class LossGroups {
public:
    struct Group {
        uint64_t count = 0;
        Time first = 0;
        Time last = 0;
        Finding example;
        uint64_t countAtExample = 0;
    };

    /// Takes in the firmware's losses up to a time. Says whether an example has changed.
    bool catchUp(const Analysis& analysis, const ClockCheck& clocks, Time until);
    /// In the order of their first losses, for each kind.
    const std::vector<Group>& groups() const { return groups_; }

private:
    bool add(const Finding& finding, uint64_t count, Time last);

    std::vector<Group> groups_;
    PerLoss<uint64_t> taken_;
};

} // namespace tonebench
