#include "kit.h"

#include <gtest/gtest.h>

#include <cmath>

namespace tonebench::psoc4 {
namespace {

/// The power at `hertz` against all else up to `band`, in decibels.
double signalToNoise(const std::vector<float>& sound, double hertz, double band) {
    constexpr double kMainLobeBins = 5;
    const Spectrum spectrum = magnitudeSpectrum(sound, Simulation::kFrameRate);
    double signal = 0;
    double noise = 0;
    for (size_t bin = kMainLobeBins; bin * spectrum.binHertz < band; ++bin)
        (std::abs(bin - hertz / spectrum.binHertz) <= kMainLobeBins ? signal : noise) +=
            std::pow(spectrum.magnitudes[bin], 2);
    return 10 * std::log10(signal / noise);
}

double noiseOfTuningFork(const std::string& firmware) {
    Kit kit(firmware);
    kit.setControl(0, 1);
    kit.wait(300 * kMs);
    const double ratio = signalToNoise(kit.listen(500 * kMs), 440, 20e3);
    testing::Test::RecordProperty(firmware, std::to_string(ratio));
    return ratio;
}

TEST(Quartet, SixteenBitsAreCleanerThanEight) {
    // A sine of 34 steps of 8 bits, against an error of 1/6 of a step squared, gives 35 dB.
    const double fine = noiseOfTuningFork("quartet");
    EXPECT_GT(fine, 34);
    EXPECT_GT(fine, noiseOfTuningFork("quartet-8bit") + 6);
}

TEST(Quartet, TheSelectorAloneCleansAQuietToneBelowItsOwnRate) {
    const auto ratioFor = [](const char* request) {
        Kit kit(PROGRAMS_FOLDER "/probe.elf");
        kit.sendSerial(request);
        kit.wait(600 * kMs);
        const double ratio = signalToNoise(kit.listen(kSecond), 20, 150);
        RecordProperty(request, std::to_string(ratio));
        return ratio;
    };
    EXPECT_GT(ratioFor("F"), ratioFor("C") + 10);
}

TEST(Quartet, TheTimingPinShowsTheMistakeOfInterruptingAtThePwmRate) {
    Kit wrong("quartet-mistake");
    Kit right("quartet-8bit");
    for (Kit* kit : {&wrong, &right})
        kit->wait(100 * kMs);
    const double carrier = wrong.measure("P0.0", 20 * kMs).hertz();
    EXPECT_NEAR(carrier, 78e3, 300);
    EXPECT_NEAR(wrong.measure("P2.0", 20 * kMs).hertz(), carrier, 300);
    // A new width in the middle of a period now and then adds a pulse.
    EXPECT_NEAR(right.measure("P0.0", 20 * kMs).hertz(), 24e6 / 256, 300);
    EXPECT_NEAR(right.measure("P2.0", 20 * kMs).hertz(), 10e3, 5);

    wrong.setControl(0, 1);
    wrong.wait(100 * kMs);
    EXPECT_NEAR(wrong.pitch(100 * kMs), 440 * 7.8, 10);
}

TEST(Quartet, ASlowOscillatorGivesTheCarrierThatWasMeasuredOnSilicon) {
    Kit kit("quartet", with({{"clock_error", "-2%"}}));
    kit.setControl(0, 1);
    kit.wait(100 * kMs);
    EXPECT_NEAR(kit.pitch(200 * kMs), 440 * 0.98, 0.3);
    EXPECT_NEAR(kit.measure("P0.0", 50 * kMs).hertz(), 91'850, 50);
}

TEST(Quartet, CodeOfTheMeasuredShapeTakesTheTimesThatWereMeasuredOnSilicon) {
    Kit kit(PROGRAMS_FOLDER "/probe.elf", with({{"clock_error", "-2"}}));
    kit.sendSerial("M");
    const PinTrace& divisionPin = kit.watchPin("P1.1");
    const double voice = kit.measure("P1.0", 10 * kMs).highWidth.mean * 1e6;
    const double division = divisionPin.measure(0, kit.now()).highWidth.mean * 1e6;
    RecordProperty("voice", std::to_string(voice));
    RecordProperty("division", std::to_string(division));
    EXPECT_NEAR(voice, 1.8, 0.25 * 1.8);
    EXPECT_NEAR(division, 4.5, 0.25 * 4.5);
}

TEST(Quartet, SoundsTheSameOnEitherEngineHoweverItIsCutOrWatched) {
    Kit whole("quartet");
    const std::vector<float> expected = whole.listen(60 * kMs);

    RunOptions plain;
    plain.engine = {EngineKind::Interpreter, false};
    Kit cut("quartet", plain);
    cut.runUntil(20 * kMs);
    cut.watchPin("P0.0");
    for (Time time = 20 * kMs; time < 60 * kMs; time += 37 * kMicrosecond)
        cut.runUntil(time);
    cut.runUntil(60 * kMs);
    EXPECT_EQ(cut.processor().counters(), whole.processor().counters());
    EXPECT_EQ(toMono(cut.recentAudio(expected.size())), expected);
    EXPECT_GT(rmsLevel(expected), 0.05);
}

TEST(Quartet, PlaysOnAlikeFromASnapshot) {
    Kit kit("quartet");
    kit.wait(150 * kMs);
    const Snapshot before = kit.save();
    kit.runUntil(200 * kMs);
    const Snapshot after = kit.save();
    kit.restore(before);
    kit.runUntil(200 * kMs);
    EXPECT_TRUE(kit.save() == after);
}

} // namespace
} // namespace tonebench::psoc4
