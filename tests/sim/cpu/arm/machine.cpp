#include "machine.h"

#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace tonebench::cortex_m {
namespace {

constexpr std::string_view kPreamble = R"(
    .syntax unified
    .thumb
    RAM = 0x20000000; STACK = 0x20040000
    SYST_CTRL = 0xe000e010; SYST_LOAD = 0xe000e014; SYST_VAL = 0xe000e018
    ISER = 0xe000e100; ISPR = 0xe000e200; IPR = 0xe000e400
    ICSR = 0xe000ed04; VTOR = 0xe000ed08; AIRCR = 0xe000ed0c; SCR = 0xe000ed10; CCR = 0xe000ed14
    SHPR3 = 0xe000ed20; SHCSR = 0xe000ed24; CFSR = 0xe000ed28; HFSR = 0xe000ed2c; BFAR = 0xe000ed38
    CPACR = 0xe000ed88; DEMCR = 0xe000edfc; FPCCR = 0xe000ef34
    DWT_CTRL = 0xe0001000; CYCCNT = 0xe0001004
    .macro poke address, word
        ldr r0, =\address
        ldr r1, =\word
        str r1, [r0]
    .endm
    .macro peek reg, address
        ldr r0, =\address
        ldr \reg, [r0]
    .endm
    .macro done
        bkpt 0xd0
    .endm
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
    std::string folder = std::filesystem::temp_directory_path() / "tonebench-arm-XXXXXX";
    if (mkdtemp(folder.data()) == nullptr)
        throw std::runtime_error("cannot make " + folder);
    std::ofstream(folder + "/a.s") << kPreamble << source << "\n";
    const std::string command =
        "cd '" + folder + "' && arm-none-eabi-as -o a.o a.s " +
        (model == Model::M0 ? "-mcpu=cortex-m0"
                            : "-mcpu=cortex-m4 -mfpu=fpv4-sp-d16 --defsym M4=1") +
        " && arm-none-eabi-ld -Ttext=0x08000000 -o a.elf a.o && arm-none-eabi-objcopy -Obinary "
        "a.elf a.bin";
    const int status = std::system(command.c_str());
    std::ifstream binary(folder + "/a.bin", std::ios::binary);
    Program program{model, {std::istreambuf_iterator<char>(binary), {}}};
    std::filesystem::remove_all(folder);
    if (status != 0)
        throw std::runtime_error("this does not assemble:\n" + std::string(source));
    return program;
}

Machine::Machine(const Program& program, EngineOptions options, const FlashTiming& timing)
    : cpu(system, clock, options,
          {.model = program.model,
           .aliases = {{0, kBytes, kFlash}},
           .sysTickReference = &reference}) {
    std::copy(program.flash.begin(), program.flash.end(), flash.bytes().begin());
    system.bus().map(kFlash, flash, noWaitStates_);
    system.bus().map(kRam, ram, noWaitStates_);
    system.setMonitor(*this);
    cpu.setFlashTiming(timing);
}

Machine& Machine::runTo(Cycles cycle) {
    system.runUntil(cycle * kCycle);
    return *this;
}

uint32_t Machine::reg(std::string_view name) const {
    for (const RegisterValue& each : system.processor().registers())
        if (each.name == name)
            return each.value;
    throw std::invalid_argument(std::string(name));
}

std::string Machine::outcome() const {
    const std::optional<Halt>& halt = system.halted();
    if (!halt)
        return "running";
    return system.processor().disassemble(halt->pc) == "bkpt #0xd0" ? "done" : halt->message;
}

std::string Machine::nesting() const {
    std::string text;
    for (const Handling& handling : handlings)
        text += handling.name.empty() ? ")" : handling.name + "(";
    return text;
}

} // namespace tonebench::cortex_m
