#include "sim/kernel/pin.h"

#include <gtest/gtest.h>

namespace tonebench {
namespace {

class NetTest : public testing::Test {
protected:
    NetTest() {
        net.onChange([this](bool high) { changes.push_back(high); });
    }

    SavedState saved;
    Net net{saved, "wire"};
    Pin first{net};
    Pin second{net};
    std::vector<bool> changes;
};

TEST_F(NetTest, TheStrongerDriveSetsTheLevel) {
    const std::tuple<Drive, Drive, bool> cases[] = {
        {Drive::WeakPullUp, Drive::Released, true}, {Drive::WeakPullUp, Drive::PullDown, false},
        {Drive::WeakPullDown, Drive::PullUp, true}, {Drive::PullUp, Drive::Low, false},
        {Drive::PullDown, Drive::High, true},       {Drive::High, Drive::Low, false},
    };
    for (const auto& [one, other, high] : cases) {
        first.set(one);
        second.set(other);
        EXPECT_EQ(net.high(), high) << int(one) << " against " << int(other);
    }
}

TEST_F(NetTest, AFloatingNetKeepsItsLevel) {
    for (const Drive drive : {Drive::High, Drive::Low}) {
        first.set(drive);
        first.set(Drive::Released);
        EXPECT_EQ(net.high(), drive == Drive::High);
    }
}

TEST_F(NetTest, ListenersHearOnlyChangesOfLevel) {
    const Pin resistor(net, Drive::PullUp);
    first.set(Drive::Low);
    second.set(Drive::Low);
    EXPECT_EQ(net.count(Drive::Low), 2U);
    first.set(Drive::Released);
    second.set(Drive::Released);
    EXPECT_EQ(changes, (std::vector{true, false, true}));
}

TEST_F(NetTest, ASnapshotHoldsEachDrive) {
    first.set(Drive::WeakPullUp);
    second.set(Drive::Low);
    const Snapshot snapshot = saved.save();
    first.set(Drive::Released);
    second.set(Drive::High);
    saved.restore(snapshot);
    EXPECT_FALSE(net.high());
    second.set(Drive::Released);
    EXPECT_TRUE(net.high());
}

} // namespace
} // namespace tonebench
