#pragma once

#include "sim/scenario/suite.h"

namespace tonebench::cli {

struct Workers {
    size_t count = 1;
    Time timeout = kNever; ///< For each trial, on this computer's clock.
    /// Called in a process of its own, so that nothing it does can stop the other trials.
    std::function<Outcome(size_t trial)> run;
    /// Called for every trial in order, once it and those before it are settled.
    std::function<void(const Trial&)> tell;
};

/// Settles every trial. After Ctrl-C, those that are left count as errors.
void settle(std::span<Trial> trials, const Workers& workers);

} // namespace tonebench::cli
