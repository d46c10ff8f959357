// What tests/scenarios/stk1000 cannot say: play that depends on what is heard, and arithmetic
// between two measurements.

#include "tests/firmware/music/listener.h"

#include <gtest/gtest.h>

#include <random>

namespace tonebench {
namespace {

constexpr size_t kWaveform = 2;
constexpr size_t kPrelude = 6;
constexpr int kMiddleC = 60;

/// Debouncing, the wait for a free buffer, and that buffer's wait for its turn.
constexpr Time kResponse = ms(8 + 2 * 43.7);

class Jukebox : public Listener {
public:
    using Listener::Listener;

    /// From silence, and returns when the sound begins.
    void start(size_t track) {
        const Time pressed = now();
        press({track});
        while (listen(ms(1)).silent() && now() < pressed + kSecond)
            ;
        EXPECT_LE(now() - pressed, kResponse + ms(3));
        release({track});
    }

    void expectAtRest() {
        wait(ms(300));
        EXPECT_TRUE(listen(ms(200)).silent());
        EXPECT_EQ(leds() & ~1U, 0U);
        EXPECT_GT(meanLed(0), 0.9);
    }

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
};

/// The second and third harmonics of a square, a triangle and a sawtooth, by their Fourier series.
void expectWaveform(const Sound& sound, int key, int steps) {
    constexpr std::array<std::array<double, 2>, 3> kHarmonics{
        {{0, 1.0 / 3}, {0, 1.0 / 9}, {1.0 / 2, 1.0 / 3}}};
    EXPECT_TRUE(sound.holds(key)) << steps;
    EXPECT_NEAR(sound.harmonic(key, 2), kHarmonics[steps % 3][0], 0.04) << steps;
    EXPECT_NEAR(sound.harmonic(key, 3), kHarmonics[steps % 3][1], 0.04) << steps;
}

TEST(Jukebox, IsTheDefaultFirmware) {
    EXPECT_EQ(Jukebox("").simulation().firmware().path.stem(), "jukebox");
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
        for (const size_t track : {7, 6, 5, 4}) {
            if (jukebox.meanLed(track) > 0.2)
                jukebox.click({track});
        }
        jukebox.expectAtRest();
        jukebox.start(kPrelude);
        expectWaveform(jukebox.listen(ms(190)), kMiddleC, waveformSteps[kPrelude]);
        jukebox.click({kPrelude});
    }
    EXPECT_EQ(jukebox.lost(Loss::Underrun), 0U);
}

TEST(Piano, UnoptimizedItGoesFlatByTheShareOfDeadlinesThatItMisses) {
    Listener piano("piano-O0");
    piano.press({2});
    piano.wait(ms(440));
    const AudioTotals before = piano.status().audio;
    const double pitch = piano.listen(ms(500)).pitch();
    const auto met = static_cast<double>(piano.status().audio.samples - before.samples);
    EXPECT_NEAR(pitch / 440, met / (78125 * 0.5), 0.01);
}

} // namespace
} // namespace tonebench
