#pragma once

#include "sim/cpu/engine/core.h"

namespace tonebench::arm {

/// Firmware asks a debugger for a service with a number in R0, an argument in R1 and a trap. The
/// simulator plays that debugger. It offers a console and a clock, and never a file of the host.
class Semihosting {
public:
    /// Returns false unless all of the range is memory.
    using WriteBytes = std::function<bool(uint32_t address, std::string_view bytes)>;

    Semihosting(engine::Core& core, WriteBytes writeBytes);

    /// Returns the new R0. `stackBase` is what to tell firmware that asks where its stack is.
    uint32_t serve(uint32_t operation, uint32_t argument, uint32_t stackBase = 0);

private:
    uint32_t serveFileCall(uint32_t operation, const std::array<uint32_t, 3>& block);
    std::string_view textAt(uint32_t address, uint32_t size) const;
    uint32_t wordAt(uint32_t address) const;

    engine::Core& core_;
    WriteBytes writeBytes_;
    uint32_t featureBytesRead_ = 0;
};

} // namespace tonebench::arm
