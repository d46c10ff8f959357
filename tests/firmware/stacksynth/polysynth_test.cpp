// What tests/scenarios/stacksynth cannot say, and programs that are not bundled.

#include "boards/registry.h"
#include "tests/firmware/music/listener.h"
#include "tests/support/scratch_folder.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <sstream>
#include <utility>

namespace tonebench {
namespace {

constexpr int kMiddleC = 60;
constexpr int kA4 = 69;
/// Enough for the hand, a scan of the keys and an update of the display.
constexpr Time kSettle = ms(180);
constexpr Time kListen = ms(200);

/// Someone at a stack of modules that run polysynth.
class Player : public Listener {
public:
    explicit Player(int modules = 1)
        : Listener("polysynth", {{"modules", std::to_string(modules)}}) {}

    /// Modules count from 1.
    void on(int module) { module_ = module; }

    /// No time passes.
    void touch(const std::vector<int>& keys, bool down) {
        for (const int key : keys)
            simulation().setControl(control(fmt::format("KEY{}", key)), down ? 1 : 0);
    }
    void hold(const std::vector<int>& keys, bool down = true) {
        touch(keys, down);
        wait(kSettle);
    }
    void lift(const std::vector<int>& keys) { hold(keys, false); }
    void turn(int knob, int detents) {
        simulation().turnKnob(control(fmt::format("KNOB{}", knob)), detents);
        wait(std::abs(detents) * ms(120) + ms(120));
    }
    void becomeAgent() {
        turn(3, 1);
        turn(0, 1);
        turn(3, -1);
    }

private:
    size_t control(const std::string& name) {
        return findControl(simulation().boardInfo(), fmt::format("{}.{}", module_, name));
    }

    int module_ = 1;
};

std::unique_ptr<Simulation> runToItsEnd(const std::string& firmware, Time most) {
    RunOptions options;
    options.duration = most;
    auto simulation = std::make_unique<Simulation>(Catalogue(allBoards()).open(firmware), options);
    simulation->runUntil(most);
    return simulation;
}

TEST(Polysynth, KeysAreScannedEvery50MsAndTheDisplayDrawnEvery100) {
    Player player;
    std::vector<Time> blinks;
    for (bool lit = player.led(0) > 0.5; blinks.size() < 4; player.wait(ms(1))) {
        if (std::exchange(lit, player.led(0) > 0.5) != (player.led(0) > 0.5))
            blinks.push_back(player.now());
        ASSERT_LT(player.now(), kSecond);
    }
    EXPECT_NEAR(toSeconds(blinks[3] - blinks[0]), 0.3, 0.003);

    // A key that is pressed just after a scan waits for all of the next period.
    const auto onsetOf = [&](int key) {
        const Time start = player.now();
        const double before = player.listen(ms(1)).peak();
        player.touch({key}, true);
        while (player.listen(ms(1)).peak() < before + 0.01 && player.now() < start + kSecond) {
        }
        return player.now();
    };
    const Time first = onsetOf(9);
    player.lift({9});
    player.wait(first + ms(505) - player.now());
    EXPECT_NEAR(toSeconds(onsetOf(9) - first), 0.55, 0.003);
}

TEST(Polysynth, AnAgentSendsEachNoteAsOneByte) {
    Player player(3);
    for (const int module : {2, 3}) {
        player.on(module);
        player.becomeAgent();
        player.turn(1, module - 1);
    }
    // Both send in the same scan, so the bus has to arbitrate.
    player.touch({0}, true);
    player.on(2);
    player.hold({9});

    const TraceView trace = player.simulation().trace({player.now() - ms(500), player.now(), 5000});
    ASSERT_EQ(trace.frames.size(), 2U);
    for (const BusFrame& frame : trace.frames) {
        EXPECT_TRUE(frame.acknowledged);
        EXPECT_EQ(frame.length, 1);
        EXPECT_EQ(frame.data[0], 0x80 | (frame.sender == 1 ? kA4 + 12 : kMiddleC + 24));
    }
}

TEST(Polysynth, TheTimingBuildPrintsATableAndAGraphThatEndsInOverload) {
    const auto simulation = runToItsEnd("polysynth-timing", 20 * kSecond);
    ASSERT_EQ(simulation->stopped()->reason, Stop::Reason::Exit) << simulation->stopped()->summary;
    EXPECT_TRUE(simulation->notices().empty());
    // It requests the sample interrupt by software, and lets it in at once or after a tick.
    for (const InterruptStatistics& interrupt : simulation->interrupts())
        EXPECT_TRUE(interrupt.name != "TIM6_DAC" || interrupt.latency.max < 1000);

    std::istringstream text(simulation->console());
    double display = 0;
    std::vector<double> loads;
    for (std::string line; std::getline(text, line);) {
        std::istringstream words(line);
        double voices = 0;
        double value = 0;
        if (line.starts_with("display"))
            std::istringstream(line.substr(line.find("100.0000") + 8)) >> display;
        else if (words >> voices >> value)
            loads.push_back(value);
    }
    // Four pages of 5 + 130 bytes, of nine bits each, at 400 kHz.
    EXPECT_NEAR(display, 4 * 135 * 9 / 400.0, 0.8);
    ASSERT_GT(loads.size(), 4U);
    EXPECT_TRUE(std::is_sorted(loads.begin(), loads.end()));
    EXPECT_GT(loads.back(), 100);
}

TEST(Rtos, PassesItsChecksOnBothProcessorsAndCooperatively) {
    for (const char* variant : {"m4f", "m0", "cooperative"}) {
        const auto simulation =
            runToItsEnd(fmt::format(PROGRAMS_FOLDER "/rtos-{}.elf", variant), kSecond);
        EXPECT_EQ(simulation->console(), "passed, and 'glutton' overran its stack\n")
            << variant << ": " << simulation->stopped()->summary;
    }
}

TEST(StackSynthTemplate, BuildsBeepsAndPlaysAndItsHexFileFindsItsBoard) {
    const ScratchFolder folder;
    ASSERT_EQ(folder.run("'" TONEBENCH_PROGRAM "' new stacksynth 'my synth' && cd 'my synth' && "
                         "make -s && arm-none-eabi-objcopy -O ihex firmware.elf firmware.hex"),
              0);

    Listener listener(folder.pathOf("my synth/firmware.hex"));
    EXPECT_NEAR(listener.listen(kListen).pitch(), 440, 1);
    EXPECT_TRUE(listener.simulation().console().starts_with("Hello"));
    listener.simulation().setControl(findControl(listener.simulation().boardInfo(), "KEY0"), 1);
    listener.wait(ms(200));
    EXPECT_NEAR(listener.listen(kListen).pitch(), hertzOf(kMiddleC), 1);
    EXPECT_GT(listener.simulation().picture(1).litShare(), 0.02);
}

} // namespace
} // namespace tonebench
