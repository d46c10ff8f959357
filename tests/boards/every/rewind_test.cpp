// Going back in time, on each board's own firmware.

#include "boards/registry.h"
#include "sim/formats/input_file.h"
#include "sim/runner/simulation.h"
#include "tests/support/scratch_folder.h"

#include <gtest/gtest.h>

namespace tonebench {
namespace {

constexpr Time kMs = kMillisecond;

struct Case {
    const char* firmware;
    const char* control; ///< One that changes the sound, where there is one.
    Settings settings{};
};

std::ostream& operator<<(std::ostream& out, const Case& one) {
    return out << one.firmware << (one.settings.empty() ? "" : "-stacked");
}

class Rewind : public testing::TestWithParam<Case> {
protected:
    static constexpr Time kEnd = 900 * kMs;

    std::unique_ptr<Simulation> start(const std::string& wav, RunOptions options = {}) const {
        options.settings = GetParam().settings;
        options.wav = folder_.pathOf(wav);
        return std::make_unique<Simulation>(catalogue_.open(GetParam().firmware), options);
    }
    static void hold(Simulation& run, bool held) {
        run.setControl(findControl(run.boardInfo(), GetParam().control), held ? 1 : 0);
    }
    static void play(Simulation& run) {
        run.runUntil(300 * kMs + 123'456);
        hold(run, true);
        run.runUntil(600 * kMs);
        hold(run, false);
        run.sendSerial("x");
        run.runUntil(kEnd);
    }
    /// Ends the run, and gives its WAV file.
    static std::string soundOf(Simulation& run) {
        run.finish();
        return readFile(run.options().wav);
    }
    static void expectSame(Simulation& one, Simulation& other) {
        EXPECT_EQ(one.status().counters, other.status().counters);
        EXPECT_EQ(one.processor().registers(), other.processor().registers());
        EXPECT_EQ(one.status().audio.samples, other.status().audio.samples);
        EXPECT_EQ(one.status().audio.minSlackCycles, other.status().audio.minSlackCycles);
        EXPECT_EQ(one.console(), other.console());
        const TraceQuery all{0, one.now(), 90};
        EXPECT_EQ(one.trace(all).mainLoad, other.trace(all).mainLoad);
        EXPECT_EQ(one.trace(all).presses.size(), other.trace(all).presses.size());
        EXPECT_TRUE(soundOf(one) == soundOf(other));
    }

private:
    ScratchFolder folder_;
    Catalogue catalogue_{allBoards()};
};

TEST_P(Rewind, RunningOnGivesTheSameSamplesAndTrace) {
    const auto straight = start("straight.wav");
    play(*straight);
    const std::vector<StereoLevel> last = straight->recentAudio(Simulation::kFrameRate / 2);
    ASSERT_TRUE(
        std::any_of(last.begin(), last.end(), [](StereoLevel at) { return at.left > 0.01; }));

    const auto wound = start("wound.wav");
    play(*wound);
    for (const Time time : {850 * kMs, 450 * kMs + 7, Time{0}}) {
        wound->rewind(time);
        EXPECT_GE(wound->now(), time);
        EXPECT_LT(wound->now(), time + 100 * kMicrosecond);
        wound->runUntil(kEnd);
    }
    expectSame(*wound, *straight);
}

TEST_P(Rewind, ANewInputReplacesTheOldFuture) {
    const auto playLate = [](Simulation& run) {
        run.runUntil(250 * kMs);
        hold(run, false);
        run.runUntil(500 * kMs);
        hold(run, true);
        run.runUntil(700 * kMs);
    };
    const auto straight = start("straight.wav");
    playLate(*straight);

    const auto wound = start("wound.wav");
    play(*wound);
    wound->rewind(200 * kMs);
    playLate(*wound);
    expectSame(*wound, *straight);
}

TEST_P(Rewind, AReplicaRepeatsTheInputsAndLeavesTheRunAlone) {
    const auto run = start("run.wav");
    play(*run);
    const CpuCounters before = run->status().counters;
    const auto replica = run->replica(100 * kMs);
    EXPECT_LE(replica->now(), 100 * kMs);
    replica->runUntil(kEnd);
    EXPECT_EQ(replica->status().counters, before);
    EXPECT_EQ(replica->processor().registers(), run->processor().registers());
    EXPECT_TRUE(replica->recentAudio(4800) == run->recentAudio(4800));
    EXPECT_EQ(run->status().counters, before);
}

TEST_P(Rewind, WhatWasPlayedRepeatsAsAScript) {
    const auto byHand = start("hand.wav");
    byHand->runUntil(20 * kMs + 999);
    byHand->reset();
    play(*byHand);
    const HandInputs inputs = byHand->handInputs();
    EXPECT_TRUE(inputs.complete);

    RunOptions options;
    static_cast<Gestures&>(options) = inputs;
    options.serial = inputs.serial;
    options.resets = inputs.resets;
    const auto scripted = start("script.wav", options);
    scripted->runUntil(kEnd);
    EXPECT_EQ(scripted->status().counters.instructions, byHand->status().counters.instructions);
    EXPECT_TRUE(soundOf(*scripted) == soundOf(*byHand));
}

TEST_P(Rewind, AChangeFromOutsideIsMadeAgainInAReplay) {
    const auto run = start("run.wav");
    run->runUntil(10 * kMs);
    run->alter([](System& system) { system.exit(7); });
    run->runUntil(20 * kMs);
    ASSERT_TRUE(run->stopped());
    EXPECT_FALSE(run->handInputs().complete);

    run->rewind(5 * kMs);
    EXPECT_FALSE(run->stopped());
    EXPECT_TRUE(run->handInputs().complete);
    run->runUntil(20 * kMs);
    EXPECT_EQ(run->stopped().value_or(Stop{}).code, 7);
}

INSTANTIATE_TEST_SUITE_P(Boards, Rewind,
                         testing::Values(Case{"jukebox", "SW7"}, Case{"polysynth", "KEY9"},
                                         Case{"polysynth", "2.KEY9", {{"modules", "2"}}},
                                         Case{"quartet", "SW2"}, Case{"quartet-hardware", "SW2"},
                                         Case{"wavetable", "PS2.A"}));

} // namespace
} // namespace tonebench
