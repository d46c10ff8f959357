#include "sim/analysis/sample_log.h"

#include <gtest/gtest.h>

#include <random>

namespace tonebench {
namespace {

std::vector<Time> evenEdges(Time from, Time width, size_t columns) {
    std::vector<Time> edges;
    for (size_t edge = 0; edge <= columns; ++edge)
        edges.push_back(from + edge * width);
    return edges;
}

TEST(Series, PutsEachRecentPointInItsOwnColumn) {
    Series series(4);
    series.add(10, 5);
    series.add(19, -3);
    series.add(30, 7);
    const auto columns = series.columns(evenEdges(10, 10, 3));
    EXPECT_EQ(columns[0].min, -3);
    EXPECT_EQ(columns[0].max, 5);
    EXPECT_EQ(columns[0].sum, 2);
    EXPECT_EQ(columns[1].count, 0);
    EXPECT_EQ(columns[2].latest, 7);
    EXPECT_EQ(series.valueBefore(30), -3);
    EXPECT_EQ(series.valueBefore(10), std::nullopt);
    EXPECT_EQ(series.timeAfter(19), 30U);
    EXPECT_EQ(series.timeAfter(30), std::nullopt);
    EXPECT_EQ(series.timeBefore(19), 10U);
}

TEST(Series, CountsEachPointOnceAtEveryZoomWhateverIsForgotten) {
    // With these gaps the points and the first one to four tiers overflow.
    for (const Time longestGap : {200 * kMicrosecond, 3 * kMillisecond, 40 * kMillisecond}) {
        constexpr int kPoints = 100'000;
        std::mt19937_64 random(longestGap);
        Series series(15);
        Time end = 0;
        for (int point = 0; point < kPoints; ++point)
            series.add(end += random() % longestGap, point == 17 ? -9 : 1);

        for (const size_t count : {1, 7, 1000, 50'000}) {
            double points = 0;
            float least = 0;
            for (const auto& column : series.columns(evenEdges(0, end / count + 1, count))) {
                points += column.count;
                least = std::min(least, column.min);
            }
            EXPECT_NEAR(points, kPoints, 1e-3) << longestGap << ' ' << count;
            EXPECT_EQ(least, -9);
        }
    }
}

TEST(Series, KeepsAnOldSpikeNearItsTime) {
    Series series(4);
    for (Time time = 0; time < 100 * kSecond; time += 250 * kMicrosecond)
        series.add(time, time == 3 * kSecond + 50 * kMillisecond ? 100 : 0);
    const auto columns = series.columns(evenEdges(0, 100 * kMillisecond, 1000));
    for (size_t column = 0; column < columns.size(); ++column)
        EXPECT_EQ(columns[column].max, column == 30 ? 100 : 0) << column;
}

TEST(SampleLog, FindsAnOldBurstOfLossesAfterMillionsOfLaterOnes) {
    SampleLog log;
    log.addLoss(kSecond, Loss::Dropped);
    log.addLoss(2 * kSecond, Loss::Underrun);
    for (Time time = 5 * kSecond; time < 20 * kSecond; time += 10 * kMicrosecond)
        log.addLoss(time, Loss::Underrun);

    EXPECT_EQ(log.nextLoss(0).value().kind, Loss::Dropped);
    EXPECT_EQ(log.nextLoss(kSecond).value().time, 2 * kSecond);
    EXPECT_EQ(log.nextLoss(2 * kSecond).value().time, 5 * kSecond);
    EXPECT_EQ(log.previousLoss(5 * kSecond).value().time, 2 * kSecond);
    EXPECT_FALSE(log.previousLoss(kSecond));
    EXPECT_FALSE(log.nextLoss(20 * kSecond));
    const auto counts = log.lossCounts(Loss::Underrun, evenEdges(0, kSecond / 3, 61));
    EXPECT_EQ(std::accumulate(counts.begin(), counts.end(), 0U), 1'500'001U);
}

TEST(SampleLog, HistogramKeepsLateAndEarlyApart) {
    SampleLog log;
    const std::array slacks{0, 1, 255, -1, -100'000};
    for (const int slack : slacks)
        log.addSlack(0, slack);
    const auto bins = log.histogram().bins;
    for (size_t index = 0; index < bins.size(); ++index) {
        const auto& bin = bins[index];
        EXPECT_EQ(bin.count, std::count_if(slacks.begin(), slacks.end(), [&](int slack) {
                      return slack >= bin.fromCycles && slack < bin.toCycles;
                  }));
        EXPECT_TRUE(bin.fromCycles >= 0 || bin.toCycles <= 0);
        EXPECT_TRUE(index == 0 || bins[index - 1].toCycles == bin.fromCycles);
    }
    EXPECT_LE(bins.front().fromCycles, -100'000);
    EXPECT_EQ(bins.back().toCycles, 256);
}

} // namespace
} // namespace tonebench
