// What people type: scenarios, design files, conditions and assembly.

#include "boards/psoc4/design_file.h"
#include "firmware/toolchain/assembler/assembler.h"
#include "firmware/toolchain/linker/linker.h"
#include "sim/analysis/expression.h"
#include "sim/cpu/avr32/isa/disassembler.h"
#include "sim/cpu/avr32/isa/encoding.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/peripheral.h"
#include "sim/scenario/examiner.h"
#include "sim/scenario/staging.h"
#include "tests/fuzz/machines.h"
#include "tests/fuzz/target.h"

namespace tonebench::fuzz {
namespace {

std::string projectFile(std::string_view path) {
    return readFile(fmt::format("{}/{}", FUZZ_SOURCE_FOLDER, path));
}

/// A mutation must not lead to a file outside the scratch folder.
void refusePaths(const Yaml& value) {
    if (value.isScalar()) {
        if (value.text().find('/') != std::string::npos)
            value.fail("this may be a path");
    } else if (value.isMap()) {
        for (const Yaml::Entry& entry : value.entries())
            refusePaths(entry.value);
    } else {
        for (const Yaml& item : value.items())
            refusePaths(item);
    }
}

void playScenario(std::string_view text) {
    static const std::string tune = scratch().write("tune.mid", targetNamed("midi").seeds()[0]);
    const std::string path = scratch().write("scenario.yaml", text);
    refusePaths(Yaml::read(path));
    const Scenario scenario = readScenarios(path).back();
    Staging staging = stage(scenario, {}, catalogue());
    staging.options.verilog.clear(); // It would start a compiler.
    Simulation run(std::move(staging.firmware), staging.options);
    const Examiner& examiner = run.attach(std::make_unique<Examiner>(run, scenario));
    run.runUntil(300 * kMicrosecond);
    run.finish();
    examiner.outcome();
}

/// With the symbols that PSoC Creator's fitter leaves in an image.
Firmware fittedFirmware() {
    Firmware firmware = bundledFor(Core::CortexM0);
    auto image = std::make_shared<Image>(*firmware.image);
    for (const auto& [name, value] :
         std::map<std::string, uint32_t>{{"Wide_PWMUDB_sP16_pwmdp_u0__A0_REG", 0x400f0002},
                                         {"Wide_PWMUDB_genblk1_ctrlreg__CONTROL_REG", 0x400f0073},
                                         {"Wide_PWMUDB_genblk8_stsreg__STATUS_REG", 0x400f0063},
                                         {"Timer_cy_m0s8_tcpwm_1__TCPWM_NUMBER", 1},
                                         {"Clock__DIV_ID", 0x41},
                                         {"Led__0__PORT", 2},
                                         {"Led__0__SHIFT", 6},
                                         {"Isr__INTC_NUMBER", 3}})
        image->symbols.push_back({name, value, 0, Symbol::Kind::Constant});
    firmware.image = std::move(image);
    return firmware;
}

void wireDesign(std::string_view text) {
    static const Firmware firmware = fittedFirmware();
    RunOptions options = referenceOptions();
    const std::string& path = options.settings["design"] = scratch().write("wiring.yaml", text);
    psoc4::parseDesign(Yaml::read(path), *firmware.image);
    Simulation run(firmware, options);
    // Every digital block is set going, as no one program would do for each design.
    run.alter([](System& system) {
        for (const Region& region : system.bus().regions())
            if (region.peripheral != nullptr && region.contains(0x400f0000))
                for (uint32_t offset = 0; offset < 0x100; offset += 4)
                    region.peripheral->write(offset, 0xb5b5b5b5);
    });
    run.runUntil(50 * kMicrosecond);
}

void evaluateCondition(std::string_view text) {
    static const Image image = loadImage(FUZZ_SEED_FOLDER "/dwarf5.elf");
    static const std::unique_ptr<Simulation> run = bootedRun(Core::CortexM4);
    Expression(std::string(text), image, run->processor()).holds();
}

void assembleAndLink(std::string_view text) {
    constexpr uint32_t kMostLinkedBytes = 1U << 20;
    toolchain::AssemblerOptions options;
    options.lineNumbers = true;
    options.includeFolders = {scratch().path()};
    static const std::string own =
        scratch().write("ap7000.inc", projectFile("firmware/sdk/stk1000/ap7000.inc"));
    options.included = [](const std::string& path) {
        if (path != own)
            throw InputError("this lies outside the scratch folder");
    };
    const toolchain::ElfFile object = toolchain::assemble({{"t.s", std::string(text)}}, options);
    for (const toolchain::ElfSection& section : object.sections)
        if (section.size() > kMostLinkedBytes)
            return;
    const toolchain::Bytes file = toolchain::writeElf(object);
    toolchain::link({{{toolchain::readElf({file.begin(), file.end()}, "t.o")}}}, {});
}

Texts scenarioSeeds() {
    return split(projectFile("tests/fuzz/seeds/scenarios.txt"), "\n---\n");
}

Texts designSeeds() {
    Texts seeds = split(projectFile("tests/fuzz/seeds/designs.txt"), "\n---\n");
    for (const char* path :
         {"firmware/sdk/psoc4/template/design.yaml", "firmware/quartet/one_pwm.design.yaml"})
        seeds.push_back(projectFile(path));
    return seeds;
}

Texts conditionSeeds() {
    return {"position == -2048 && !(ticks < 0x800u) || tempo >= 92.5f",
            "voices[wave & 1].phase >> 16 | table[total % 2][ticks] << 0b11",
            "~voices[2].detune * voices[0].gain / (total - 017) ^ main.c:calls != NULL"};
}

Texts assemblySeeds() {
    constexpr size_t kRowsInSeed = 12;
    Texts seeds = split(projectFile("tests/fuzz/seeds/assembly.txt"), "\n---\n");
    size_t count = 0;
    for (const avr32::Encoding& row : avr32::encodings()) {
        if (count++ % kRowsInSeed == 0)
            seeds.emplace_back();
        seeds.back() += avr32::disassemble(row.pattern | (0x24924924 & ~row.mask), 0,
                                           [](uint32_t) { return std::string("."); }) +
                        "\n";
    }
    return seeds;
}

} // namespace

std::vector<Target> textTargets() {
    return {
        {"scenario", playScenario, scenarioSeeds,
         "0|-1|1e308|1e-308|0x7fffffff|4294967296|2400h|1ns|0.001ns|..| +- |%|kHz|dB|[]|{}|~|\"\"|"
         "&a |*a|<<: |, for: 1ns|, within: 1us|, over: 1ns|, repeat: 99, every: 1ns|, mark: m|"
         "demo|polysynth|quartet|wavetable",
         2048, 300},
        {"design", wireDesign, designSeeds,
         "not |.pwm|.pwm1|.pwm2|.tc|.interrupt|.line_n|SCB0.tx|GPIO2|P2[7]|P6.1|HFCLK|DIV11|"
         ", bits: 16|, selector: |, udb: 3|&a |*a|<<: ",
         1024, 2000},
        {"condition", evaluateCondition, conditionSeeds,
         "voices[|table[|].|.next|.raw|.on|calls|->|((((|))))|1e308|0.0|18446744073709551615|/"
         "0|<<64",
         1200, 20'000},
        {"assembler", assembleAndLink, assemblySeeds,
         "\n.rept 99\n|\n.endr\n|\n.endm\n|\n.exitm\n|\n.end\n|\n.space |\n.org |\n.align |\n.weak "
         "|"
         "\n.set a, |\n.word |\n.cpool\n|\\@|\\()|1f|1b|.|hi(|@got|-1|1<<63|0x7fffffffffffffff|"
         "0xffffffff|_GLOBAL_OFFSET_TABLE_",
         2048, 3000},
    };
}

} // namespace tonebench::fuzz
