#pragma once

#include "sim/cpu/engine/ir.h"
#include "sim/kernel/time.h"

namespace tonebench::engine {

/// How far a core has come.
struct Progress {
    Location location;
    /// Cycles left before the engine must stop. The last instruction may overdraw it.
    int64_t budget = 0;
    Cycles deadline = 0;
    uint64_t instructions = 0;
    Cycles sleepCycles = 0;
    uint32_t handlerDepth = 0;
    bool asleep = false;

    Cycles cycles() const { return deadline - budget; }
    void runTo(Cycles cycle) {
        budget = static_cast<int64_t>(cycle - cycles());
        deadline = cycle;
    }
    void stopNow() { runTo(cycles()); }
};

} // namespace tonebench::engine
