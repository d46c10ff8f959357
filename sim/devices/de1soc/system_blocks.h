#pragma once

#include "sim/devices/de1soc/unit.h"

namespace tonebench::de1soc {

/// Registers that only hold what is written to them, or a constant.
class PlainRegisters : public Unit {
public:
    PlainRegisters(System& system, std::string name, std::span<const Register> registers);
    void reset() override;

protected:
    uint32_t readRegister(uint32_t offset) override { return values_.at(offset / 4); }
    void writeRegister(uint32_t offset, uint32_t value) override { values_.at(offset / 4) = value; }
    uint32_t besideNarrowWrite(uint32_t offset) override { return readRegister(offset); }

private:
    std::array<uint32_t, 24> values_{};
};

/// The HPS's reset manager, as the Monitor Program leaves it: the bridges are open, and the second
/// core is held.
class ResetManager final : public PlainRegisters {
public:
    explicit ResetManager(System& system);

private:
    void writeRegister(uint32_t offset, uint32_t value) override;
};

/// Addresses on the FPGA's bus at which nothing answers. The bus does not fault there, so firmware
/// that draws off the screen runs on.
class Vacancy final : public Peripheral {
public:
    explicit Vacancy(System& system) : Peripheral(system, "FPGA", {}) {}
    void reset() override {}

private:
    uint32_t readRegister(uint32_t /*offset*/) override { return 0; }
    void writeRegister(uint32_t /*offset*/, uint32_t /*value*/) override {}
    void warnNotModelled(uint32_t offset) override;

    bool warned_ = false;
};

std::span<const Register> snoopControlRegisters();
std::span<const Register> resamplerRegisters();

} // namespace tonebench::de1soc
