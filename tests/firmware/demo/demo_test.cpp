#include "boards/registry.h"
#include "sim/runner/simulation.h"

#include <gtest/gtest.h>

#include <cmath>

namespace tonebench {
namespace {

RunOptions holding(std::initializer_list<int> keys) {
    RunOptions options;
    for (const int key : keys)
        options.presses.push_back(
            {"SW" + std::to_string(key), 20 * kMillisecond, 280 * kMillisecond});
    return options;
}

Firmware open(const std::string& name) {
    return Catalogue(allBoards()).open(name);
}

uint64_t underruns(const Simulation& simulation) {
    return simulation.status().audio.losses[Loss::Underrun];
}

/// From the rising zero crossings of the last 100 ms.
double pitchOf(const Simulation& simulation) {
    const std::vector<StereoLevel> frames = simulation.recentAudio(Simulation::kFrameRate / 10);
    std::vector<double> crossings;
    for (size_t i = 1; i < frames.size(); ++i)
        if (frames[i - 1].left < 0 && frames[i].left >= 0)
            crossings.push_back(i - frames[i].left / double{frames[i].left - frames[i - 1].left});
    return crossings.size() < 2 ? 0
                                : (crossings.size() - 1) * Simulation::kFrameRate /
                                      (crossings.back() - crossings.front());
}

TEST(Demo, EachKeyPlaysItsNoteAndLightsItsLed) {
    const std::pair<int, int> semitonesFromA[] = {{7, -9}, {6, -7}, {5, -5}, {4, -4},
                                                  {3, -2}, {2, 0},  {1, 2}};
    for (const auto& [key, semitones] : semitonesFromA) {
        Simulation simulation(open("demo"), holding({key}));
        simulation.runUntil(250 * kMillisecond);
        EXPECT_NEAR(pitchOf(simulation), 440 * std::exp2(semitones / 12.0), 0.1) << key;
        const Status status = simulation.status();
        EXPECT_EQ(status.audio.sampleRate, 46875);
        for (int led = 0; led < 8; ++led)
            EXPECT_EQ(status.indicators[led], led == key ? 1 : 0) << key;
    }
}

TEST(Demo, NotesStartAndEndWithoutAClick) {
    Simulation simulation(open("demo"), holding({2}));
    simulation.runUntil(400 * kMillisecond);
    const std::vector<StereoLevel> frames =
        simulation.recentAudio(Simulation::kFrameRate * 39 / 100);
    // A 440 Hz sine at an eighth of full scale rises by at most 0.0072 a frame.
    for (size_t i = 1; i < frames.size(); ++i)
        ASSERT_LT(std::abs(frames[i].left - frames[i - 1].left), 0.009) << i;
    EXPECT_NEAR(frames.back().left, 0, 0.001);
}

TEST(Demo, KeepsUpUntilThreeKeysAreOverdriven) {
    for (const RunOptions& options : {holding({1, 2, 3, 4, 5, 6, 7}), holding({0, 7, 5})}) {
        Simulation simulation(open("demo"), options);
        simulation.runUntil(400 * kMillisecond);
        EXPECT_EQ(underruns(simulation), 0U);
        EXPECT_TRUE(simulation.notices().empty());
    }
    Simulation overloaded(open("demo"), holding({0, 7, 5, 3}));
    overloaded.runUntil(250 * kMillisecond);
    EXPECT_GT(underruns(overloaded), 1000U);
}

TEST(BusyFirmware, PlaysItsToneOnTimeAndIsNeverIdle) {
    Simulation simulation(open(BUSY_ELF), {});
    simulation.runUntil(300 * kMillisecond);
    EXPECT_NEAR(pitchOf(simulation), 440, 0.1);
    EXPECT_EQ(simulation.status().audio.sampleRate, 78125);
    EXPECT_EQ(underruns(simulation), 0U);
    EXPECT_GT(simulation.status().load, 0.999);
}

} // namespace
} // namespace tonebench
