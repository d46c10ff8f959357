#include "tests/firmware/music/listener.h"

#include <gtest/gtest.h>

namespace tonebench {
namespace {

constexpr size_t kMode = 0;
/// By switch.
constexpr std::array kKeys{0, 71, 69, 67, 65, 64, 62, 60};
/// For debouncing, and then for the LEDs' average over 20 ms.
constexpr Time kSettle = ms(40);

/// From the scores: beats over tempo, and the notes that sound between two times.
struct Song {
    size_t number;
    double seconds;
    Time from, to;
    std::vector<int> keys;
};
const Song kOde{7, 32 * 60.0 / 120, ms(50), ms(400), {76, 67, 60, 48}};
const Song kMinuet{6, 48 * 60.0 / 132, ms(50), ms(350), {74, 55}};
const std::array kSongs{
    kOde,
    kMinuet,
    Song{5, 56 * 60.0 / 144, ms(50), ms(350), {72}},
    Song{4, 48 * 60.0 / 132, ms(50), ms(350), {76, 68, 52}},
    Song{3, 60 * (16.0 / 112 + 16.0 / 136 + 8.0 / 168 + 8.0 / 192), ms(5), ms(125), {69, 60, 45}},
    Song{2, 8 * 60.0 / 126, ms(500), ms(900), {79, 76, 48}},
    Song{1, 16 * 60.0 / 116, ms(10), ms(120), {}},
};

class Piano : public Listener {
public:
    explicit Piano(const std::string& name = "piano", const Settings& settings = {})
        : Listener(name, settings) {}

    Sound hold(const std::vector<size_t>& switches) {
        press(switches);
        wait(kSettle);
        return listen(ms(400));
    }

    /// From silence, and returns when the sound began.
    Time start(const Song& song) {
        const Time pressed = now();
        press({song.number});
        while (listen(ms(1)).silent() && now() < pressed + kSecond)
            ;
        EXPECT_LT(now() - pressed, ms(50));
        release({song.number});
        return now();
    }

    Sound opening(const Song& song) {
        wait(start(song) + song.from - now());
        return listen(song.to - song.from);
    }

