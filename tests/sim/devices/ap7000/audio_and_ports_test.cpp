#include "bench.h"

namespace tonebench::ap7000 {
namespace {

class AbdacTest : public Bench {
protected:
    enum : uint32_t { SDR = kAbdac, CR = SDR + 8, IMR = SDR + 0xc, IER = SDR + 0x10 };
    enum : uint32_t { IDR = SDR + 0x14, ICR = SDR + 0x18, ISR = SDR + 0x1c, GCCTRL6 = kPm + 0x78 };
    enum : uint32_t { kEnable = 1U << 31, kSwap = 1 << 30, kReady = 1 << 29, kUnderrun = 1 << 28 };
    static constexpr Time kPeriod = 256 * kCycle;

    void start() {
        write(kPioB + 0x04, 3 << 20);
        write(GCCTRL6, 4);
        write(CR, kEnable);
    }
};

TEST_F(AbdacTest, TakesASampleEach256ClocksAndHoldsTheLastOnAnUnderrun) {
    start();
    write(SDR, 0x4000c000);
    wait(kPeriod - 1);
    EXPECT_EQ(read(ISR), 0U);
    wait(1);
    EXPECT_EQ(read(ISR), kReady);
    wait(kPeriod);
    EXPECT_EQ(read(ISR), kReady | kUnderrun);
    EXPECT_EQ(heard.deadlines, (decltype(heard.deadlines){{kPeriod, true}, {2 * kPeriod, false}}));
    EXPECT_EQ(heard.levels, (std::vector<StereoLevel>{{0.5F, -0.5F}}));
    write(ICR, kUnderrun);
    EXPECT_EQ(read(ISR), kReady);
    EXPECT_EQ(read(SDR), 0x4000c000U);
}

TEST_F(AbdacTest, TheRateFollowsTheGenericClock) {
    start();
    write(GCCTRL6, 4 | 1);
    write(GCCTRL6, 4 | 1 | 0x10);
    wait(kSecond * 2);
    EXPECT_EQ(heard.deadlines.size(), 46'875U);
    write(CR, 0);
    EXPECT_EQ(heard.rates, (std::vector<double>{78'125, 46'875, 23'437.5, 0}));
}

TEST_F(AbdacTest, ASampleWithdrawsTheRequestAndZeroInIerDisablesNothing) {
    start();
    write(IER, kReady);
    write(IER, 0);
    EXPECT_EQ(read(IMR), kReady);
    wait(kPeriod);
    EXPECT_EQ(request(), "ABDAC");
    EXPECT_EQ(read(kIntc + 0x100 + 4 * 27), 1U);
    write(SDR, 0);
    EXPECT_EQ(request(), "");
    write(IDR, kReady);
    wait(kPeriod);
    EXPECT_EQ(request(), "");
    EXPECT_EQ(warnings(), 0U);
}

TEST_F(AbdacTest, EachChannelIsHeardOnlyThroughItsPinAndWhileEnabled) {
    start();
    write(CR, kEnable | kSwap);
    write(SDR, 0x40002000);
    wait(kPeriod);
    write(kPioB + 0x74, 1 << 20); // BSR
    write(CR, 0);
    EXPECT_EQ(heard.levels, (std::vector<StereoLevel>{{0.25F, 0.5F}, {0, 0.5F}, {0, 0}}));
}

TEST_F(AbdacTest, SaysWhyItIsSilent) {
    write(CR, kEnable);
    wait(kSecond);
    EXPECT_EQ(warnings("GCCTRL6"), 1U);
    write(CR, 0);
    write(GCCTRL6, 4);
    write(CR, kEnable);
    write(SDR, 1);
    wait(kSecond / 5);
    EXPECT_EQ(warnings("PB20"), 1U);
    EXPECT_TRUE(heard.levels.empty());
}

TEST_F(AbdacTest, RunsInFrozenSleepButNotInStandby) {
    start();
    chip.powerManager().enterSleep(0x81);
    wait(kPeriod);
    chip.powerManager().leaveSleep();
    chip.powerManager().enterSleep(2);
    wait(10 * kPeriod);
    chip.powerManager().leaveSleep();
    wait(kPeriod);
    ASSERT_EQ(heard.deadlines.size(), 2U);
    EXPECT_EQ(heard.deadlines[1].first, 12 * kPeriod);
}

TEST_F(AbdacTest, PollingAndRepeatedWritesAreInert) {
    start();
    write(SDR, 5);
    EXPECT_TRUE(inert([&] {
        read(ISR);
        write(SDR, read(SDR));
        write(CR, kEnable);
    }));
    EXPECT_FALSE(inert([&] { write(SDR, 6); }));
}

class PioTest : public Bench {
protected:
    // clang-format off
    enum : uint32_t {
        PER = kPioB, PDR = PER + 4, PSR = PER + 8, OER = PER + 0x10, IFER = PER + 0x20,
        SODR = PER + 0x30, CODR = PER + 0x34, ODSR = PER + 0x38, PDSR = PER + 0x3c,
        IER = PER + 0x40, ISR = PER + 0x4c, MDER = PER + 0x50, PUDR = PER + 0x60,
        OWER = PER + 0xa0,
    };
    // clang-format on
    PioTest() { read(ISR); }

    Net& net = chip.port('B').net(0);
    Pin outside{net};
};

TEST_F(PioTest, ResetLeavesInputsWithPullUps) {
    EXPECT_EQ(read(PSR), 0x7fffffffU);
    EXPECT_EQ(read(PDSR), 0x7fffffffU);
    EXPECT_EQ(read(kPioA + 0x3c), 0xffffffffU);
}

TEST_F(PioTest, PinsThatAreHighAtResetCountAsChanged) {
    outside.set(Drive::Low);
    chip.reset(ResetCause::External);
    EXPECT_EQ(read(ISR), 0x7ffffffeU);
    EXPECT_EQ(read(ISR), 0U);
}

TEST_F(PioTest, EachPairOfRegistersSetsAndClearsItsStatus) {
    struct Group {
        uint32_t set, clear, status;
    };
    for (const Group group : {Group{0x00, 0x04, 0x08},
                              {0x10, 0x14, 0x18},
                              {0x20, 0x24, 0x28},
                              {0x30, 0x34, 0x38},
                              {0x40, 0x44, 0x48},
                              {0x50, 0x54, 0x58},
                              {0x60, 0x64, 0x68},
                              {0x74, 0x70, 0x78},
                              {0xa0, 0xa4, 0xa8}}) {
        write(kPioB + group.clear, ~0U);
        write(kPioB + group.set, 0x0f);
        write(kPioB + group.set, 0x30);
        write(kPioB + group.clear, 0x03);
        EXPECT_EQ(read(kPioB + group.status), 0x3cU) << group.status;
        EXPECT_EQ(read(kPioB + group.set), 0U);
    }
    EXPECT_EQ(warnings(), 0U);
}

TEST_F(PioTest, DrivesOnlyOutputsThatItOwns) {
    outside.set(Drive::PullDown);
    write(SODR, 1);
    EXPECT_FALSE(net.high());
    write(OER, 1);
    EXPECT_TRUE(net.high());
    write(PDR, 1);
    EXPECT_FALSE(net.high());
}

TEST_F(PioTest, MultiDriveOnlyPullsLow) {
    write(MDER, 1);
    write(OER, 1);
    EXPECT_FALSE(net.high());
    write(SODR, 1);
    EXPECT_TRUE(net.high());
    outside.set(Drive::PullDown);
    EXPECT_FALSE(net.high());
}

TEST_F(PioTest, WithoutItsPullUpAReleasedPinStaysLow) {
    write(PUDR, 1);
    outside.set(Drive::Low);
    outside.set(Drive::Released);
    EXPECT_EQ(read(PDSR) & 1, 0U);
}

TEST_F(PioTest, OdsrTakesOnlyTheBitsInOwsr) {
    write(SODR, 0x11);
    write(OWER, 0x0f);
    write(ODSR, 0xe6);
    EXPECT_EQ(read(ODSR), 0x16U);
}

TEST_F(PioTest, BothEdgesInterruptAndReadingIsrClearsThem) {
    write(IER, 1);
    for (const Drive drive : {Drive::Low, Drive::Released}) {
        outside.set(drive);
        EXPECT_EQ(request(), "PIOB");
        EXPECT_EQ(read(ISR), 1U);
        EXPECT_EQ(request(), "");
    }
}

TEST_F(PioTest, TheFilterDropsAGlitchAndPassesAWholeCycle) {
    write(IFER, 1);
    for (const Time pulse : {kCycle / 2 - 1, kCycle}) {
        outside.set(Drive::Low);
        wait(pulse);
        outside.set(Drive::Released);
        wait(2 * kCycle);
        EXPECT_EQ(read(ISR), pulse == kCycle ? 1U : 0U);
    }
}

TEST_F(PioTest, SeesNothingWithoutItsClock) {
    write(IER, 1);
    chip.powerManager().enterSleep(3);
    outside.set(Drive::Low);
    EXPECT_EQ(request(), "");
    EXPECT_EQ(warnings("sleep 0 or 1"), 1U);
    chip.powerManager().leaveSleep();
    EXPECT_EQ(request(), "PIOB");
}

TEST_F(PioTest, PollingAndRepeatedWritesAreInert) {
    write(OER, 0xf0);
    read(ISR);
    EXPECT_TRUE(inert([&] {
        read(PDSR);
        read(ISR);
        write(CODR, 0xf0);
        write(PER, 0xff);
    }));
}

class EicTest : public Bench {
protected:
    Pin line1{chip.port('B').net(26)};
};

TEST_F(EicTest, AnEdgeIsLatchedEvenInTheDeepestSleep) {
    write(kEic + 0x00, 2);
    chip.powerManager().enterSleep(5);
    line1.set(Drive::Low);
    EXPECT_EQ(request(), "EIC.1");
    chip.powerManager().leaveSleep();
    write(kEic + 0x10, 2);
    line1.set(Drive::Released);
    EXPECT_EQ(request(), "");
}

TEST_F(EicTest, ALevelCannotBeClearedWhileItLasts) {
    write(kEic + 0x14, 2);
    line1.set(Drive::Low);
    write(kEic + 0x10, 2);
    EXPECT_EQ(read(kEic + 0x0c), 2U);
    line1.set(Drive::Released);
    write(kEic + 0x10, 2);
    EXPECT_EQ(read(kEic + 0x0c), 0U);
}

TEST_F(EicTest, TheNmiPinCountsOnceEnabled) {
    std::vector<bool> nmi;
    chip.eic().onNmi([&](bool raised) { nmi.push_back(raised); });
    Pin pin(chip.port('B').net(24), Drive::Low);
    EXPECT_TRUE(nmi.empty());
    write(kEic + 0x24, 1);
    pin.set(Drive::Released);
    EXPECT_EQ(nmi, (std::vector{true, false}));
}

} // namespace
} // namespace tonebench::ap7000
