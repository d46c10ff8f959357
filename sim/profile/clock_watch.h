#pragma once

#include "sim/kernel/peripheral.h"
#include "sim/kernel/profile_port.h"
#include "sim/profile/results.h"

namespace tonebench {

/// Looks now and then at which peripherals' clocks run, and whether firmware has a use for them.
class ClockWatch {
public:
    /// The bus must outlive it.
    explicit ClockWatch(const Bus& bus);

    void look();
    std::vector<ClockUse> clocks(const ProfilePort* port) const;

private:
    struct Watched {
        const Clock* clock;
        std::vector<const Peripheral*> units{};
        uint64_t looksRunning = 0;
    };

    std::vector<Watched> watched_;
    uint64_t looks_ = 0;
};

} // namespace tonebench
