#pragma once

#include "sim/rtl/circuit.h"

namespace tonebench::rtl {

/// The Verilog of a twin, by the name of its file in twins/. Built with Tonebench.
Blueprint builtTwin(std::string_view name);

/// A circuit that stands in for a C++ model.
///
/// A twin counts by enable inputs, and gets an edge of `clk` for each thing that happens to it. So
/// a transfer falls between two ticks and takes no time of its own, as in the models.
class Twin : public Circuit {
public:
    Twin(System& system, const std::string& name, const Blueprint& blueprint);

    uint32_t read(uint32_t offset) { return transfer(Direction::Read, offset, 0); }
    void write(uint32_t offset, uint32_t value) { transfer(Direction::Write, offset, value); }
    void step(const Port& enable = {}) {
        clock(enable);
        trace_.tell();
    }
    /// For inputs that need no edge.
    void follow() {
        settle();
        trace_.tell();
    }

private:
    uint32_t transfer(Direction direction, uint32_t offset, uint32_t value);

    System& system_;
    SignalTrace trace_;
    std::vector<uint8_t> before_;
};

} // namespace tonebench::rtl
