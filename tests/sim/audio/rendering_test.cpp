#include "sim/audio/signal_analysis.h"
#include "sim/audio/step_renderer.h"
#include "sim/audio/wav_writer.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"
#include "tests/support/scratch_folder.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cmath>
#include <csignal>
#include <numbers>
#include <random>

namespace tonebench {
namespace {

using namespace std::string_literals;
using Frames = std::vector<StereoLevel>;
using Wave = double (*)(double turns);

constexpr double kPi = std::numbers::pi;
constexpr uint32_t kRate = 48'000;
constexpr size_t kWindow = 8192;
constexpr double kBin = static_cast<double>(kRate) / kWindow;

double sine(double turns) {
    return std::sin(2 * kPi * turns);
}
double saw(double turns) {
    return 2 * (turns - std::floor(turns)) - 1;
}
double square(double turns) {
    return saw(turns) < 0 ? 1 : -1;
}

/// What a converter at `converterRate` gives for a wave, once the filters have settled.
std::vector<float> converted(Wave wave, double hertz, double converterRate, double coupling = 0,
                             double treble = 0) {
    StepRenderer renderer(kRate, coupling, treble);
    const Time end = renderer.timeOfFrame(kWindow + 1024);
    for (size_t i = 0;; ++i) {
        const double seconds = static_cast<double>(i) / converterRate;
        if (seconds > toSeconds(end))
            break;
        const auto level = static_cast<float>(wave(hertz * (seconds + 0.5 / converterRate)));
        renderer.step(std::llround(seconds * kSecond), {level, level});
    }
    Frames frames;
    renderer.renderUntil(end, frames);
    return toMono(std::span(frames).last(kWindow));
}

/// The loudest part of the spectrum, in decibels, that `belongs` does not account for.
double worstAlias(const std::vector<float>& samples, const std::function<bool(double)>& belongs) {
    const Spectrum spectrum = magnitudeSpectrum(samples, kRate);
    float worst = 0;
    for (size_t bin = 0; bin < spectrum.magnitudes.size(); ++bin)
        if (!belongs(static_cast<double>(bin) * spectrum.binHertz))
            worst = std::max(worst, spectrum.magnitudes[bin]);
    return toDecibels(worst);
}

bool near(double hertz, double line) {
    return std::abs(hertz - line) < 5 * kBin;
}

TEST(StepRenderer, ASquareWaveHasItsHarmonicsAndNothingElse) {
    for (const double hertz : {1234.5, 4999.0, 8111.0, 24'100.0, 39'062.5, 312'345.0}) {
        const double worst = worstAlias(converted(square, hertz, 2 * hertz), [hertz](double bin) {
            return near(bin, (2 * std::floor(bin / hertz / 2) + 1) * hertz);
        });
        RecordProperty(fmt::format("decibels_at_{:.0f}", hertz), fmt::format("{:.1f}", worst));
        EXPECT_LT(worst, -88) << hertz;
    }
}

TEST(StepRenderer, ASlowConverterKeepsItsOwnImages) {
    for (const double rate : {8000.0, 23'437.5, 46'875.0, 78'125.0}) {
        constexpr double kTone = 3100;
        EXPECT_LT(worstAlias(converted(sine, kTone, rate),
                             [rate](double bin) {
                                 return near(std::abs(bin - std::round(bin / rate) * rate), kTone);
                             }),
                  -88)
            << rate;
    }
}

TEST(StepRenderer, TheAudibleBandIsFlatButForTheHold) {
    constexpr double kConverter = 78'125;
    for (const size_t bin : {20, 500, 2000, 3350}) {
        const double hertz = static_cast<double>(bin) * kBin;
        const double hold = std::sin(kPi * hertz / kConverter) / (kPi * hertz / kConverter);
        EXPECT_NEAR(magnitudeSpectrum(converted(sine, hertz, kConverter), kRate).magnitudes[bin],
                    hold, 1e-3);
    }
}

TEST(StepRenderer, AStepArrivesOnTimeAndSettlesExactly) {
    StepRenderer renderer(kRate, 0);
    renderer.step(kMillisecond, {0.5F, -0.25F});
    Frames frames;
    renderer.renderUntil(3 * kMillisecond, frames);
    ASSERT_EQ(frames.size(), 144);
    EXPECT_EQ(frames[48], StereoLevel{});
    EXPECT_NEAR(frames[48 + StepRenderer::kDelayFrames].left, 0.25, 1e-6);
    EXPECT_EQ(frames.back(), (StereoLevel{0.5F, -0.25F}));
}

TEST(StepRenderer, TheLowPassIsThreeDecibelsDownAtItsCorner) {
    const auto loss = [](double hertz) {
        return toDecibels(rmsLevel(converted(sine, hertz, 200'000)) /
                          rmsLevel(converted(sine, hertz, 200'000, 0, 18'500)));
    };
    EXPECT_NEAR(loss(440), 0, 0.02);
    EXPECT_NEAR(loss(18'500), 3.01, 0.02);
}

TEST(StepRenderer, CouplingDecaysToTrueSilence) {
    constexpr double kCorner = 10;
    StepRenderer renderer(kRate, kCorner);
    renderer.step(0, {1, 0});
    Frames frames;
    renderer.renderUntil(kSecond, frames);
    EXPECT_NEAR(frames[960 + StepRenderer::kDelayFrames].left, std::exp(-2 * kPi * kCorner * 0.02),
                1e-3);
    EXPECT_EQ(frames.back(), StereoLevel{});
    EXPECT_NEAR(
        magnitudeSpectrum(converted(sine, 20 * kBin, 78'125, 20 * kBin), kRate).magnitudes[20],
        std::sqrt(0.5), 1e-3);
}

TEST(StepRenderer, SamplesDoNotDependOnTheCuts) {
    std::mt19937 random(1);
    StepRenderer whole(44'100, 5);
    StepRenderer pieces(44'100, 5);
    Frames expected;
    Frames actual;
    Time time = 0;
    for (int i = 0; i < 20'000; ++i) {
        const Time gap = random() % (i % 100 == 0 ? 4 * kMillisecond : 30 * kMicrosecond);
        const StereoLevel level{static_cast<float>(random() % 100) / 100, i % 7 == 0 ? 1.0F : 0};
        const Time cut = time + random() % (gap + 1);
        time += gap;
        if (i % 5 == 0)
            pieces.renderUntil(cut, actual);
        whole.step(time, level);
        pieces.step(time, level);
        if (i % 11 == 0)
            pieces.renderUntil(cut, actual);
    }
    whole.renderUntil(time, expected);
    pieces.renderUntil(time, actual);
    EXPECT_TRUE(actual == expected);
}

TEST(StepRenderer, ChannelsThatPartAreEachAsIfAlone) {
    std::mt19937 random(1);
    std::vector<StepRenderer> renderers(3, StepRenderer(kRate, 5, 8000));
    std::array<Frames, 3> frames;
    for (Time step = 0; step < 6000; ++step) {
        const float left = static_cast<float>(random() % 100) / 100;
        const float right = step > 3500 && step % 3 == 0 ? -0.5F : left;
        const StereoLevel levels[] = {{left, right}, {left, left}, {right, right}};
        for (size_t which = 0; which < renderers.size(); ++which) {
            renderers[which].step(step * 7 * kMicrosecond, levels[which]);
            if (step % 1500 == 1499)
                renderers[which].renderUntil(step * 7 * kMicrosecond, frames[which]);
        }
    }
    ASSERT_GT(frames[0].size(), 2000U);
    for (size_t frame = 0; frame < frames[0].size(); ++frame)
        ASSERT_EQ(frames[0][frame], (StereoLevel{frames[1][frame].left, frames[2][frame].left}));
}

TEST(StepRenderer, FramesAreCountedExactlyAfterHours) {
    for (const uint32_t rate : {44'100, 48'000, 192'000}) {
        const Time start = 1000 * kSecond * 3600;
        StepRenderer late(rate, 5);
        StepRenderer early(rate, 5);
        late.restart(start, {});
        EXPECT_EQ(late.nextFrame(), uint64_t{rate} * 3'600'000);
        for (uint64_t frame = late.nextFrame(); frame < late.nextFrame() + 500; ++frame)
            ASSERT_EQ(late.framesBefore(late.timeOfFrame(frame)), frame);

        Frames lateFrames;
        Frames earlyFrames;
        late.step(start + 123'456'789, {1, -1});
        early.step(123'456'789, {1, -1});
        late.renderUntil(start + 10 * kMillisecond, lateFrames);
        early.renderUntil(10 * kMillisecond, earlyFrames);
        EXPECT_EQ(lateFrames.size(), rate / 100);
        EXPECT_TRUE(lateFrames == earlyFrames);
    }
}

TEST(StepRenderer, RestartingMakesNoThump) {
    StepRenderer renderer(kRate, 5);
    renderer.step(2 * kSecond, {-1, -1});
    renderer.restart(kSecond, {0.5F, 0.5F});
    Frames frames;
    renderer.renderUntil(kSecond + 10 * kMillisecond, frames);
    EXPECT_TRUE(frames == Frames(480));
}

TEST(SignalAnalysis, FindsThePitchOfEveryWaveform) {
    for (const Wave wave : {sine, square, saw})
        for (const double hertz : {27.5, 130.81, 305.2, 440.0, 1760.0, 4186.0})
            for (const double rate : {23'437.5, 78'125.0})
                EXPECT_NEAR(estimatePitch(converted(wave, hertz, rate, 5), kRate).value_or(0) /
                                hertz,
                            1, 1e-3)
                    << hertz << " Hz at " << rate;
}

TEST(SignalAnalysis, AStrongOvertoneOrNoiseDoesNotMislead) {
    std::mt19937 random(1);
    std::vector<float> samples(2048);
    for (size_t i = 0; i < samples.size(); ++i) {
        const double turns = 220.0 * static_cast<double>(i) / kRate;
        samples[i] = static_cast<float>(0.5 + 0.1 * sine(turns) + 0.3 * sine(2 * turns) +
                                        0.1 * random() / std::mt19937::max());
    }
    EXPECT_NEAR(estimatePitch(samples, kRate).value_or(0), 220, 0.3);
}

TEST(SignalAnalysis, SilenceNoiseAndClicksHaveNoPitch) {
    EXPECT_FALSE(estimatePitch({}, kRate));
    std::vector<float> samples(4096, 0.5F);
    EXPECT_FALSE(estimatePitch(samples, kRate));
    samples[2000] = 1;
    EXPECT_FALSE(estimatePitch(samples, kRate));
    std::mt19937 random(1);
    for (const float smoothing : {0.0F, 0.9F, 0.99F}) {
        float level = 0;
        for (float& sample : samples)
            sample = level = smoothing * level + static_cast<float>(random() % 201) / 1000 - 0.1F;
        EXPECT_FALSE(estimatePitch(samples, kRate)) << smoothing;
    }
}

TEST(SignalAnalysis, NamesNotesAndLevels) {
    EXPECT_EQ(nearestNote(261.63).name, "C4");
    EXPECT_EQ(nearestNote(261.63).midiNumber, 60);
    EXPECT_EQ(nearestNote(30.87).name, "B0");
    EXPECT_EQ(nearestNote(305.2).name, "D#4");
    EXPECT_NEAR(nearestNote(440 * std::exp2(-30 / 1200.0)).cents, -30, 1e-9);
    EXPECT_NEAR(toDecibels(rmsLevel(converted(sine, 100 * kBin, 78'125))), -3.01, 0.01);
}

std::string wavHeader(const std::string& riffLength, const std::string& dataLength) {
    return "RIFF" + riffLength + "WAVEfmt \x10\0\0\0\1\0\2\0\x80\xbb\0\0\0\xee\2\0\4\0\x10\0data"s +
           dataLength;
}

TEST(WavWriter, WritesPlainPcmAndClips) {
    const ScratchFolder folder;
    const std::string path = folder.write("out.wav", "old");
    WavWriter(path).write(Frames(100'000));
    WavWriter wav(path);
    wav.write(Frames{{0.5F, -1.0F / 32768}});
    wav.write({});
    wav.write(Frames{{1.5F, -1.5F}});
    EXPECT_EQ(readFile(path), "old");
    wav.finish();
    EXPECT_EQ(readFile(path),
              wavHeader("\x2c\0\0\0"s, "\x08\0\0\0"s) + "\0\x40\xff\xff\xff\x7f\0\x80"s);
    EXPECT_THROW(WavWriter(folder.pathOf("no/out.wav")), InputError);
}

TEST(WavWriter, APipeGetsOpenLengths) {
    const ScratchFolder folder;
    const std::string path = folder.pathOf("pipe");
    ASSERT_EQ(mkfifo(path.c_str(), 0600), 0);
    const int reader = open(path.c_str(), O_RDONLY | O_NONBLOCK);
    WavWriter wav(path);
    wav.write(Frames{{0.5F, 0}});
    wav.finish();
    std::string bytes(100, '\0');
    bytes.resize(read(reader, bytes.data(), bytes.size()));
    EXPECT_EQ(bytes, wavHeader("\xff\xff\xff\xff", "\xff\xff\xff\xff") + "\0\x40\0\0"s);

    WavWriter unread(path);
    close(reader);
    const auto handler = std::signal(SIGPIPE, SIG_IGN);
    EXPECT_THROW(unread.write(Frames(100'000)), InputError);
    EXPECT_THROW(unread.finish(), InputError);
    std::signal(SIGPIPE, handler);
}

} // namespace
} // namespace tonebench
