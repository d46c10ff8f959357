#include "sim/audio/signal_analysis.h"
#include "tests/firmware/music/listener.h"

#include <gtest/gtest.h>

#include <random>

namespace tonebench {
namespace {

constexpr size_t kLoop = 1;
constexpr size_t kWaveform = 2;
constexpr unsigned kTrackLeds = 0xF0;
const std::vector<size_t> kAll{7, 6, 5, 4};

/// Debouncing, the wait for a free buffer, and that buffer's wait for its turn.
constexpr Time kResponse = ms(8 + 2 * 43.7);

/// From the scores: beats over tempo, and the notes that sound between two times.
struct Track {
    size_t number;
    double seconds;
    double from, to;
    std::vector<int> keys;
};
const Track kKorobeiniki{7, 48 * 60.0 / 132, 0.05, 0.4, {76, 68, 52}};
const Track kPrelude{6, 42 * 60.0 / 72 + 4, 0.43, 0.6, {60, 64, 67}};
const Track kMountainKing{
    5, 60 * (16.0 / 112 + 16.0 / 136 + 8.0 / 168 + 8.0 / 192), 0.02, 0.24, {69, 60, 45}};
const Track kBlip{4, 0.83, 0.01, 0.1, {72}};

class Jukebox : public Listener {
public:
    explicit Jukebox(const std::string& name = "jukebox", const Settings& settings = {})
        : Listener(name, settings) {}

    void clickWith(size_t modifier, const std::vector<size_t>& switches) {
        press({modifier});
        wait(kTouch);
        click(switches);
        release({modifier});
        wait(kTouch);
    }

    /// From silence, and returns when the sound began.
    Time start(size_t track, bool looping = false) {
        std::vector<size_t> switches{track};
        if (looping)
            switches.push_back(kLoop);
        const Time pressed = now();
        press(switches);
        while (listen(ms(1)).silent() && now() < pressed + kSecond)
            ;
        EXPECT_LE(now() - pressed, kResponse + ms(3));
        release(switches);
        return now();
    }

    void waitUntil(Time start, double seconds) { wait(start + ms(1000 * seconds) - now()); }

    void expectOpening(const Track& track, Time start) {
        waitUntil(start, track.from);
        const Sound sound = listen(ms(1000 * (track.to - track.from)));
        for (const int key : track.keys)
            EXPECT_TRUE(sound.holds(key)) << "SW" << track.number << ", note " << key;
    }

    void expectAtRest() {
        wait(ms(300));
        EXPECT_TRUE(listen(ms(200)).silent());
        EXPECT_EQ(leds() & ~1U, 0U);
        EXPECT_GT(meanLed(0), 0.9);
    }

    void expectNoLoss() const { EXPECT_EQ(status().audio.losses, PerLoss<uint64_t>{}); }

    /// Over two blinks, which are 24 buffers.
    double meanLed(size_t number) {
        constexpr int kLooks = 52;
        double sum = 0;
        for (int look = 0; look < kLooks; ++look) {
            wait(ms(20));
            sum += led(number);
        }
        return sum / kLooks;
    }

