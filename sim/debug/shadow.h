#pragma once

#include "sim/runner/simulation.h"

namespace tonebench::debug {

/// A second machine, on which registers can be read without clearing a flag or emptying a FIFO of
/// the real one, and without a warning.
class Shadow {
public:
    explicit Shadow(const Simulation& original);

    /// Takes over the original's present state.
    void update();
    /// The word of a peripheral at a physical address.
    uint32_t read(uint32_t address);

private:
    const Simulation& original_;
    Monitor deaf_;
    std::unique_ptr<Simulation> copy_;
};

} // namespace tonebench::debug
