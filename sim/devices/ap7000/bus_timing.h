#pragma once

#include "sim/devices/ap7000/memory_controllers.h"
#include "sim/devices/ap7000/power_manager.h"

namespace tonebench::ap7000 {

/// What a transfer to each slave costs, in CPU cycles.
struct BusTiming {
    WaitStates flash; ///< Chip select 0.
    WaitStates sdram;
    WaitStates sram; ///< And the other slaves on the HSB itself.
    WaitStates pba;
    WaitStates pbb;
};

BusTiming computeBusTiming(const PowerManager& power, const Smc& smc, const Sdramc& sdramc);

} // namespace tonebench::ap7000
