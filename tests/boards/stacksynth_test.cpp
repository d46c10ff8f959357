#include "boards/registry.h"
#include "sim/analysis/analysis.h"
#include "sim/audio/signal_analysis.h"
#include "sim/kernel/error.h"
#include "sim/runner/simulation.h"

#include <gmock/gmock.h>

namespace tonebench {
namespace {

using testing::EndsWith;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// Runs stacksynth_probe.c, which says what each key does.
class StackSynthTest : public testing::Test {
protected:
    void start(Settings settings = {}, std::initializer_list<std::string_view> presses = {},
               EngineOptions engine = {}) {
        RunOptions options;
        options.settings = std::move(settings);
        options.engine = engine;
        for (const std::string_view press : presses)
            options.presses.push_back(parsePress(press));
        run.emplace(catalogue.open(STACKSYNTH_PROBE), options);
    }
    void wait(Time duration = 70 * kMillisecond) { run->runUntil(run->now() + duration); }
    size_t control(std::string_view name) { return findControl(run->boardInfo(), name); }
    void set(std::string_view name, double value) {
        run->setControl(control(name), value);
        wait();
    }
    std::vector<float> sound() { return toMono(run->recentAudio(Simulation::kFrameRate / 50)); }
    double pitch() { return estimatePitch(sound(), Simulation::kFrameRate).value_or(0); }
    uint64_t underruns() { return run->status().audio.losses[Loss::Underrun]; }
    std::string notices() {
        std::string all;
        for (const Notice& notice : run->notices())
            all += notice.text + "\n";
        return all;
    }

