#include "boards/psoc4/design_file.h"
#include "boards/psoc4/images.h"
#include "kit.h"
#include "sim/formats/input_file.h"
#include "sim/formats/yaml.h"
#include "tests/support/scratch_folder.h"

#include <gmock/gmock.h>

#include <fstream>

namespace tonebench::psoc4 {
namespace {

using testing::HasSubstr;

template <typename Action>
std::string refusalOf(Action action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return "accepted";
}

Image imageWith(const std::map<std::string, uint32_t>& symbols) {
    Image image;
    for (const auto& [name, value] : symbols)
        image.symbols.push_back({.name = name, .address = value, .kind = Symbol::Kind::Constant});
    return image;
}

Design designOf(const std::string& text, const Image& image = {}) {
    return parseDesign(Yaml::parse(text, "d.yaml"), image);
}

TEST(Psoc4Design, TakesPlacesFromTheSymbolsThatPsocCreatorWrites) {
    const Design design =
        designOf(R"(
components:
  Dim: {type: pwm, clock: Clock_1}
  Mode: {type: control}
  Keys: {type: status, inputs: {3: not SW}, sticky: [3]}
pins: {LedRed: not dim.PWM, "P3[6]": Timer.line}
interrupts: {Tick: Dim.tc}
audio: [LedRed, p3.6])",
                 imageWith({{"Dim_PWMUDB_sP16_pwmdp_u0__A0_REG", 0x400f0002},
                            {"Dim_PWMUDB_genblk1_ctrlreg__CONTROL_REG", 0x400f0071},
                            {"Mode_Sync_ctrl_reg__CONTROL_REG", 0x400f0073},
                            {"Keys_sts_sts_reg__STATUS_REG", 0x400f0062},
                            {"Clock_1__DIV_ID", 0x81},
                            {"Timer_cy_m0s8_tcpwm_1__TCPWM_NUMBER", 2},
                            {"Tick__INTC_NUMBER", 4},
                            {"LedRed__0__PORT", 2},
                            {"LedRed__0__SHIFT", 6},
                            {"SW__0__PORT", 2},
                            {"SW__0__SHIFT", 7}}));
    const Design::Pwm& pwm = design.pwms.at(0);
    EXPECT_EQ(std::tuple(pwm.datapath, pwm.control, pwm.bits, pwm.divider),
              std::tuple(2U, 1U, 16U, 11U));
    EXPECT_FALSE(pwm.status);
    EXPECT_EQ(design.controls.at(0).udb, 3U);
    EXPECT_EQ(design.statuses.at(0).inputs.at(3).name, "P2.7");
    EXPECT_EQ(design.statuses[0].sticky, 8U);
    EXPECT_EQ(design.pins.at(0).second.name, "Dim.pwm");
    EXPECT_TRUE(design.pins[0].second.inverted);
    EXPECT_EQ(design.pins.at(1).second.name, "TCPWM2.line");
    EXPECT_EQ(design.interrupts.at(4).name, "Dim.tc");
    EXPECT_EQ(design.audio, (std::vector<PinId>{{2, 6}, {3, 6}}));
}

TEST(Psoc4Design, NamesTheLineAndTheFix) {
    const std::string pwm = "components:\n  A: {type: pwm, udb: 0, clock: DIV1";
    const std::pair<std::string, std::string> cases[] = {
        {"pin: {}", "did you mean 'pins'?"},
        {"version: 2", "d.yaml:1: this version"},
        {pwm + "}\npins:\n  P0.0: A.pwn",
         "d.yaml:4: there is no signal 'A.pwn'; did you mean 'A.pwm'?"},
        {pwm + "}\npins:\n  P4.2: A.pwm", "d.yaml:4: there is no pin 'P4.2'"},
        {pwm + "}\n  B: {type: control, udb: 0}",
         "d.yaml:3: 'B' needs the control register of block 0"},
        {pwm + "}\n  a: {type: control, udb: 1}", "the name 'a' is taken"},
        {pwm + ", selector: A}", "'A' is a selector"},
        {pwm + ", selector: B}\n  B: {type: status, udb: 1}", "'B' is a selector"},
        {pwm + ", bits: 16, selector: B}\n  B: {type: pwm, udb: 2}",
         "a selector extends a PWM of 8"},
        {"components: {A: {type: pwm, udb: 3, bits: 16, clock: HFCLK}}", "needs block 4"},
        {"components: {A: {type: pwn}}", "did you mean 'pwm'?"},
        {"components: {A: {type: control}}", "give its block as 'udb'"},
        {"components: {P2: {type: control, udb: 0}}", "is taken"},
        {"components: {'': {type: control, udb: 0}}", "cannot name a component"},
        {"components: {S: {type: status, udb: 0, inputs: {0: not S.interrupt}}}",
         "cannot feed one"},
        {"pins: {P1.0: not P1.1, P1.1: P1.0}", "P1.1 is an output of the design"},
        {"pins: {P1.0: SCB0.tx, 'P1[0]': SCB0.tx}", "connected twice"},
        {"interrupts: {Tick: SCB0.tx}", "names no interrupt 'Tick'"},
        {"components: {A: {type: pwm, udb: {datapath: 0, control: 0}, clock: HFCLK}}\ninterrupts: "
         "{3: A.interrupt}",
         "'A' has no status register"},
        {"audio: [P0.0, P0.0]", "two different ones"},
    };
    for (const auto& each : cases)
        EXPECT_THAT(refusalOf([&] { designOf(each.first); }), HasSubstr(each.second));
}

TEST(Psoc4Images, TheSiliconIdOrTheStackChoosesTheChip) {
    Image image;
    image.format = ImageFormat::IntelHex;
    image.segments = {{0, {0x00, 0x40, 0x00, 0x20, 0x11, 0, 0, 0}}};
    EXPECT_TRUE(hasOurVectors(image));
    EXPECT_EQ(modelFor(image).name, "CY8C4247");
    image.segments[0].bytes[1] = 0x80;
    EXPECT_EQ(modelFor(image).name, "CY8C4248");
    image.segments.push_back({0x90500000, {0, 2, 0x0e, 0x34, 0x11, 0x9e}});
    EXPECT_EQ(modelFor(image).name, "CY8C4247");
    EXPECT_EQ(programOf(image).size(), 1U);
    image.segments[1].bytes = {0, 2, 0x04, 0xc8, 0x11, 0x93};
    EXPECT_THAT(refusalOf([&] { modelFor(image); }),
                HasSubstr("another PSoC (silicon ID 0x04c81193)"));
    image.segments[0].bytes[7] = 0x08;
    EXPECT_FALSE(hasOurVectors(image));
}

TEST(Psoc4Board, RefusesBadSettings) {
    for (const Settings& settings : std::vector<Settings>{{{"clock_error", "fast"}},
                                                          {{"clock_error", "nan"}},
                                                          {{"clock_error", "21"}},
                                                          {{"audio", "P9.9"}},
                                                          {{"design", "missing.yaml"}}})
        EXPECT_THAT(refusalOf([&] { Kit("quartet", with(settings)); }),
                    HasSubstr(settings.begin()->second));
}

TEST(Psoc4Board, WithoutItsDesignTheQuartetIsSilentAndSaysWhy) {
    Kit kit("quartet", with({{"design", "none"}}));
    EXPECT_EQ(rmsLevel(kit.listen(50 * kMs)), 0);
    ASSERT_EQ(kit.notices().size(), 2U);
    EXPECT_THAT(kit.notices()[1].text, HasSubstr("design file"));
}

/// The SDK's first PWM alone, on another clock.
RunOptions withPwmOn(const std::string& clock, const std::string& path) {
    std::ofstream(path) << "components: {Lone: {type: pwm, udb: 0, clock: " << clock
                        << "}}\npins: {P0.0: Lone.pwm}\n";
    return with({{"design", path}});
}

TEST(Psoc4Board, ARunKeepsItsDesignWhateverBecomesOfTheFile) {
    const ScratchFolder folder;
    const std::string path = folder.pathOf("d.yaml");
    Kit kit("quartet-8bit", withPwmOn("HFCLK", path));
    std::ofstream(path) << "half an edit: [";
    ASSERT_GT(rmsLevel(kit.listen(100 * kMs)), 0.01);
    const auto replica = kit.replica(0);
    replica->runUntil(100 * kMs);
    EXPECT_TRUE(replica->recentAudio(1000) == kit.recentAudio(1000));
}

TEST(Psoc4Board, NoOutputTakesThePlaceOfTheDesignFile) {
    const ScratchFolder folder;
    RunOptions options = withPwmOn("HFCLK", folder.pathOf("d.yaml"));
    options.report = folder.pathOf("d.yaml");
    EXPECT_THAT(refusalOf([&] { Kit("quartet-8bit", options); }), HasSubstr("is an input"));
}

TEST(Psoc4Board, SaysThatACounterHasNoClock) {
    const ScratchFolder folder;
    Kit pwm("quartet-8bit", withPwmOn("DIV9", folder.pathOf("d.yaml")));
    Kit counter(PROGRAMS_FOLDER "/probe.elf");
    counter.sendSerial("U");
    for (const auto& [kit, name] : {std::pair(&pwm, "Lone"), {&counter, "TCPWM2"}}) {
        kit->wait(200 * kMs);
        ASSERT_EQ(kit->notices().size(), 1U);
        EXPECT_THAT(kit->notices()[0].text,
                    HasSubstr(std::string(name) + " is started, but has no clock"));
    }
}

TEST(Psoc4Board, TheSummaryTellsSoundWithoutDeadlinesFromSilence) {
    const ScratchFolder folder;
    const auto summaryWithAudioOn = [&folder](const char* pin) {
        const std::string command = fmt::format(
            "printf B | '{}' run '{}/probe.elf' --headless --for 100ms --set audio={} 2> '{}'",
            TONEBENCH_PROGRAM, PROGRAMS_FOLDER, pin, folder.pathOf("summary"));
        EXPECT_EQ(std::system(command.c_str()), 0);
        return readFile(folder.pathOf("summary"));
    };
    EXPECT_THAT(summaryWithAudioOn("P0.0"), HasSubstr("heard, but no counter paces"));
    EXPECT_THAT(summaryWithAudioOn("P0.1"), HasSubstr("--set audio=PIN"));
}

TEST(Psoc4Board, TheVendorsDelayLoopTakesFourCyclesATurn) {
    Kit kit(PROGRAMS_FOLDER "/probe.elf");
    kit.sendSerial("D");
    EXPECT_NEAR(kit.measure("P1.0", 10 * kMs).highWidth.mean, 1e-3, 1e-6);
}

TEST(Psoc4Board, TheSwitchEndsADeepSleepThroughVectorsInRam) {
    Kit kit(PROGRAMS_FOLDER "/probe.elf");
    kit.sendSerial("S");
    kit.wait(50 * kMs);
    EXPECT_THAT(kit.status().indicators, testing::ElementsAre(0, 0, 0));
    kit.setControl(0, 1);
    kit.wait(50 * kMs);
    EXPECT_THAT(kit.status().indicators, testing::ElementsAre(1, 0, 1));
    kit.reset();
    kit.wait(50 * kMs);
    EXPECT_THAT(kit.status().indicators, testing::ElementsAre(0, 0, 0));
}

TEST(Psoc4Sdk, TheKernelPassesItsChecksOnTheCortexM0) {
    for (const char* variant : {"preemptive", "cooperative"}) {
        Kit kit(fmt::format(PROGRAMS_FOLDER "/rtos-{}.elf", variant));
        kit.wait(kSecond);
        EXPECT_EQ(kit.console(), "passed, and 'glutton' overran its stack\n") << variant;
        ASSERT_TRUE(kit.stopped());
        EXPECT_EQ(kit.stopped()->reason, Stop::Reason::Exit);
    }
}

TEST(Psoc4Sdk, ANewProjectBuildsAndPlaysWithTheDesignBesideItsHexFile) {
    const ScratchFolder folder;
    const std::string steps =
        fmt::format("'{1}' new psoc4 '{0}' && make -sC '{0}' && "
                    "arm-none-eabi-objcopy -O ihex '{0}/firmware.elf' '{0}/firmware.hex'",
                    folder.pathOf("my beep"), TONEBENCH_PROGRAM);
    ASSERT_EQ(std::system(steps.c_str()), 0);

    Kit kit(folder.pathOf("my beep/firmware.hex"));
    kit.wait(200 * kMs);
    EXPECT_NEAR(kit.pitch(100 * kMs), 440, 0.5);
    kit.wait(400 * kMs);
    EXPECT_LT(rmsLevel(kit.listen(50 * kMs)), 1e-3);
    kit.setControl(0, 1);
    EXPECT_NEAR(kit.pitch(200 * kMs), 440, 1);
    EXPECT_TRUE(kit.notices().empty());
}

} // namespace
} // namespace tonebench::psoc4
