#include "sim/profile/clock_watch.h"

namespace tonebench {

ClockWatch::ClockWatch(const Bus& bus) {
    for (const Region& region : bus.regions()) {
        const Peripheral* peripheral = region.peripheral;
        // No chip lets firmware stop the clocks of the blocks in ARM's private range.
        constexpr uint32_t kPrivateRange = 0xe00;
        if (peripheral == nullptr || peripheral->busClock() == nullptr ||
            region.base >> 20 == kPrivateRange)
            continue;
        auto entry = std::find_if(watched_.begin(), watched_.end(), [&](const Watched& each) {
            return each.clock == peripheral->busClock();
        });
        if (entry == watched_.end())
            entry = watched_.insert(entry, {peripheral->busClock()});
        if (std::count(entry->units.begin(), entry->units.end(), peripheral) == 0)
            entry->units.push_back(peripheral);
    }
}

void ClockWatch::look() {
    ++looks_;
    for (Watched& each : watched_)
        each.looksRunning += each.clock->running() ? 1 : 0;
}

std::vector<ClockUse> ClockWatch::clocks(const ProfilePort* port) const {
    constexpr size_t kMostNames = 4;

    std::vector<ClockUse> uses;
    for (const Watched& each : watched_) {
        ClockUse use;
        for (size_t unit = 0; unit < std::min(each.units.size(), kMostNames); ++unit)
            use.name += (unit == 0 ? "" : "/") + each.units[unit]->name();
        use.name += each.units.size() > kMostNames ? "/..." : "";
        use.hertz = each.clock->frequency().hertz();
        use.cycles = each.clock->cycles();
        use.running = looks_ == 0
                          ? (use.hertz > 0 ? 1 : 0)
                          : static_cast<double>(each.looksRunning) / static_cast<double>(looks_);
        use.used = port == nullptr ||
                   std::any_of(each.units.begin(), each.units.end(),
                               [port](const Peripheral* unit) { return port->hasAccessed(*unit); });
        if (use.cycles != 0 || use.hertz > 0)
            uses.push_back(std::move(use));
    }
    return uses;
}

} // namespace tonebench