    Catalogue catalogue{allBoards()};
    std::optional<Simulation> run;
};

TEST_F(StackSynthTest, EachContactIsAtItsPlaceInTheMatrix) {
    start();
    const std::pair<const char*, const char*> contacts[] = {
        {"KEY0", "m000ff001\n"},  {"KEY11", "m000ff800\n"}, {"KNOB2", "m001ff000\n"},
        {"KNOB3", "m002ff000\n"}, {"JOY", "m004ff000\n"},   {"KNOB0", "m010ff000\n"},
        {"KNOB1", "m020ff000\n"},
    };
    for (const auto& [name, line] : contacts) {
        set(name, 1);
        EXPECT_THAT(run->console(), EndsWith(line)) << name;
        set(name, 0);
    }
    EXPECT_EQ(notices(), "");
}

TEST_F(StackSynthTest, KnobsStepThroughTheGrayCode) {
    start();
    wait();
    run->turnKnob(control("KNOB3"), 2);
    wait(300 * kMillisecond);
    EXPECT_THAT(run->console(), EndsWith("m000fe000\nm000fc000\nm000fd000\nm000ff000\n"));
    run->turnKnob(control("KNOB0"), -1);
    wait(200 * kMillisecond);
    EXPECT_THAT(run->console(), EndsWith("m0007f000\nm0003f000\n"));
}

TEST_F(StackSynthTest, TheJoystickRestsJustAboveHalfAndFallsTowardsTheTop) {
    start();
    set("JOYY", 1);
    set("KEY6", 1);
    EXPECT_THAT(run->console(), EndsWith("j08200000\n"));
}

TEST_F(StackSynthTest, OnlyVersion2HasTheExpanderWhichTakesTheKnobsOffTheMatrix) {
    start({{"version", "2"}});
    run->turnKnob(control("KNOB1"), 1);
    wait(200 * kMillisecond);
    set("KEY7", 1);
    EXPECT_THAT(run->console(), EndsWith("x0000000c\nm00000080\n"));
    start();
    set("KEY7", 1);
    EXPECT_THAT(notices(), HasSubstr("--set version=2"));
}

TEST_F(StackSynthTest, TheDisplayAndTheLedAreTheModulesOwnAndAResetDarkensThem) {
    start({{"modules", "2"}});
    set("2.KEY8", 1);
    Picture dark{128, 32, std::vector<uint32_t>(size_t{128} * 32)};
    EXPECT_EQ(run->picture(1), dark);
    Picture shown = run->picture(3);
    EXPECT_NE(std::exchange(shown.pixels.at(10 * 128 + 3), 0), 0U);
    EXPECT_EQ(shown, dark);
    EXPECT_EQ(run->status().indicators, (std::vector<double>{0, 0, 1, 0}));
    run->reset();
    EXPECT_EQ(run->picture(3), dark);
}

TEST_F(StackSynthTest, AHandlerThatIsTenPeriodsLateLosesTenSamples) {
    start();
    set("KEY0", 1);
    EXPECT_NEAR(pitch(), 500, 0.5);
    EXPECT_EQ(run->recentAudio(1).at(0).left, 0);
    EXPECT_EQ(run->status().audio.sampleRate, 10'000);
    EXPECT_EQ(underruns(), 0U);
    set("KEY2", 1);
    EXPECT_EQ(underruns(), 10U);
}

TEST_F(StackSynthTest, AHalfBufferThatIsTenPeriodsLateLosesTenSamples) {
    for (const EngineKind kind : {EngineKind::Interpreter, kFastestEngine}) {
        start({}, {"KEY0@0s+1s", "KEY5@10ms+1s", "KEY2@200ms+1s"}, {kind});
        wait(190 * kMillisecond);
        EXPECT_NEAR(pitch(), 500, 0.5);
        const uint64_t before = underruns();
        EXPECT_LE(before, 2U) << "only in the change from the handler to DMA";
        wait(100 * kMillisecond);
        EXPECT_NEAR(underruns() - before, 10, 1);
    }
}

TEST_F(StackSynthTest, NeighboursSeeEachOthersHandshakeAndHaveTheirOwnIds) {
    start({{"modules", "3"}});
    wait();
    for (const char* line : {"\nm080ff000\n", "[2] m088ff000\n", "[3] m008ff000\n"})
        EXPECT_THAT(run->console(), HasSubstr(line));
    const std::string id = run->console().substr(run->console().find('u'), 9);
    EXPECT_EQ(run->console().find(id), run->console().rfind(id));
    set("2.KEY9", 1);
    EXPECT_THAT(run->console(), EndsWith("[3] m000ff000\n"));
}

TEST_F(StackSynthTest, AFrameReachesEveryOtherModuleAndTheirSoundIsSummed) {
    start({{"modules", "3"}});
    set("2.KEY0", 1);
    const double one = rmsLevel(sound());
    EXPECT_NEAR(one, 0.125, 0.005);
    set("2.KEY0", 0);
    set("2.KEY1", 1);
    EXPECT_NEAR(pitch(), 500, 0.5);
    EXPECT_NEAR(rmsLevel(sound()), 2 * one, 0.005);
    EXPECT_EQ(notices(), "");
}

TEST_F(StackSynthTest, ModulesAreOutOfStepSoThatEqualFramesAreAcknowledged) {
    start({{"modules", "2"}}, {"KEY1@20ms+1s", "2.KEY1@20ms+1s"});
    wait();
    EXPECT_EQ(run->analysis().bus().frames, 2U);
    EXPECT_NEAR(pitch(), 500, 0.5);
}

TEST_F(StackSynthTest, ALoneModuleIsToldThatNobodyAcknowledges) {
    start();
    set("KEY1", 1);
    EXPECT_THAT(notices(), HasSubstr("--set modules=2"));
}

TEST_F(StackSynthTest, WarningsUnderrunsAndFaultsNameTheirModule) {
    start({{"modules", "2"}}, {"KEY3@5ms+5ms", "2.KEY2@10ms+5ms", "2.KEY4@30ms+5ms"});
    wait();
    EXPECT_THAT(notices(), HasSubstr("module 1: SPI1"));
    EXPECT_THAT(notices(), HasSubstr("module 2: the DAC had an underrun"));
    ASSERT_TRUE(run->stopped());
    EXPECT_THAT(run->stopped()->summary, HasSubstr("module 2: "));
    run->reset();
    wait();
    start({{"modules", "2"}, {"focus", "2"}}, {"2.KEY2@10ms+5ms"});
    wait();
    EXPECT_EQ(underruns(), 10U);
}

TEST_F(StackSynthTest, NeitherSlicingNorTheEngineNorASnapshotChangesAResult) {
    constexpr Time kEnd = 120 * kMillisecond;
    const auto begin = [this](EngineOptions engine) {
        start({{"modules", "3"}}, {"3.KEY1@10ms+30ms", "2.KEY5@20ms+5ms", "KEY1@60ms+1s"}, engine);
    };
    const auto result = [this] {
        return std::tuple(run->recentAudio(Simulation::kFrameRate), run->console(),
                          run->status().counters);
    };
    begin({});
    run->runUntil(kEnd);
    const auto whole = result();

    begin({EngineKind::Interpreter, false});
    while (run->now() < kEnd)
        run->runUntil(std::min(run->now() + 37 * kMicrosecond, kEnd));
    EXPECT_TRUE(result() == whole);

    begin({});
    run->runUntil(60'500 * kMicrosecond); // A frame is under way.
    const Snapshot middle = run->save();
    run->runUntil(kEnd);
    const Snapshot end = run->save();
    begin({});
    run->restore(middle);
    run->runUntil(kEnd);
    const Snapshot again = run->save();
    for (size_t part = 0; part < end.parts.size(); ++part)
        EXPECT_TRUE(again.parts.at(part) == end.parts[part]) << end.parts[part].name;
}

TEST_F(StackSynthTest, RefusesBadSettingsAndImagesForOtherChips) {
    for (const Settings& settings : {Settings{{"modules", "5"}}, Settings{{"focus", "2"}}})
        EXPECT_THAT([&] { start(settings); }, ThrowsMessage<InputError>(HasSubstr("from 1 to")));
    const BoardInfo& info = catalogue.board("stacksynth");
    for (const auto& [address, problem] :
         {std::pair(0x0803fffeU, "not fit"), std::pair(0x20000000U, "vector table"),
          std::pair(0x08000000U, "vector table")}) {
        Image image;
        image.format = ImageFormat::IntelHex;
        image.segments = {{address, {1, 2, 3, 4, 5, 6, 7, 8}}};
        EXPECT_FALSE(info.recognizes(image));
        EXPECT_THAT([&] { info.create({}, {})->load(image); },
                    ThrowsMessage<InputError>(HasSubstr(problem)));
    }
}

} // namespace
} // namespace tonebench
