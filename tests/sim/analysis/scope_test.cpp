#include "sim/analysis/scope.h"
#include "sim/analysis/series.h"

#include <gtest/gtest.h>

namespace tonebench {
namespace {

constexpr Time kUs = kMicrosecond;

/// High for 25 us of each 100 us, from 100 us on.
PinTrace pulses(Time count) {
    PinTrace trace("P", 0, false);
    for (Time pulse = 1; pulse <= count; ++pulse) {
        trace.add(pulse * 100 * kUs, true);
        trace.add((pulse * 100 + 25) * kUs, false);
    }
    return trace;
}

TEST(Scope, MeasuresWholePeriodsWhereverTheStretchIsCut) {
    const PinMeasurement seen = pulses(10).measure(110 * kUs, 910 * kUs);
    EXPECT_NEAR(seen.hertz(), 10'000, 1e-6);
    EXPECT_EQ(seen.period.count, 7U);
    EXPECT_DOUBLE_EQ(seen.duty, 0.25);
    EXPECT_DOUBLE_EQ(seen.highWidth.min, 25e-6);
    EXPECT_DOUBLE_EQ(seen.highWidth.max, 25e-6);
    EXPECT_DOUBLE_EQ(seen.lowWidth.min, 75e-6);
    EXPECT_EQ(seen.edges, 16U);
    EXPECT_TRUE(seen.high);
}

TEST(Scope, APinWithoutAPeriodHasALevelAndNoFrequency) {
    PinTrace trace("P", 0, true);
    EXPECT_EQ(trace.measure(0, kSecond).duty, 1);
    trace.add(kSecond / 4, false);
    EXPECT_EQ(trace.measure(0, kSecond).duty, 0.25);
    EXPECT_EQ(trace.measure(0, kSecond).hertz(), 0);
}

TEST(Scope, APulseOfNoWidthIsNoPulse) {
    PinTrace trace("P", 0, false);
    trace.add(kUs, true);
    trace.add(kUs, false);
    EXPECT_EQ(trace.measure(0, kSecond).edges, 0U);
}

TEST(Scope, TriggersAndDraws) {
    const PinTrace trace = pulses(3);
    EXPECT_EQ(trace.lastEdge(290 * kUs, true), 200 * kUs);
    EXPECT_EQ(trace.lastEdge(99 * kUs, true), std::nullopt);
    EXPECT_EQ(trace.highShares(50 * kUs, 250 * kUs, 4), (std::vector<float>{0, 0.5, 0, 0.5}));
}

TEST(Scope, ForgetsTheOldestEdgesAndSaysSo) {
    PinTrace trace = pulses(600'000);
    const PinMeasurement seen = trace.measure(0, 60 * kSecond);
    EXPECT_GT(seen.from, 7 * kSecond);
    EXPECT_DOUBLE_EQ(seen.duty, 0.25);
    trace.cutAt(30 * kSecond, true);
    EXPECT_EQ(trace.lastEdge(kNever, true), 30 * kSecond);
    EXPECT_EQ(trace.knownFrom(), seen.from);
}

TEST(Ring, GoingBackToAMarkNeverShowsWhatWasOverwritten) {
    Ring<int> ring(2);
    for (const int item : {1, 2, 3})
        ring.push(item);
    const Ring<int> mark = ring;
    for (const int item : {4, 5})
        ring.push(item);
    ring = mark;
    ASSERT_EQ(ring.size(), 2U);
    EXPECT_EQ(ring[0], 2);
    EXPECT_TRUE(ring.wrapped());

    for (int item = 10; item < 20; ++item)
        ring.push(item);
    ring = mark;
    ASSERT_EQ(ring.size(), 1U);
    EXPECT_EQ(ring[0], 3);
}

TEST(Series, GoesBackToAMarkThatItsPointsNoLongerReach) {
    Series series(4);
    for (Time point = 0; point < 100; ++point)
        series.add(point * kMillisecond, 1);
    const Series mark = series;
    for (Time point = 100; point < 200; ++point)
        series.add(point * kMillisecond, 5);
    series = mark;
    series.add(100 * kMillisecond, 2);
    EXPECT_DOUBLE_EQ(series.columns(std::array{Time{0}, kSecond}).front().sum, 102);
}

} // namespace
} // namespace tonebench
