#pragma once

#include "../rig.h"
#include "sim/cpu/arm/cortex_a9/cpu.h"
#include "sim/kernel/peripheral.h"

namespace tonebench::cortex_a9 {

constexpr std::array<EngineOptions, 4> kEveryEngine = {
    EngineOptions{EngineKind::Interpreter, false}, EngineOptions{EngineKind::Interpreter, true},
    EngineOptions{kFastestEngine, false}, EngineOptions{kFastestEngine, true}};
constexpr std::array<EngineOptions, 2> kBothEngines = {kEveryEngine.front(), kEveryEngine.back()};

struct Program {
    uint32_t origin = 0;
    std::vector<uint8_t> bytes;
};

/// The source is in ARM state, and follows a vector table at `origin`. It may define the handlers
/// undefined, svcall, prefetch_abort, data_abort, irq and fiq. Beside the macros of
/// assembleImage(), it may use `map_flat`, which fills the sections of TABLE with DDR cached, and
/// `caches_on`, which does that and switches on the MMU, the data cache and unaligned access. Both
/// take R0 to R3.
Program assemble(std::string_view source, uint32_t origin = 0);

/// Raises IRQ every PERIOD cycles, until a write to CLEAR. FIQ is a register's bit 0.
class Ticker final : public Peripheral {
public:
    Ticker(System& system, Clock& clock, Cpu& cpu);
    void reset() override {}

private:
    uint32_t readRegister(uint32_t /*offset*/) override { return state_.ticks; }
    void writeRegister(uint32_t offset, uint32_t value) override;

    struct {
        uint32_t period = 0;
        uint32_t ticks = 0;
    } state_;
    Cpu& cpu_;
    InterruptSource tick_;
    InterruptSource fast_;
    ClockEvent event_;
};

/// A core with 1 GB of DDR, 64 KB on the chip, and a Ticker over the lightweight bridge.
class Machine : public arm::Rig {
public:
    static constexpr Time kCycle = 1250;

    explicit Machine(const Program& program, EngineOptions options = {});

    /// To that cycle since power-on, or to a halt.
    Machine& runTo(Cycles cycle = 10'000'000);

    Clock clock{system.scheduler(), "CPU", {800'000'000}};
    Memory ddr{system.savedState(), "DDR", 1U << 30, Memory::Kind::Ram};
    Memory onChip{system.savedState(), "on-chip RAM", 1U << 16, Memory::Kind::Ram};
    Cpu cpu;
    Ticker ticker{system, clock, cpu};
};

} // namespace tonebench::cortex_a9
