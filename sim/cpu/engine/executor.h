#pragma once

#include "sim/cpu/engine/ir.h"

namespace tonebench::engine {

/// A way to run a core's instructions.
class Executor {
public:
    virtual ~Executor() = default;

    /// Runs to the first instruction boundary at which the core's budget is used up.
    virtual void run() = 0;
    /// These two are never called during run().
    virtual void forget(Location block) = 0;
    virtual void forgetAll() = 0;
};

} // namespace tonebench::engine
