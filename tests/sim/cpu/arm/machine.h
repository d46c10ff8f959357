#pragma once

#include "rig.h"
#include "sim/cpu/arm/cortex_m/cpu.h"

namespace tonebench::cortex_m {

constexpr std::array<EngineOptions, 4> kEveryEngine = {
    EngineOptions{EngineKind::Interpreter, false}, EngineOptions{EngineKind::Interpreter, true},
    EngineOptions{kFastestEngine, false}, EngineOptions{kFastestEngine, true}};

/// As an STM32L4 at 80 MHz.
constexpr FlashTiming kCachedFlash{
    .waitStates = 4, .instructionCacheLines = 32, .dataCacheLines = 8};

struct Program {
    Model model;
    std::vector<uint8_t> flash;
};

/// Runs GNU's assembler. The source follows a vector table and starts at reset. It may define the
/// handlers nmi, hard_fault, bus_fault, usage_fault, svcall, pendsv, systick and irq0 to irq3, with
/// the macro `handler NAME`. It may use `poke ADDRESS, WORD` and `peek REG, ADDRESS`, which take
/// R0 and R1, and `done`, which stops with the registers as they are. The names of RAM and of the
/// system registers are defined.
Program assemble(std::string_view source, Model model = Model::M4F);

/// A core with flash at 0x08000000 and at 0, and RAM at 0x20000000.
class Machine : public arm::Rig {
public:
    static constexpr uint32_t kFlash = 0x08000000;
    static constexpr uint32_t kRam = 0x20000000;
    static constexpr uint32_t kBytes = 0x40000;
    static constexpr Time kCycle = 100 * kNanosecond;

    explicit Machine(const Program& program, EngineOptions options = {},
                     const FlashTiming& timing = {});

    /// To that cycle since power-on, or to a halt.
    Machine& runTo(Cycles cycle = 100'000);

    Clock clock{system.scheduler(), "CPU", {10'000'000}};
    Clock reference{system.scheduler(), "reference", {1'250'000}};
    Memory flash{system.savedState(), "flash", kBytes, Memory::Kind::Flash};
    Memory ram{system.savedState(), "RAM", kBytes, Memory::Kind::Ram};
    Cpu cpu;

private:
    WaitStates noWaitStates_;
};

} // namespace tonebench::cortex_m
