// What the command cannot reach: a hand, rewinding, and the YAML reader on its own. tests/cli has
// the rest.

#include "boards/registry.h"
#include "sim/formats/input_file.h"
#include "sim/reports/html_report.h"
#include "sim/reports/perfetto_trace.h"
#include "sim/scenario/examiner.h"
#include "sim/scenario/midi_input.h"
#include "sim/scenario/recording.h"
#include "sim/scenario/staging.h"
#include "tests/support/scratch_folder.h"

#include <gtest/gtest.h>

#include <random>

namespace tonebench {
namespace {

testing::AssertionResult isRefused(const std::string& text, std::string_view part) {
    try {
        Yaml::parse(text, "a.yaml");
    } catch (const InputError& error) {
        if (std::string_view(error.what()).find(part) != std::string_view::npos)
            return testing::AssertionSuccess();
        return testing::AssertionFailure() << error.what();
    }
    return testing::AssertionFailure() << "it was read";
}

TEST(Yaml, ResolvesAliasesAndKnowsEachValuesLine) {
    const Yaml root = Yaml::parse("a: &x {p: 1, q: 0x10}\nempty:\n\nb: {q: -2.5, <<: *x}\n", "f");
    EXPECT_EQ(root["a"]["q"].integer(0, 99), 16);
    EXPECT_EQ(root["b"]["p"].place(), "f:1");
    EXPECT_EQ(root["b"]["q"].number(), -2.5);
    EXPECT_EQ(root["b"].entries().size(), 2U);
    EXPECT_EQ(root["empty"].line(), 2U);
    EXPECT_FALSE(root["c"]);
    EXPECT_THROW(root["b"]["q"].integer(-9, 9), InputError);
}

TEST(Yaml, RefusesWhatWouldBeMisreadOrNeverEnd) {
    std::string bomb = "a0: &a0 [x, x, x, x, x, x, x, x, x, x]\n";
    std::string chain = "a0: &a0 x\n";
    for (int level = 1; level < 40; ++level) {
        bomb += fmt::format("a{0}: &a{0} [*a{1}, *a{1}, *a{1}, *a{1}]\n", level, level - 1);
        chain += fmt::format("a{0}: &a{0} [*a{1}]\n", level, level - 1);
    }
    EXPECT_TRUE(isRefused(bomb, "aliases written out"));
    EXPECT_TRUE(isRefused(chain, "nested too deeply"));
    EXPECT_TRUE(isRefused(std::string(100'000, '['), "nested too deeply"));
    EXPECT_TRUE(isRefused("a: &x [*x]", "inside the value"));
    EXPECT_TRUE(isRefused("a: 1\na: 2", "a.yaml:2: 'a' is given twice"));
    EXPECT_TRUE(isRefused("a: 1\n---\nb: 2", "a.yaml:3: this follows the end"));
    EXPECT_TRUE(isRefused(",", "follows the end"));
    EXPECT_TRUE(isRefused("a: \"open\nb: 2\n", "close the quote"));
    EXPECT_TRUE(isRefused("starved: !ready x", "in quotes"));
}

TEST(MidiInput, ANoteMovesByOctavesToTheNearestKey) {
    const Catalogue catalogue(allBoards());
    const auto keyOf = [](const BoardInfo& board, int note) {
        const std::optional<size_t> control = controlForNote(board, note);
        return control ? board.controls[*control].name : "none";
    };
    const BoardInfo two = configured(catalogue.board("stacksynth"), {{"modules", "2"}});
    EXPECT_EQ(keyOf(two, 61), "KEY1");
    EXPECT_EQ(keyOf(two, 21), "KEY9");
    EXPECT_EQ(keyOf(two, 72), "2.KEY0");
    EXPECT_EQ(keyOf(two, 107), "2.KEY11");
    EXPECT_EQ(keyOf(catalogue.board("stk1000"), 48), "SW7");
    EXPECT_EQ(keyOf(catalogue.board("stk1000"), 61), "none");
}

class ScenarioTest : public testing::Test {
protected:
    std::unique_ptr<Simulation> play(const std::string& text, const RunOptions& given = {}) const {
        const Scenario scenario = readScenarios(folder_.write("a.yaml", text)).front();
        const Staging staging = stage(scenario, given, catalogue_);
        auto simulation = std::make_unique<Simulation>(staging.firmware, staging.options);
        simulation->attach(std::make_unique<Examiner>(*simulation, scenario));
        return simulation;
    }

    ScratchFolder folder_;
    Catalogue catalogue_{allBoards()};
};

/// A hand works every kind of input at odd moments, over a script, with a reset and a rewind.
TEST_F(ScenarioTest, WhatWasPlayedByHandReplaysToTheSameSamplesOnEveryBoard) {
    for (const BoardInfo& board : allBoards()) {
        const std::map<std::string, std::string> programs{{"stk1000", "piano"},
                                                          {"stacksynth", "polysynth"},
                                                          {"de1soc", "wavetable"},
                                                          {"psoc4", "quartet"}};
        SCOPED_TRACE(board.name);
        RunOptions options;
        options.wav = folder_.pathOf("played.wav");
        options.presses.push_back({board.controls.front().name, kSecond / 3, kSecond / 5});
        Simulation played(catalogue_.open(programs.at(board.name)), options);
        std::mt19937 random(7);
        for (int touch = 0; touch < 80; ++touch) {
            played.runUntil(played.now() + random() % 30'000 * kMicrosecond + random() % 1000);
            const size_t control = random() % board.controls.size();
            if (board.controls[control].stepsPerDetent > 0)
                played.turnKnob(control, random() % 2 != 0 ? 1 : -1);
            else if (board.controls[control].isAxis())
                played.setControl(control, static_cast<double>(random() % 199) / 99 - 1);
            else
                played.setControl(control, random() % 3 != 0 ? 1 : 0);
            if (touch % 20 == 0)
                played.sendSerial(touch == 0 ? std::string("\"\\\n\0", 4) : "\xff\x80");
            if (touch == 10)
                played.reset();
            if (touch == 50)
                played.rewind(played.now() - 100 * kMillisecond);
        }
        played.runUntil(played.now() + 50 * kMillisecond);
        const std::string text = recordScenario(played, folder_.pathOf("a.yaml"));
        played.finish();

        RunOptions again;
        again.wav = folder_.pathOf("again.wav");
        const std::unique_ptr<Simulation> replay = play(text, again);
        replay->runUntil(kNever);
        replay->finish();
        const std::string sound = readFile(options.wav);
        EXPECT_GT(std::count(sound.begin(), sound.end(), '\1'), 100) << "nothing was heard";
        EXPECT_TRUE(readFile(again.wav) == sound);
        EXPECT_EQ(replay->status().counters, played.status().counters);
        EXPECT_EQ(recordScenario(*replay, folder_.pathOf("a.yaml")), text);
    }
}

TEST_F(ScenarioTest, ARunThatADebuggerChangedIsNotRecorded) {
    const std::unique_ptr<Simulation> simulation = play("firmware: demo");
    simulation->alter([](System& /*system*/) {});
    EXPECT_THROW(recordScenario(*simulation, "a.yaml"), InputError);
}

TEST_F(ScenarioTest, AfterARewindWhatLiesAheadIsCheckedAgainAndWhatWasCutFails) {
    const std::unique_ptr<Simulation> simulation = play(R"(
firmware: demo
for: 500ms
steps:
  - {at: 50ms, expect: {LED2: off}}
  - {at: 100ms, for: 200ms, expect: {LED3: off}}
  - {at: 400ms, expect: {LED2: on}})");
    attachHtmlReport(*simulation, folder_.pathOf("a.html"));
    attachPerfettoTrace(*simulation, folder_.pathOf("a.json"));
    const Examiner& examiner = *simulation->attached<Examiner>();
    simulation->runUntil(450 * kMillisecond);
    EXPECT_TRUE(examiner.verdicts()[1].holds);
    EXPECT_EQ(examiner.verdicts()[2].measured, "off");

    simulation->rewind(200 * kMillisecond);
    simulation->setControl(findControl(simulation->boardInfo(), "SW2"), 1);
    simulation->runUntil(kNever);
    simulation->finish();
    const std::vector<Verdict> verdicts = examiner.verdicts();
    EXPECT_TRUE(verdicts[0].holds);
    EXPECT_FALSE(verdicts[1].checked || verdicts[1].holds);
    EXPECT_TRUE(verdicts[2].holds);
    EXPECT_NE(readFile(folder_.pathOf("a.html")).find("from 0 s to 0.5 s"), std::string::npos);
    EXPECT_NE(readFile(folder_.pathOf("a.json")).find(" again"), std::string::npos);
}

TEST_F(ScenarioTest, ARunThatTheUserCutsShortHasNotMetItsTotals) {
    const std::unique_ptr<Simulation> simulation =
        play("firmware: demo\nfor: 1s\nexpect: {underruns: 0}");
    simulation->runUntil(10 * kMillisecond);
    simulation->finish();
    EXPECT_EQ(simulation->attached<Examiner>()->outcome().result, Outcome::Result::Failed);
}

} // namespace
} // namespace tonebench
