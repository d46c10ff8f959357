#include "sim/analysis/analysis.h"
#include "tests/support/puppet_processor.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>
#include <random>

namespace tonebench {
namespace {

constexpr Cycles kFramePeriod = 400;
constexpr double kRate = 50'000;

/// A converter with a FIFO of four samples.
class FifoTest : public testing::Test {
protected:
    FifoTest() {
        analysis_.converterRateChanged(0, {static_cast<uint64_t>(kRate)});
        analysis_.fifoLevelChanged(0, 0, 4);
    }

    void write(int samples) {
        for (; samples > 0; --samples) {
            analysis_.sampleWritten(cpu_.time());
            analysis_.fifoLevelChanged(cpu_.time(), ++level_, 4);
        }
    }
    void take(int samples) {
        for (; samples > 0; --samples) {
            cpu_.totals.cycles += kFramePeriod;
            analysis_.sampleTaken(cpu_.time(), level_ != 0);
            if (level_ != 0)
                analysis_.fifoLevelChanged(cpu_.time(), --level_, 4);
        }
    }

    System system_{ByteOrder::Little};
    PuppetProcessor cpu_{system_};
    Analysis analysis_{system_};
    uint32_t level_ = 0;
};

TEST_F(FifoTest, SlackRunsFromEachSamplesOwnWrite) {
    write(4);
    take(3);
    write(1);
    take(2);
    const TraceView view = analysis_.view(TraceQuery{0, cpu_.time() + 1, 100});
    std::vector<float> slacks;
    slacks.reserve(view.samples.size());
    for (const SamplePoint& sample : view.samples)
        slacks.push_back(sample.slackCycles);
    EXPECT_EQ(slacks, (std::vector<float>{800, 1200, 1600, 800}));
    EXPECT_EQ(view.fifoCapacity, 4U);
    EXPECT_EQ(view.fifoLevel[30].max, 3);
    EXPECT_DOUBLE_EQ(analysis_.audio().fifo.meanLevel, (4 + 3 + 2 + 2 + 1) / 5.0);
}

TEST_F(FifoTest, OnlyAnEmptyFifoUnderrunsAlsoWithinItsHandler) {
    const InterruptSource audio = system_.addInterruptSource("AUDIO");
    for (int burst = 0; burst < 3; ++burst) {
        analysis_.handlerEntered(cpu_.time(), audio, cpu_.totals);
        write(2);
        take(1);
        write(2);
        analysis_.handlerLeft(cpu_.time(), cpu_.totals);
        take(3);
    }
    EXPECT_EQ(analysis_.audio().losses[Loss::Underrun], 0U);
    take(2);
    write(1);
    EXPECT_EQ(analysis_.audio().losses[Loss::Underrun], 2U);
}

TEST_F(FifoTest, ChannelsShareTheirPastUntilTheyPart) {
    const auto play = [this](StereoLevel level) {
        for (int sample = 0; sample < 500; ++sample, cpu_.totals.cycles += kFramePeriod)
            analysis_.outputChanged(cpu_.time(), sample % 2 == 0 ? StereoLevel{} : level);
    };
    const auto peaks = [this](size_t column) {
        const TraceView view = analysis_.view(TraceQuery{0, 20 * kMillisecond, 20});
        return StereoLevel{view.left[column].max, view.right[column].max};
    };
    play({0.5, 0.5});
    const auto mark = analysis_.mark();
    const CpuCounters marked = cpu_.totals;
    for (const StereoLevel later : {StereoLevel{0.25, 0.75}, {0.125, 0.125}, {0.75, 0.25}}) {
        play(later);
        EXPECT_EQ(peaks(5), (StereoLevel{0.5, 0.5}));
        EXPECT_EQ(peaks(15), later);
        analysis_.returnTo(*mark);
        cpu_.totals = marked;
    }
}

/// Of one second of a wave, given by the time in seconds.
ClippingTotals clippingOf(const std::function<double(double)>& wave) {
    Clipping clipping;
    clipping.setSampleRate(kRate);
    for (Time sample = 0; sample < kRate; ++sample) {
        const auto level = static_cast<float>(wave(static_cast<double>(sample) / kRate));
        clipping.outputChanged(sample * 20 * kMicrosecond, {level, level});
    }
    return clipping.totals();
}

double sine(double turns) {
    return std::sin(2 * std::numbers::pi * turns);
}

double wrap(double level) {
    return level - 2 * std::floor((level + 1) / 2);
}

TEST(ClippingTest, CountsTheSamplesBeyondFullScale) {
    for (const double gain : {1.1, 2.0}) {
        const double beyond = kRate * 2 / std::numbers::pi * std::acos(1 / gain);
        const ClippingTotals clipped =
            clippingOf([=](double t) { return std::clamp(gain * sine(221 * t), -1.0, 1.0); });
        EXPECT_NEAR(clipped.clipped, beyond, beyond / 100);
        EXPECT_EQ(clipped.wrapped, 0U);
        const ClippingTotals wrapped =
            clippingOf([=](double t) { return wrap(gain * sine(221 * t)); });
        EXPECT_NEAR(wrapped.wrapped, beyond, beyond / 100);
        EXPECT_EQ(wrapped.clipped, 0U);
    }
}

TEST(ClippingTest, SeesTheRightChannelAlone) {
    const auto wave = [](double t) { return std::clamp(2 * sine(221 * t), -1.0, 1.0); };
    Clipping clipping;
    clipping.setSampleRate(kRate);
    for (Time sample = 0; sample < kRate; ++sample)
        clipping.outputChanged(sample * 20 * kMicrosecond,
                               {0, static_cast<float>(wave(static_cast<double>(sample) / kRate))});
    EXPECT_NEAR(clipping.totals().clipped, kRate * 2 / 3, kRate / 150);
}

TEST(ClippingTest, LeavesFullScaleWavesAlone) {
    std::mt19937 random(1);
    for (const double hertz : {20.0, 131.0, 443.0, 1999.0, 7001.0, 24'001.0}) {
        const auto square = [=](double t) { return sine(hertz * t) >= 0 ? 1.0 : -1.0; };
        const std::function<double(double)> waves[] = {
            [=](double t) { return sine(hertz * t); },
            [=](double t) { return std::round(127 * sine(hertz * t)) / 128; },
            [=](double t) { return std::floor(127.5 * sine(hertz * t)) / 128; },
            [=](double t) { return sine(std::floor(32 * hertz * t) / 32); },
            [=](double t) { return wrap(2 * hertz * t); },
            [=](double t) { return wrap(-2 * hertz * t); },
            [=](double t) { return 2 * std::abs(wrap(2 * hertz * t)) - 1; },
            square,
            [=](double t) { return square(t) * (1 - t / 20); },
            [=](double t) { return (square(t) + square(1.5 * t)) / 2; },
            [&](double /*t*/) { return static_cast<int16_t>(random()) / 32768.0; },
        };
        for (const auto& wave : waves)
            EXPECT_EQ(clippingOf(wave).all(), 0U) << "wave " << &wave - waves << " at " << hertz;
    }
}

} // namespace
} // namespace tonebench