    void loopAll(int waveformSteps) {
        for (int step = 0; step < waveformSteps; ++step)
            clickWith(kWaveform, kAll);
        clickWith(kLoop, kAll);
    }
};

TEST(Jukebox, IsTheDefaultFirmwareAndStartsAtRest) {
    Jukebox jukebox("");
    EXPECT_EQ(jukebox.simulation().firmware().path.stem(), "jukebox");
    jukebox.expectAtRest();
    EXPECT_EQ(jukebox.status().audio.sampleRate, 46875);
    jukebox.expectNoLoss();
}

TEST(Jukebox, PlaysEachTrackToItsEndInTuneAndInTime) {
    for (const Track& track : {kKorobeiniki, kPrelude, kMountainKing, kBlip}) {
        Jukebox jukebox;
        const Time start = jukebox.start(track.number);
        jukebox.expectOpening(track, start);
        // The LED follows the mixing, which is up to two buffers ahead of the sound.
        while (jukebox.now() < start + ms(1000 * track.seconds - 200)) {
            ASSERT_EQ(jukebox.led(track.number), 1);
            ASSERT_EQ(jukebox.leds() & kTrackLeds, 1U << track.number);
            jukebox.wait(ms(100));
        }
        jukebox.waitUntil(start, track.seconds - 0.05);
        const double playing = jukebox.listen(ms(30)).rms();
        EXPECT_GT(toDecibels(playing), -35);
        jukebox.waitUntil(start, track.seconds + 0.03);
        EXPECT_LT(jukebox.listen(ms(30)).rms(), playing / 10);
        jukebox.expectAtRest();
        jukebox.expectNoLoss();
    }
}

void loopFiveTimes(const Track& track) {
    Jukebox jukebox;
    const Time start = jukebox.start(track.number, true);
    for (int loop = 0; loop <= 5; ++loop)
        jukebox.expectOpening(track, start + ms(1000 * loop * track.seconds));
    EXPECT_NEAR(jukebox.meanLed(track.number), 0.5, 0.05);
    jukebox.click({track.number});
    jukebox.expectAtRest();
    jukebox.expectNoLoss();
}

TEST(Jukebox, LoopsWithABlinkingLedUntilStopped) {
    loopFiveTimes(kBlip);
    loopFiveTimes(kMountainKing);
}

TEST(LongJukebox, LoopsTheOtherTracks) {
    loopFiveTimes(kKorobeiniki);
    loopFiveTimes(kPrelude);
}

TEST(Jukebox, PlaysTracksTogetherUntilTheLastEnds) {
    for (const auto& tracks : {std::vector{kBlip, kMountainKing, kKorobeiniki, kPrelude},
                               std::vector{kBlip, kKorobeiniki}}) {
        Jukebox jukebox;
        std::vector<size_t> switches;
        unsigned lit = 0;
        for (const Track& track : tracks) {
            switches.push_back(track.number);
            lit |= 1U << track.number;
        }
        const Time start = jukebox.now();
        jukebox.click(switches);
        jukebox.wait(kResponse - ms(30));
        const Sound opening = jukebox.listen(ms(180));
        EXPECT_TRUE(opening.holds(kKorobeiniki.keys[1]) && opening.holds(kBlip.keys[0]));
        for (const Track& track : tracks) {
            jukebox.waitUntil(start, track.seconds - 0.1);
            EXPECT_EQ(jukebox.leds() & kTrackLeds, lit);
            lit &= ~(1U << track.number);
            jukebox.waitUntil(start, track.seconds + 0.2);
            EXPECT_EQ(jukebox.leds() & kTrackLeds, lit);
        }
        jukebox.expectAtRest();
        jukebox.expectNoLoss();
    }
}

/// The second and third harmonics of a square, a triangle and a sawtooth, by their Fourier series.
void expectWaveform(const Sound& sound, int key, int steps) {
    constexpr std::array<std::array<double, 2>, 3> kHarmonics{
        {{0, 1.0 / 3}, {0, 1.0 / 9}, {1.0 / 2, 1.0 / 3}}};
    EXPECT_TRUE(sound.holds(key)) << steps;
    EXPECT_NEAR(sound.harmonic(key, 2), kHarmonics[steps % 3][0], 0.04) << steps;
    EXPECT_NEAR(sound.harmonic(key, 3), kHarmonics[steps % 3][1], 0.04) << steps;
}

TEST(Jukebox, StepsTheWaveformOfAStoppedTrack) {
    for (const char* name : {"jukebox", "jukebox-cured"}) {
        Jukebox jukebox(name);
        for (int steps = 0; steps <= 3; ++steps) {
            // The prelude opens with middle C alone.
            jukebox.start(kPrelude.number);
            const Sound sound = jukebox.listen(ms(190));
            expectWaveform(sound, 60, steps);
            EXPECT_NEAR(sound.pitch() / hertzOf(60), 1, 0.002);
            jukebox.click({kPrelude.number});
            jukebox.clickWith(kWaveform, {kPrelude.number});
            jukebox.expectAtRest();
        }
    }
}

TEST(Jukebox, StepsTheWaveformOfARunningTrack) {
    Jukebox jukebox;
    const Time start = jukebox.start(kPrelude.number);
    for (int steps = 1; steps <= 3; ++steps) {
        jukebox.clickWith(kWaveform, {kPrelude.number});
        // So does each half bar.
        jukebox.waitUntil(start, steps * 2 * 60.0 / 72 + 0.01);
        expectWaveform(jukebox.listen(ms(180)), 60, steps);
    }
    jukebox.expectNoLoss();
}

TEST(Jukebox, StepsTheWaveformOfALoopingTrackForMinutes) {
    Jukebox jukebox;
    const Time start = jukebox.start(kPrelude.number, true);
    for (int loop = 1; loop <= 5; ++loop) {
        jukebox.clickWith(kWaveform, {kPrelude.number});
        jukebox.waitUntil(start, loop * kPrelude.seconds + 0.01);
        expectWaveform(jukebox.listen(ms(180)), 60, loop);
    }
    jukebox.expectNoLoss();
}

/// Hammers all eight switches, and then checks each track against what the presses mean.
TEST(Jukebox, SurvivesAMonkeyOnBouncingSwitches) {
    Jukebox jukebox("jukebox", {{"bounce", "on"}});
    std::mt19937 random(1);
    std::array<int, 8> waveformSteps{};
    for (int round = 0; round < 4; ++round) {
        unsigned held = 0;
        for (int blow = 0; blow < 100; ++blow) {
            const unsigned next = random() & 0xFF;
            for (size_t number = 0; number < waveformSteps.size(); ++number) {
                (next >> number & 1) != 0 ? jukebox.press({number}) : jukebox.release({number});
                waveformSteps[number] += (next & ~held) >> number & next >> kWaveform & 1;
            }
            held = next;
            jukebox.wait(Listener::kTouch + ms(random() % 30));
        }
        jukebox.release({0, 1, 2, 3, 4, 5, 6, 7});
        jukebox.wait(kSecond);
        for (const size_t track : kAll) {
            if (jukebox.meanLed(track) > 0.2)
                jukebox.click({track});
        }
        jukebox.expectAtRest();
        jukebox.start(kPrelude.number);
        expectWaveform(jukebox.listen(ms(190)), 60, waveformSteps[kPrelude.number]);
        jukebox.click({kPrelude.number});
    }
    EXPECT_EQ(jukebox.lost(Loss::Underrun), 0U);
}

TEST(Jukebox, PlaysNotesAtTheirOwnVolumes) {
    Jukebox jukebox;
    jukebox.start(kKorobeiniki.number);
    const Sound sound = jukebox.listen(ms(400));
    // The melody is fortissimo, at velocity 127, and the alto mezzo piano, at 64.
    EXPECT_NEAR(sound.levelAt(hertzOf(68)) / sound.levelAt(hertzOf(76)), 64.0 / 127, 0.05);
}

TEST(Jukebox, KeepsUpWithFourSquareTracksAndNeverClips) {
    Jukebox jukebox;
    jukebox.loopAll(0);
    for (int second = 0; second < 40; ++second) {
        const Sound sound = jukebox.listen(kSecond);
        ASSERT_LT(sound.peak(), 0.95);
        ASSERT_GT(toDecibels(sound.rms()), -24);
    }
    EXPECT_GT(jukebox.meanLed(0), 0.15);
    jukebox.expectNoLoss();
}

TEST(Jukebox, StarvesWithFourSawtoothTracksAndRecovers) {
    Jukebox jukebox;
    jukebox.loopAll(2);
    jukebox.wait(kSecond);
    EXPECT_LT(jukebox.meanLed(0), 0.02);
    EXPECT_GT(jukebox.status().recentLosses[Loss::Starved], 46875U / 10);
    EXPECT_EQ(jukebox.lost(Loss::Underrun), 0U);

    jukebox.clickWith(kWaveform, kAll);
    jukebox.wait(2 * kSecond);
    EXPECT_EQ(jukebox.status().recentLosses[Loss::Starved], 0U);
}

TEST(Jukebox, TheCureKeepsUpWithTrianglesAndSawtooths) {
    for (const int steps : {1, 2}) {
        Jukebox jukebox("jukebox-cured");
        jukebox.loopAll(steps);
        jukebox.wait(steps * 20 * kSecond);
        jukebox.expectNoLoss();
    }
}

TEST(Jukebox, SheddingDropsTheQuietestVoicesInsteadOfStarving) {
    const auto opening = [](const char* name, int steps, Time thenPlay) {
        Jukebox jukebox(name);
        jukebox.loopAll(steps);
        jukebox.wait(ms(100));
        Sound sound = jukebox.listen(ms(250));
        jukebox.wait(thenPlay);
        jukebox.expectNoLoss();
        return sound;
    };
    // Korobeiniki's melody is fortissimo and its alto mezzo piano.
    const Sound sawtooths = opening("jukebox-shedding", 2, 40 * kSecond);
    EXPECT_TRUE(sawtooths.holds(76));
    EXPECT_FALSE(sawtooths.holds(68));
    EXPECT_TRUE(opening("jukebox-cured", 2, 0).holds(68));
    EXPECT_TRUE(opening("jukebox-shedding", 0, 0).holds(68));
    opening("jukebox-shedding", 1, 10 * kSecond);
}

} // namespace
} // namespace tonebench
