#pragma once

#include "sim/devices/psoc4/clocks.h"

namespace tonebench::psoc4 {

/// A block that is left out, but for the registers that every start-up sets. Those hold what is
/// written, and the first use of any other earns one warning.
class AbsentBlock : public Peripheral {
public:
    /// `excuse` follows the register's name in the warning.
    AbsentBlock(System& system, std::string name, std::string excuse,
                std::span<const Register> table = {});

    void reset() override { values_ = {}; }

protected:
    uint32_t& reg(uint32_t offset);
    uint32_t readRegister(uint32_t offset) override { return reg(offset); }
    void writeRegister(uint32_t offset, uint32_t word) override { reg(offset) = word; }

private:
    void writeNarrow(uint32_t offset, uint32_t part, unsigned size) override;
    void warnNotModelled(uint32_t offset) override;

    std::array<uint32_t, 12> values_{};
    std::string excuse_;
    bool warned_ = false;
};

/// The Bluetooth subsystem, of which only the two crystal oscillators are modelled.
class Radio final : public AbsentBlock {
public:
    Radio(System& system, Clocks& clocks);

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t word) override;

    Clocks& clocks_;
};

} // namespace tonebench::psoc4
