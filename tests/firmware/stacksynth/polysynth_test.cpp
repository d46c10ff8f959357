#include "boards/registry.h"
#include "sim/analysis/analysis.h"
#include "sim/audio/signal_analysis.h"
#include "tests/firmware/music/listener.h"
#include "tests/support/scratch_folder.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cmath>
#include <sstream>
#include <utility>

namespace tonebench {
namespace {

using Lines = std::vector<std::string>;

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
    void move(const std::string& axis, double to) {
        simulation().setControl(control(axis), to);
        wait(kSettle);
    }
    void becomeAgent() {
        turn(3, 1);
        turn(0, 1);
        turn(3, -1);
    }
    Sound hear() { return listen(kListen); }

    /// Reads the pixels back through the firmware's font. The arrows become > and <.
    Lines screen() {
        const Picture picture = simulation().picture(2 * (module_ - 1) + 1);
        const Symbol& symbol = *simulation().firmware().image->findSymbol("display_font");
        const auto font = simulation().processor().memoryAt(symbol.address, symbol.size);
        Lines lines(4);
        for (size_t cell = 0; cell < size_t{4} * 21; ++cell) {
            std::array<uint8_t, 5> glyph{};
            for (size_t dot = 0; dot < 40; ++dot) {
                const size_t at = (cell / 21 * 8 + dot % 8) * 128 + 1 + cell % 21 * 6 + dot / 8;
                glyph.at(dot / 8) |= (picture.pixels.at(at) != 0 ? 1 : 0) << dot % 8;
            }
            size_t code = ' ';
            for (auto rest = font;
                 !rest.empty() && !std::equal(glyph.begin(), glyph.end(), rest.begin());
                 rest = rest.subspan(5))
                ++code;
            lines[cell / 21] += code < 0x7f ? static_cast<char>(code) : "><~"[code - 0x7f];
        }
        for (std::string& line : lines)
            line.erase(line.find_last_not_of(' ') + 1);
        return lines;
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

TEST(Polysynth, StartsAsASilentHostInOctaveFour) {
    Player player;
    EXPECT_TRUE(player.hear().silent());
    EXPECT_EQ(player.screen(),
              (Lines{"Vol: 6", "Oct: 4", "Wave: Sawtooth", "Advanced >       Host"}));
    // The top left corner, upright and unmirrored: "Vo".
    const Picture picture = player.simulation().picture(1);
    std::string corner;
    for (const size_t row : {0, 2, 6}) {
        for (size_t x = 0; x < 12; ++x)
            corner += picture.pixels[row * 128 + x] != 0 ? '#' : '.';
        corner += ' ';
    }
    EXPECT_EQ(corner, ".#...#...... .#...#..###. ...#....###. ");
}

TEST(Polysynth, EachKeyIsInTuneAndNoSampleIsLost) {
    Player player;
    for (int key = 0; key < 12; ++key) {
        player.hold({key});
        const Sound sound = player.listen(ms(100));
        EXPECT_NEAR(sound.pitch() / hertzOf(kMiddleC + key), 1, 0.002) << key;
        EXPECT_GT(sound.rms(), 0.1);
        player.touch({key}, false);
    }
    player.wait(kSettle);
    EXPECT_TRUE(player.hear().silent());
    EXPECT_NEAR(player.status().audio.sampleRate, 22'000, 3);
    EXPECT_EQ(player.lost(Loss::Underrun), 0U);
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

TEST(Polysynth, EightKeysSoundAndANinthFindsNoVoice) {
    Player player;
    player.turn(2, 2); // Sine, whose notes have no overtones to mistake for others.
    player.hold({0, 1, 2, 3, 4, 5, 6, 7});
    player.hold({8, 9, 10, 11});
    const Sound chord = player.listen(ms(400));
    for (int key = 0; key < 12; ++key)
        EXPECT_EQ(chord.holds(kMiddleC + key), key < 8) << key;
    EXPECT_EQ(player.screen()[0], "Vol: 6 C C# D D# E F");
    EXPECT_EQ(player.screen()[1], "Oct: 4 F# G G# A A# B");

    // The voices are averaged, so each has an eighth of a lone note's level.
    player.lift({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11});
    player.hold({9});
    EXPECT_NEAR(chord.levelAt(hertzOf(kMiddleC + 4)) / player.hear().levelAt(440), 1.0 / 8, 0.01);
    EXPECT_EQ(player.screen()[1], "Oct: 4         A");
    EXPECT_EQ(player.lost(Loss::Underrun), 0U);
}

TEST(Polysynth, TheFourWavesHaveTheirFourierSeries) {
    struct Wave {
        std::string name;
        double second;
        double third;
    };
    Player player;
    player.hold({9});
    for (const Wave& wave :
         {Wave{"Sawtooth", 1.0 / 2, 1.0 / 3}, Wave{"Pulse", 0, 1.0 / 3}, Wave{"Sine", 0, 0},
          Wave{"Triangle", 0, 1.0 / 9}, Wave{"Triangle", 0, 1.0 / 9}}) {
        const Sound sound = player.hear();
        EXPECT_EQ(player.screen()[2], "Wave: " + wave.name);
        EXPECT_NEAR(sound.harmonic(kA4, 2), wave.second, 0.02) << wave.name;
        EXPECT_NEAR(sound.harmonic(kA4, 3), wave.third, 0.02) << wave.name;
        player.turn(2, 1);
    }
}

TEST(Polysynth, TheVolumeGoesFromSilenceToEightInStepsOf3Decibels) {
    Player player;
    player.hold({9});
    const double start = player.hear().rms();
    player.turn(0, 3);
    EXPECT_NEAR(player.hear().rms() / start, 2, 0.05);
    EXPECT_EQ(player.screen()[0], "Vol: 8");
    player.turn(0, -9);
    EXPECT_TRUE(player.hear().silent());
    EXPECT_EQ(player.screen()[0], "Vol: 0");
}

TEST(Polysynth, TheOctaveAppliesToNewNotesAndHasEnds) {
    Player player;
    player.turn(2, 2);
    player.hold({9});
    player.turn(1, 4);
    EXPECT_NEAR(player.hear().pitch(), 440, 1);
    player.lift({9});
    EXPECT_TRUE(player.hear().silent());
    player.hold({9});
    EXPECT_NEAR(player.hear().pitch(), 3520, 10);
    player.lift({9});
    EXPECT_EQ(player.screen()[1], "Oct: 7");
    player.turn(1, -7);
    EXPECT_EQ(player.screen()[1], "Oct: 1");
    player.hold({9});
    EXPECT_NEAR(player.hear().pitch(), 55, 0.3);
}

TEST(Polysynth, TheJoystickBendsThePitchAndTrimsTheVolume) {
    Player player;
    player.hold({9});
    const double level = player.hear().rms();
    for (const int way : {1, -1}) {
        player.move("JOYY", way);
        EXPECT_NEAR(player.hear().pitch(), hertzOf(kA4 + 2 * way), 1);
    }
    player.move("JOYY", 0.03);
    for (const int way : {1, -1}) {
        player.move("JOYX", way);
        const Sound sound = player.hear();
        EXPECT_NEAR(sound.rms() / level, 1 + 0.5 * way, 0.03);
        EXPECT_NEAR(sound.pitch(), 440, 0.5);
    }
}

TEST(Polysynth, ArrowsShowTheWayThroughTheMenus) {
    Player player;
    player.turn(3, 2);
    EXPECT_EQ(player.screen(), (Lines{"Role: Host >", "Record >", "Play >", "< Back"}));
    player.turn(2, 1);
    EXPECT_EQ(player.screen(), (Lines{"Nothing recorded", "", "< Back", ""}));
    player.turn(2, -1);
    player.turn(0, 1);
    player.turn(1, 1);
    EXPECT_EQ(player.screen(),
              (Lines{"Role: < Agent", "Record (host only)", "Play (host only)", "< Back"}));
    player.turn(3, -1);
    player.turn(0, 1);
    player.turn(2, 1);
    EXPECT_EQ(player.screen(), (Lines{"Vol: -", "Oct: 4", "Wave: -", "Advanced >      Agent"}));
    player.turn(3, 1);
    player.turn(0, -1);
    player.turn(3, -1);
    EXPECT_EQ(player.screen(),
              (Lines{"Vol: 6", "Oct: 4", "Wave: Sawtooth", "Advanced >       Host"}));
}

TEST(Polysynth, PlaybackRepeatsARecordingsChordsAndRhythm) {
    Player player;
    player.turn(2, 2);
    player.turn(3, 1);
    player.turn(1, 1);
    const auto phrase = [&](bool playing) {
        std::vector<Sound> sounds;
        for (const std::vector<int>& keys :
             {std::vector{0, 7}, std::vector<int>{}, std::vector{4}}) {
            player.touch(keys, playing);
            player.wait(ms(150));
            sounds.push_back(player.listen(ms(200)));
            player.wait(ms(50));
            player.touch(keys, false);
        }
        EXPECT_TRUE(sounds[0].holds(kMiddleC) && sounds[0].holds(kMiddleC + 7));
        EXPECT_TRUE(sounds[1].silent());
        EXPECT_TRUE(sounds[2].holds(kMiddleC + 4) && !sounds[2].holds(kMiddleC));
    };
    phrase(true);
    player.hold({11});
    // 1.56 s have passed since the knob reached its detent, less a scan and an update at most.
    const Lines recording = player.screen();
    EXPECT_TRUE(recording[0].starts_with("Recording      0:01.")) << recording[0];
    EXPECT_NEAR(recording[0].back(), '4', 1);
    EXPECT_EQ(recording[3], "7 of 512 events");
    player.turn(1, -1);
    player.lift({11});

    player.turn(2, 1);
    phrase(false);
    EXPECT_TRUE(player.screen()[0].starts_with("Playing"));
    // The key that was still held ends with the recording.
    player.wait(ms(500));
    EXPECT_TRUE(player.hear().silent());
    EXPECT_TRUE(player.screen()[0].starts_with("Finished"));
    EXPECT_EQ(player.screen()[3], "7 of 7 events");

    // Leaving the page stops it.
    player.turn(2, -1);
    player.turn(2, 1);
    player.wait(ms(100));
    EXPECT_FALSE(player.listen(ms(50)).silent());
    player.turn(2, -1);
    EXPECT_TRUE(player.listen(ms(900)).silent());
}

TEST(Polysynth, ARecordingStopsAt512Events) {
    Player player;
    player.turn(3, 1);
    player.turn(1, 1);
    for (int change = 0; change < 44; ++change) {
        player.touch({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, change % 2 == 0);
        player.wait(ms(60));
    }
    player.wait(kSettle);
    EXPECT_TRUE(player.screen()[0].starts_with("Full"));
    EXPECT_EQ(player.screen()[3], "512 of 512 events");
}

TEST(Polysynth, AgentsPlayThroughTheHostInTheirOwnOctaves) {
    Player player(3);
    player.turn(2, 2);
    for (const int module : {2, 3}) {
        player.on(module);
        player.becomeAgent();
        player.turn(1, module - 1);
    }
    // Both send in the same scan, so the bus has to arbitrate.
    player.touch({0}, true);
    player.on(2);
    player.hold({9});
    const Sound sound = player.hear();
    EXPECT_TRUE(sound.holds(kA4 + 12) && sound.holds(kMiddleC + 24));
    EXPECT_LT(sound.harmonic(kA4 + 12, 2), 0.02) << "an agent has played its own sawtooth";
    player.on(1);
    EXPECT_EQ(player.screen()[0], "Vol: 6 C");
    EXPECT_EQ(player.screen()[1], "Oct: 4         A");

    const TraceView trace = player.simulation().trace({player.now() - ms(500), player.now(), 5000});
    ASSERT_EQ(trace.frames.size(), 2U);
    for (const BusFrame& frame : trace.frames) {
        EXPECT_TRUE(frame.acknowledged);
        EXPECT_EQ(frame.length, 1);
        EXPECT_EQ(frame.data[0], 0x80 | (frame.sender == 1 ? kA4 + 12 : kMiddleC + 24));
    }

    // Far more events than mailboxes, and none is lost.
    const std::vector<int> all{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11};
    for (const bool down : {true, false}) {
        player.on(2);
        player.touch(all, down);
        player.on(3);
        player.hold(all, down);
    }
    EXPECT_TRUE(player.hear().silent());
    EXPECT_EQ(player.simulation().analysis().bus().frames, 48U);
}

TEST(Polysynth, TheHostRecordsAnAgentAndNoNoteOutlivesAChangeOfRole) {
    Player player(2);
    player.turn(3, 1);
    player.turn(1, 1);
    player.on(2);
    player.turn(3, 1);
    player.hold({0});
    player.turn(0, 1);
    EXPECT_TRUE(player.hear().silent());
    player.hold({9});
    player.turn(0, -1);
    EXPECT_NEAR(player.hear().pitch(), 440, 1);
    player.lift({0, 9});
    EXPECT_TRUE(player.hear().silent());
    player.on(1);
    EXPECT_EQ(player.screen()[3], "2 of 512 events");
}

TEST(Polysynth, AnAgentThatNobodyHearsCanBecomeAHostAgain) {
    Player player;
    player.becomeAgent();
    // More events than its queue holds. The run earns a warning, which wait() would not bear.
    Simulation& simulation = player.simulation();
    for (int change = 0; change < 6; ++change)
        player.touch({0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11}, change % 2 == 0);
    simulation.runUntil(player.now() + ms(400));
    EXPECT_GT(simulation.analysis().bus().unacknowledged, 0U);
    for (const auto& [knob, way] : {std::pair("KNOB3", 1), std::pair("KNOB0", -1)}) {
        simulation.turnKnob(findControl(simulation.boardInfo(), knob), way);
        simulation.runUntil(player.now() + ms(300));
    }
    EXPECT_EQ(player.screen()[0], "Role: Host >");

    // Of the fourth change, only the first keys' releases found room.
    player.touch({9}, true);
    simulation.runUntil(player.now() + ms(300));
    EXPECT_NEAR(Sound(toMono(simulation.recentAudio(4800))).pitch(), 440, 1);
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
    const std::string command = fmt::format(
        "cd '{}' && '" TONEBENCH_PROGRAM "' new stacksynth 'my synth' && cd 'my synth' && make -s "
        "&& arm-none-eabi-objcopy -O ihex firmware.elf firmware.hex",
        folder.path().string());
    ASSERT_EQ(std::system(command.c_str()), 0);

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