    /// Silent, with the converter off and the CPU asleep.
    void expectAsleep() {
        wait(ms(200));
        const Status before = status();
        EXPECT_TRUE(listen(ms(200)).silent());
        const Status after = status();
        EXPECT_EQ(after.audio.samples + after.audio.silent,
                  before.audio.samples + before.audio.silent);
        EXPECT_EQ(after.counters.instructions, before.counters.instructions);
    }
};

TEST(Piano, StartsAsleepWithLeds7And3Lit) {
    Piano piano;
    EXPECT_EQ(piano.leds(), 0x88U);
    piano.expectAsleep();
}

TEST(Piano, IsInPianoModeAtFirst) {
    Piano piano;
    EXPECT_NEAR(piano.hold({7}).pitch() / hertzOf(60), 1, 0.01);
    EXPECT_EQ(piano.leds(), 0x80U);
    EXPECT_EQ(piano.status().audio.sampleRate, 78125);
}

TEST(Piano, StopsAToneOnRelease) {
    Piano piano;
    EXPECT_FALSE(piano.hold({7}).silent());
    piano.release({7});
    piano.wait(kSettle);
    EXPECT_EQ(piano.leds(), 0U);
    piano.expectAsleep();
}

TEST(Piano, PlaysAMajorScale) {
    Piano piano;
    for (size_t number = 7; number >= 1; --number) {
        EXPECT_NEAR(piano.hold({number}).pitch() / hertzOf(kKeys[number]), 1, 0.001) << number;
        EXPECT_EQ(piano.leds(), 1U << number);
        piano.release({number});
    }
}

TEST(Piano, PlaysAMajorThird) {
    const Sound sound = Piano().hold({7, 5});
    EXPECT_TRUE(sound.holds(60));
    EXPECT_TRUE(sound.holds(64));
    EXPECT_FALSE(sound.holds(62));
}

TEST(Piano, KeepsUpWithAllSevenKeys) {
    Piano piano;
    for (size_t number = 7; number > 1; --number)
        piano.hold({number});
    const Sound sound = piano.hold({1});
    for (size_t number = 1; number <= 7; ++number)
        EXPECT_TRUE(sound.holds(kKeys[number])) << number;
    EXPECT_LT(sound.peak(), 0.9);
    piano.release({7, 6, 5, 4, 3, 2, 1});
    piano.expectAsleep();
    EXPECT_EQ(piano.lost(Loss::Underrun), 0U);
}

TEST(Piano, LightsAllLedsInPlaybackModeEvenIfTheSwitchBounces) {
    for (const char* bounce : {"off", "on"}) {
        Piano piano("piano", {{"bounce", bounce}});
        for (int click = 0; click < 9; ++click) {
            piano.click({kMode});
            EXPECT_EQ(piano.leds(), click % 2 == 0 ? 0xFFU : 0U);
        }
        piano.expectAsleep();
    }
}

TEST(Piano, ReturnsToPianoModeWithAllLedsOff) {
    Piano piano;
    piano.click({kMode});
    piano.click({kMode});
    EXPECT_EQ(piano.leds(), 0U);
    EXPECT_NEAR(piano.hold({2}).pitch() / 440, 1, 0.01);
}

TEST(Piano, PlaysEachSongInTuneAndInTimeAndThenSleeps) {
    for (const Song& song : kSongs) {
        SCOPED_TRACE(song.number);
        Piano piano;
        piano.click({kMode});
        const Sound sound = piano.opening(song);
        const Time start = piano.now() - song.to;
        EXPECT_GT(sound.rms(), 0.025);
        for (const int key : song.keys)
            EXPECT_TRUE(sound.holds(key)) << key;
        piano.wait(start + ms(1000 * song.seconds - 20) - piano.now());
        EXPECT_TRUE(piano.status().sounding);
        piano.wait(ms(40));
        EXPECT_FALSE(piano.status().sounding);
        piano.expectAsleep();
        EXPECT_EQ(piano.lost(Loss::Underrun), 0U);
    }
}

TEST(Piano, ReplacesOneSongWithAnother) {
    Piano piano;
    piano.click({kMode});
    EXPECT_TRUE(piano.opening(kOde).holds(48));
    piano.click({kMinuet.number});
    const Sound sound = piano.listen(ms(300));
    EXPECT_TRUE(sound.holds(74) && sound.holds(55));
    EXPECT_FALSE(sound.holds(48));
}

TEST(Piano, StopsASongWhenTheModeChanges) {
    Piano piano;
    piano.click({kMode});
    EXPECT_FALSE(piano.opening(kOde).silent());
    piano.click({kMode});
    piano.expectAsleep();
    EXPECT_NEAR(piano.hold({7}).pitch() / hertzOf(60), 1, 0.01);
}

TEST(Piano, HasFiveWaveforms) {
    struct Case {
        size_t song;
        int key;
        double second, third; ///< Harmonics, by the Fourier series.
    };
    for (const Case& test : {Case{0, 76, 0, 0}, Case{2, 72, 0, 1.0 / 9}, Case{3, 68, 0, 1.0 / 3},
                             Case{4, 60, 1.0 / 2, 1.0 / 3}}) {
        Piano piano;
        piano.click({kMode});
        const Sound sound = piano.opening(kSongs[test.song]);
        EXPECT_NEAR(sound.harmonic(test.key, 2), test.second, 0.05) << test.song;
        EXPECT_NEAR(sound.harmonic(test.key, 3), test.third, 0.05) << test.song;
    }
    Piano piano;
    piano.click({kMode});
    const Sound noise = piano.opening(kSongs.back());
    EXPECT_FALSE(noise.silent());
    EXPECT_EQ(noise.pitch(), 0);
}

TEST(Piano, CutsNotesOff) {
    // The round opens with a lone quarter note of 417 ms. Seven eighths of it are 365 ms.
    Piano piano;
    piano.click({kMode});
    piano.wait(piano.start(kSongs[2]) + ms(340) - piano.now());
    const double sounding = piano.listen(ms(20)).rms();
    piano.wait(ms(15));
    EXPECT_LT(piano.listen(ms(35)).rms(), sounding / 10);
    piano.wait(ms(10));
    EXPECT_GT(piano.listen(ms(20)).rms(), sounding / 2);
}

TEST(Piano, UnoptimizedItGoesFlatByTheShareOfDeadlinesThatItMisses) {
    Piano piano("piano-O0");
    piano.hold({2});
    const AudioTotals before = piano.status().audio;
    const double pitch = piano.listen(ms(500)).pitch();
    const auto met = static_cast<double>(piano.status().audio.samples - before.samples);
    EXPECT_GT(piano.lost(Loss::Underrun), before.losses[Loss::Underrun]);
    EXPECT_LT(pitch, hertzOf(68));
    EXPECT_NEAR(pitch / 440, met / (78125 * 0.5), 0.01);

    piano.release({2});
    piano.expectAsleep();
}

} // namespace
} // namespace tonebench
