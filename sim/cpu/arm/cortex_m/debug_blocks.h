#pragma once

#include "sim/cpu/arm/cortex_m/system_block.h"

namespace tonebench::cortex_m {

/// The data watchpoint and trace unit, of which only the cycle counter works. It runs while the
/// core is awake.
class Dwt final : public SystemBlock {
public:
    static constexpr uint32_t kBase = 0xE0001000;
    static constexpr uint32_t kSize = 0x1000;

    Dwt(System& system, const Clock& clock, const uint32_t& demcr);
    void reset() override { state_ = {}; }

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    uint32_t ticks() const;

    struct State {
        uint32_t control = 0;
        uint32_t countLessTicks = 0;
    } state_;
    const Clock& clock_;
    const uint32_t& demcr_;
};

/// The instrumentation trace. Port 0 goes to the console, and is on from reset as under a debugger.
class Itm final : public Peripheral {
public:
    static constexpr uint32_t kBase = 0xE0000000;
    static constexpr uint32_t kSize = 0x1000;

    explicit Itm(System& system);
    void reset() override { state_ = {}; }

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override { writeNarrow(offset, value, 4); }
    void writeNarrow(uint32_t offset, uint32_t value, unsigned size) override;

    struct State {
        uint32_t ports = 1;
        uint32_t control = 1;
        uint32_t written = 0; ///< So that a loop that prints is not idle.
    } state_;
};

/// Registers that keep what is written and have no effect.
class InertBlock final : public SystemBlock {
public:
    InertBlock(System& system, std::string name, std::span<const Register> registers);
    void reset() override;

    /// ICTR and ACTLR.
    static constexpr uint32_t kAuxiliaryBase = 0xE000E000;
    static constexpr uint32_t kAuxiliarySize = 0x10;
    static std::array<Register, 2> auxiliaryRegisters(uint32_t lineCount);
    /// The trace port, whose speed and format do not matter here.
    static constexpr uint32_t kTracePortBase = 0xE0040000;
    static constexpr uint32_t kTracePortSize = 0x1000;
    static std::span<const Register> tracePortRegisters();

private:
    uint32_t readRegister(uint32_t offset) override { return wordAt(offset); }
    void writeRegister(uint32_t offset, uint32_t value) override { wordAt(offset) = value; }
    uint32_t& wordAt(uint32_t offset);

    std::array<uint32_t, 4> words_{};
};

} // namespace tonebench::cortex_m
