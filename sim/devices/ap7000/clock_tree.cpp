#include "sim/devices/ap7000/clock_tree.h"

namespace tonebench::ap7000 {

ClockTree::ClockTree(Scheduler& scheduler, const Oscillators& crystals)
    : oscillators(crystals), cpu(scheduler, "CPU", crystals.osc0),
      slow(scheduler, "OSC32", crystals.osc32) {
    const auto fill = [&](std::deque<Clock>& clocks, const std::string& name, size_t count) {
        for (size_t i = 0; i < count; ++i)
            clocks.emplace_back(scheduler, name + std::to_string(i));
    };
    fill(pba, "PBA", kPbaGates);
    fill(pbb, "PBB", kPbbGates);
    fill(generic, "GCLK", kGenericClocks);
}

} // namespace tonebench::ap7000
