#include "sim/devices/parts/led.h"
#include "sim/devices/parts/push_switch.h"
#include "sim/kernel/system.h"

#include <gtest/gtest.h>

namespace tonebench {
namespace {

class LedTest : public testing::Test {
protected:
    void hold(Drive drive, Time duration) {
        output.set(drive);
        system.runUntil(system.now() + duration);
    }
    double brightness() { return led.brightness(system.now()); }

    System system{ByteOrder::Big};
    Net net{system.savedState(), "wire"};
    Led led{system.scheduler(), "LED", net, Led::LitWhen::High};
    Pin output{net};
};

TEST_F(LedTest, SteadyLevelsAreExact) {
    hold(Drive::High, 5 * kMillisecond);
    EXPECT_EQ(brightness(), 1);
    hold(Drive::Low, 20 * kMillisecond);
    EXPECT_EQ(brightness(), 0);
    hold(Drive::High, 3600 * kSecond);
    EXPECT_EQ(brightness(), 1);
    hold(Drive::Low, 5 * kMillisecond);
    EXPECT_NEAR(brightness(), 0.75, 1e-6);
}

TEST_F(LedTest, FollowsTheDutyCycleAtAnyRate) {
    for (const Time period : {kMicrosecond, 100 * kMicrosecond, 4 * kMillisecond}) {
        for (Time elapsed = 0; elapsed < 24 * kMillisecond; elapsed += period) {
            hold(Drive::High, period * 3 / 10);
            hold(Drive::Low, period * 7 / 10);
        }
        EXPECT_NEAR(brightness(), 0.3, 0.004) << period;
    }
}

TEST_F(LedTest, AChipsPullUpDoesNotLightIt) {
    hold(Drive::WeakPullUp, kSecond);
    EXPECT_EQ(brightness(), 0);
}

TEST_F(LedTest, CanBeWiredToLightWhenLow) {
    Net other(system.savedState(), "other");
    const Led inverted(system.scheduler(), "inverted", other, Led::LitWhen::Low);
    EXPECT_EQ(inverted.brightness(0), 0);
    const Pin sink(other, Drive::Low);
    EXPECT_EQ(inverted.brightness(kSecond), 1);
}

struct SwitchBench {
    explicit SwitchBench(Bounce bounce) : button(system.scheduler(), "SW", net, bounce) {
        net.onChange([this](bool) { edges.push_back(system.now()); });
    }
    std::vector<Time> operate(bool pressed) {
        edges.clear();
        button.setPressed(pressed);
        system.runUntil(system.now() + kSecond);
        return edges;
    }

    System system{ByteOrder::Big};
    Net net{system.savedState(), "wire"};
    Pin pullUp{net, Drive::WeakPullUp};
    PushSwitch button;
    std::vector<Time> edges;
};

constexpr Bounce kBounce{5 * kMillisecond, 1};

TEST(PushSwitchTest, ACleanContactMakesOneEdge) {
    SwitchBench bench({});
    EXPECT_EQ(bench.operate(true), std::vector<Time>{0});
    EXPECT_FALSE(bench.net.high());
    EXPECT_TRUE(bench.operate(true).empty());
    EXPECT_EQ(bench.operate(false), std::vector<Time>{2 * kSecond});
}

TEST(PushSwitchTest, BounceSettlesInTimeAtTheRightLevel) {
    SwitchBench bench(kBounce);
    for (int i = 0; i < 100; ++i) {
        const std::vector<Time> edges = bench.operate(i % 2 == 0);
        ASSERT_GE(edges.size(), 3U);
        EXPECT_LE(edges.back() - edges.front(), kBounce.duration);
        EXPECT_EQ(bench.net.high(), i % 2 != 0);
    }
}

TEST(PushSwitchTest, AReleaseDuringTheBounceEndsOpen) {
    SwitchBench bench(kBounce);
    bench.button.setPressed(true);
    bench.operate(false);
    EXPECT_TRUE(bench.net.high());
}

TEST(PushSwitchTest, TheSeedAndTheSnapshotFixThePattern) {
    SwitchBench bench(kBounce);
    const Snapshot start = bench.system.savedState().save();
    const std::vector<Time> pattern = bench.operate(true);
    EXPECT_EQ(SwitchBench(kBounce).operate(true), pattern);
    EXPECT_NE(SwitchBench({kBounce.duration, 2}).operate(true), pattern);
    bench.system.savedState().restore(start);
    EXPECT_EQ(bench.operate(true), pattern);
}

} // namespace
} // namespace tonebench
