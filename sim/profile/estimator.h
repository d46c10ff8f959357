#pragma once

#include "sim/analysis/analysis.h"
#include "sim/kernel/profile_port.h"
#include "sim/profile/call_tree.h"

namespace tonebench {

/// Estimates a profile from looks at the processor, each of which stands for the cycles since the
/// last one.
class Estimator {
public:
    /// Both must outlive it.
    Estimator(const Image& image, Processor& processor);

    /// Starts the counts anew.
    void restart();
    /// Call it at the first instruction boundary at or after `due`.
    void look(const Analysis& analysis, Time due);

    const CallTree& tree() const { return tree_; }

private:
    bool bookChangeOfHandler(const CpuActivity& cpu, Time due, Cycles cycles);

    const Processor& processor_;
    const ProfilePort* port_;
    CallTree tree_;
    Cycles lookedInCycle_ = 0;
    std::map<InterruptSource, uint32_t> handlerStarts_; ///< Where a look has found one.
};

} // namespace tonebench
