#include "sim/kernel/clock.h"

#include <gtest/gtest.h>

#include <random>

namespace tonebench {
namespace {

constexpr Time kHour = 3600 * kSecond;
constexpr Frequency kMegahertz{1'000'000};

class Timed : public testing::Test {
protected:
    /// An action that notes its name and the time in microseconds.
    std::function<void()> note(const std::string& name) {
        return [this, name] { log += name + std::to_string(scheduler.now() / kMicrosecond) + " "; };
    }
    void advanceToMicrosecond(uint64_t count) { scheduler.advanceTo(count * kMicrosecond); }

    SavedState savedState;
    Scheduler scheduler{savedState};
    std::string log;
};

using Clocks = Timed;
using Events = Timed;
using ClockEvents = Timed;

TEST(Frequencies, ScaleToLowestTerms) {
    EXPECT_EQ(Frequency{12'000'000}.scaled(1, 512), (Frequency{46'875, 2}));
    EXPECT_EQ(Frequency{20'000'000}.scaled(22, 3).scaled(3, 22), Frequency{20'000'000});
    EXPECT_EQ(Frequency{}.scaled(7, 3), Frequency{});
    EXPECT_DOUBLE_EQ((Frequency{46'875, 2}).hertz(), 23'437.5);
}

TEST_F(Clocks, CountExactlyForAnHourAndForAHundredDays) {
    const std::pair<Frequency, Cycles> cases[] = {
        {{32'768}, 117'964'800},
        {{20'000'000}, 72'000'000'000},
        {{12'000'000}, 43'200'000'000},
        {Frequency{20'000'000}.scaled(22, 3), 528'000'000'000},
        {Frequency{12'000'000}.scaled(127, 9), 609'600'000'000},
        {{46'875, 2}, 84'375'000},
    };
    for (const auto& [frequency, perHour] : cases) {
        const Clock clock(scheduler, "test", frequency);
        for (const uint64_t hours : {1, 2400}) {
            SCOPED_TRACE(testing::Message() << frequency.hertz() << " Hz, " << hours << " h");
            EXPECT_EQ(clock.cyclesAt(hours * kHour), hours * perHour);
            EXPECT_EQ(clock.cyclesAt(hours * kHour - 1), hours * perHour - 1);
            EXPECT_EQ(clock.timeOf(hours * perHour), hours * kHour);
        }
    }
}

TEST_F(Clocks, AnEdgeIsAtTheFirstPicosecondThatCountsIt) {
    EXPECT_EQ(Clock(scheduler, "slow", {32'768}).timeOf(1), 30'517'579U); // 30,517,578.125 ps
    const Clock clock(scheduler, "PLL", Frequency{20'000'000}.scaled(251, 37));
    for (Cycles cycle = 1; cycle < 1'000'000'000'000'000; cycle = cycle * 3 + 1) {
        EXPECT_EQ(clock.cyclesAt(clock.timeOf(cycle)), cycle);
        EXPECT_EQ(clock.cyclesAt(clock.timeOf(cycle) - 1), cycle - 1);
    }
}

TEST_F(Clocks, AgreeWithLongDivisionAtAnyRateAndTime) {
    __extension__ using Wide = unsigned __int128;
    std::mt19937_64 random(1);
    const auto anySize = [&random](unsigned bits) { return random() >> (63 - random() % bits); };
    for (int round = 0; round < 2000; ++round) {
        const Frequency rate{anySize(33) + 1, anySize(24) + 1};
        const Clock clock(scheduler, "test", rate);
        const Wide span = Wide{kSecond} * rate.denominator;
        for (int probe = 0; probe < 50; ++probe) {
            const Time time = anySize(63);
            const auto cycle = static_cast<Cycles>(Wide{time} * rate.numerator / span);
            const auto edge =
                static_cast<Time>((cycle * span + rate.numerator - 1) / rate.numerator);
            ASSERT_EQ(clock.cyclesAt(time), cycle) << rate.hertz() << " Hz at " << time;
            ASSERT_EQ(clock.timeOf(cycle), edge);
            ASSERT_EQ(clock.cyclesAt(edge), cycle);
            ASSERT_TRUE(cycle == 0 || clock.cyclesAt(edge - 1) == cycle - 1);
        }
    }
}

TEST_F(Clocks, AnEdgeBeyondTheEndOfTimeNeverComes) {
    EXPECT_EQ(Clock(scheduler, "slow", {1}).timeOf(Cycles{1} << 32), kNever);
}

TEST_F(Clocks, KeepTheirCountAcrossChangesAndStops) {
    Clock clock(scheduler, "test", kMegahertz);
    advanceToMicrosecond(10);
    clock.setFrequency({4'000'000});
    EXPECT_EQ(clock.cycles(), 10U);
    advanceToMicrosecond(15);
    clock.setFrequency({});
    advanceToMicrosecond(100);
    EXPECT_EQ(clock.cycles(), 30U);
    EXPECT_EQ(clock.timeOf(31), kNever);
    clock.setFrequency(kMegahertz);
    EXPECT_EQ(clock.timeOf(31), 101 * kMicrosecond);
}

TEST_F(Clocks, ADividedClockThatStartsLateSharesItsSourcesEdges) {
    const Clock source(scheduler, "source", {12'000'000});
    Clock divided(scheduler, "divided");
    scheduler.advanceTo(source.timeOf(1000) + 17);
    divided.setFrequency(source.frequency().scaled(1, 256));
    EXPECT_EQ(divided.timeOf(1), source.timeOf(1024));
    EXPECT_EQ(divided.timeOf(1 + 46'875 * 3600), source.timeOf(1024) + kHour);
}

TEST_F(Clocks, TellListenersOfRealChangesOnly) {
    Clock clock(scheduler, "test", kMegahertz);
    clock.onChange(note("change"));
    clock.setFrequency({2'000'000, 2});
    advanceToMicrosecond(3);
    clock.setFrequency({});
    EXPECT_EQ(log, "change3 ");
}

TEST_F(Events, FireByTimeThenByOrderOfConstruction) {
    Event a(scheduler, "a", note("a"));
    Event b(scheduler, "b", note("b"));
    Event c(scheduler, "c", note("c"));
    Event d(scheduler, "d", note("d"));
    b.scheduleAt(5 * kMicrosecond);
    d.scheduleAt(2 * kMicrosecond);
    c.scheduleAt(5 * kMicrosecond);
    a.scheduleAt(5 * kMicrosecond);
    scheduler.advanceTo(5 * kMicrosecond - 1);
    EXPECT_EQ(log, "d2 ");
    advanceToMicrosecond(5);
    EXPECT_EQ(log, "d2 a5 b5 c5 ");
    EXPECT_FALSE(a.pending());
    EXPECT_EQ(scheduler.nextDue(), kNever);
}

TEST_F(Events, CanBeMovedAndCancelled) {
    Event a(scheduler, "a", note("a"));
    Event b(scheduler, "b", note("b"));
    a.scheduleAt(kMicrosecond);
    b.scheduleAt(2 * kMicrosecond);
    a.scheduleAt(7 * kMicrosecond);
    EXPECT_EQ(scheduler.nextDue(), 2 * kMicrosecond);
    b.cancel();
    EXPECT_EQ(scheduler.nextDue(), 7 * kMicrosecond);
    advanceToMicrosecond(10);
    EXPECT_EQ(log, "a7 ");
}

TEST_F(Events, CanScheduleAndCancelEachOther) {
    Event follower(scheduler, "follower", note("follower"));
    Event victim(scheduler, "victim", note("victim"));
    Event leader(scheduler, "leader", [&] {
        follower.scheduleIn(0);
        victim.cancel();
    });
    leader.scheduleAt(3 * kMicrosecond);
    victim.scheduleAt(4 * kMicrosecond);
    advanceToMicrosecond(10);
    EXPECT_EQ(log, "follower3 ");
}

TEST_F(Events, NeverTurnTimeBack) {
    Event late(scheduler, "late", note("late"));
    advanceToMicrosecond(9);
    late.scheduleAt(kMicrosecond);
    advanceToMicrosecond(4);
    EXPECT_EQ(log, "late9 ");
    EXPECT_EQ(scheduler.now(), 9 * kMicrosecond);
}

TEST_F(ClockEvents, RepeatForAnHourWithoutDrift) {
    Clock clock(scheduler, "slow", {32'768});
    unsigned count = 0;
    Time last = 0;
    // 1,023 periods are no whole number of picoseconds.
    ClockEvent tick(clock, "tick", [&] {
        ++count;
        last = scheduler.now();
        tick.scheduleIn(1023);
    });
    tick.scheduleIn(1023);
    scheduler.advanceTo(4092 * kSecond);
    EXPECT_EQ(count, 4U * 32'768);
    EXPECT_EQ(last, 4092 * kSecond);
}

TEST_F(ClockEvents, FollowAChangeOfRate) {
    Clock clock(scheduler, "test", kMegahertz);
    ClockEvent event(clock, "event", note("e"));
    event.scheduleAt(100);
    advanceToMicrosecond(40);
    clock.setFrequency({2'000'000});
    advanceToMicrosecond(200);
    EXPECT_EQ(log, "e70 ");
    EXPECT_FALSE(event.pending());
}

TEST_F(ClockEvents, WaitWhileTheirClockIsStopped) {
    Clock clock(scheduler, "test", kMegahertz);
    ClockEvent before(clock, "before", note("before"));
    ClockEvent during(clock, "during", note("during"));
    before.scheduleAt(100);
    advanceToMicrosecond(40);
    clock.setFrequency({});
    during.scheduleIn(5);
    advanceToMicrosecond(1000);
    EXPECT_TRUE(before.pending());
    clock.setFrequency(kMegahertz);
    advanceToMicrosecond(2000);
    EXPECT_EQ(log, "during1005 before1060 ");
}

TEST_F(ClockEvents, AreNotRevivedByAChangeOfRate) {
    Clock clock(scheduler, "test", kMegahertz);
    ClockEvent fired(clock, "fired", note("fired"));
    ClockEvent cancelled(clock, "cancelled", note("cancelled"));
    fired.scheduleAt(1);
    cancelled.scheduleAt(50);
    advanceToMicrosecond(10);
    cancelled.cancel();
    clock.setFrequency({2'000'000});
    advanceToMicrosecond(200);
    EXPECT_EQ(log, "fired1 ");
}

} // namespace
} // namespace tonebench
