#include "machine.h"

#include "assembler.h"

namespace tonebench::cortex_m {
namespace {

constexpr std::string_view kPreamble = R"(
    .thumb
    RAM = 0x20000000; STACK = 0x20040000
    SYST_CTRL = 0xe000e010; SYST_LOAD = 0xe000e014; SYST_VAL = 0xe000e018
    ISER = 0xe000e100; ISPR = 0xe000e200; IPR = 0xe000e400
    ICSR = 0xe000ed04; VTOR = 0xe000ed08; AIRCR = 0xe000ed0c; SCR = 0xe000ed10; CCR = 0xe000ed14
    SHPR3 = 0xe000ed20; SHCSR = 0xe000ed24; CFSR = 0xe000ed28; HFSR = 0xe000ed2c; BFAR = 0xe000ed38
    CPACR = 0xe000ed88; DEMCR = 0xe000edfc; FPCCR = 0xe000ef34
    DWT_CTRL = 0xe0001000; CYCCNT = 0xe0001004
    .macro handler name
        .ltorg
        .balign 4
        .thumb_func
        \name:
    .endm
    .weak nmi, hard_fault, bus_fault, usage_fault, svcall, pendsv, systick, irq0, irq1, irq2, irq3
    .word STACK, _start, nmi, hard_fault, 0, bus_fault, usage_fault, 0, 0, 0, 0, svcall, 0, 0
    .word pendsv, systick, irq0, irq1, irq2, irq3
    .org 0x80
    .global _start
    handler _start
)";

} // namespace

Program assemble(std::string_view source, Model model) {
    return {model, arm::assembleImage(std::string(kPreamble).append(source),
                                      model == Model::M0
                                          ? "-mcpu=cortex-m0"
                                          : "-mcpu=cortex-m4 -mfpu=fpv4-sp-d16 --defsym M4=1",
                                      Machine::kFlash)};
}

Machine::Machine(const Program& program, EngineOptions options, const FlashTiming& timing)
    : cpu(system, clock, options,
          {.model = program.model,
           .aliases = {{0, kBytes, kFlash}},
           .sysTickReference = &reference}) {
    std::copy(program.flash.begin(), program.flash.end(), flash.bytes().begin());
    system.bus().map(kFlash, flash, noWaitStates_);
    system.bus().map(kRam, ram, noWaitStates_);
    cpu.setFlashTiming(timing);
}

Machine& Machine::runTo(Cycles cycle) {
    system.runUntil(cycle * kCycle);
    return *this;
}

} // namespace tonebench::cortex_m
