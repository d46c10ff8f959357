#pragma once

#include "sim/kernel/peripheral.h"

namespace tonebench {

/// A block that the chip has and the simulator lacks. It warns once, and ignores writes.
class UnmodelledBlock final : public Peripheral {
public:
    /// Reads give zero, or the reset value of a row in `idleRegisters`.
    UnmodelledBlock(System& system, std::string name, std::span<const Register> idleRegisters)
        : Peripheral(system, std::move(name), idleRegisters) {}

    void reset() override {}

private:
    uint32_t readRegister(uint32_t offset) override { return resetValue(offset); }
    void writeRegister(uint32_t /*offset*/, uint32_t /*value*/) override {}
    void warnNotModelled(uint32_t offset) override;

    bool warned_ = false;
};

} // namespace tonebench
