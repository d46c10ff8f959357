#include "bench.h"

namespace tonebench::ap7000 {
namespace {

using IntcTest = Bench;

TEST_F(IntcTest, TheHighestLevelWinsAndThenTheLowestGroup) {
    write(kIntc + 4 * 13, 1U << 30 | 0x120);
    write(kIntc + 4 * 14, 1U << 30 | 0x140);
    EXPECT_EQ(read(kIntc + 4 * 14), 1U << 30 | 0x140);
    for (const uint32_t port : {kPioA, kPioB}) {
        read(port + 0x4c);
        write(port + 0x40, 1);
    }
    chip.compareLine().set(true);
    EXPECT_EQ(request(), "COMPARE");
    const Pin b(chip.port('B').net(0), Drive::Low);
    const Pin a(chip.port('A').net(0), Drive::Low);
    EXPECT_EQ(request(), "PIOA");
    EXPECT_EQ(chip.intc().request()->autovector, 0x120U);
    EXPECT_EQ(read(kIntc + 0x208), 13U); // ICR1

    write(kIntc + 4 * 14, 3U << 30 | 0x160);
    EXPECT_EQ(request(), "PIOB");
    EXPECT_EQ(chip.intc().request()->level, 3);
    EXPECT_EQ(read(kIntc + 0x200), 14U); // ICR3
}

TEST_F(IntcTest, TheCoreIsToldOfEachChangeOnce) {
    std::vector<std::string> told;
    chip.intc().onRequest([&] { told.push_back(request()); });
    for (const bool raised : {true, true, false, false, true})
        chip.compareLine().set(raised);
    EXPECT_EQ(told, (std::vector<std::string>{"COMPARE", "", "COMPARE"}));
}

class PowerTest : public Bench {
protected:
    enum : uint32_t { MCCTRL = kPm, CKSEL = kPm + 4, PBBMASK = kPm + 0x14, PLL0 = kPm + 0x20 };
    enum : uint32_t { PLL1 = kPm + 0x24, IER = kPm + 0x40, ISR = kPm + 0x4c, RCAUSE = kPm + 0xc0 };

    /// The CPU at 140 MHz, HSB and PBB at 70, PBA at 35.
    void speedUp() {
        write(PLL0, 16 << 24 | 6 << 16 | 1);
        wait(kMillisecond);
        write(CKSEL, 0x80818000);
        write(MCCTRL, 2);
    }
    uint32_t cost(uint32_t address, uint32_t bytes) {
        return mappedRegion(system, address).waitStates->cost(bytes, Direction::Read);
    }
};

TEST_F(PowerTest, APllLocksAfterItsCountAndThenFeedsAGenericClock) {
    write(IER, 2);
    write(PLL1, 16 << 24 | 24 << 16 | 1 << 8 | 2 | 1); // 12 MHz * 25 / 2
    write(kPm + 0x60, 2 << 8 | 0x10 | 7);              // divided by 6
    wait(slowEdge(16) - 1);
    EXPECT_TRUE(inert([&] { EXPECT_EQ(read(ISR), 0U); }));
    EXPECT_FALSE(chip.clocks().generic[0].running());
    wait(1);
    EXPECT_EQ(request(), "PM");
    EXPECT_EQ(chip.clocks().generic[0].frequency(), Frequency{25'000'000});
    write(kPm + 0x50, 2);
    EXPECT_EQ(request(), "");
}

TEST_F(PowerTest, TheMainClockIsDividedForEachDomain) {
    speedUp();
    EXPECT_EQ(chip.clocks().cpu.frequency(), Frequency{140'000'000});
    EXPECT_EQ(chip.clocks().pba[0].frequency(), Frequency{35'000'000});
    EXPECT_EQ(chip.clocks().pbb[0].frequency(), Frequency{70'000'000});
    EXPECT_EQ(warnings(), 0U);
    write(CKSEL, 0x80808000);
    EXPECT_EQ(warnings("PBA at 70 MHz"), 1U);
}

TEST_F(PowerTest, AMainClockFromAStoppedPllIsAFault) {
    write(MCCTRL, 2);
    EXPECT_TRUE(system.halted().has_value());
    EXPECT_TRUE(chip.clocks().cpu.running());
}

TEST_F(PowerTest, AMaskedBlockIgnoresWritesAndSaysSo) {
    write(PBBMASK, read(PBBMASK) & ~(1U << 8));
    write(kAbdac, 7);
    EXPECT_EQ(warnings("ABDAC.SDR (0xfff02000) is used while its clock is off"), 1U);
    write(PBBMASK, ~0U);
    EXPECT_EQ(read(kAbdac), 0U);
}

TEST_F(PowerTest, WaitStatesFollowTheClocksAndSurviveARestore) {
    const uint32_t flashLine = cost(0, 32);
    const uint32_t pbbRegister = cost(kAbdac, 4);
    const Snapshot slow = system.savedState().save();
    speedUp();
    EXPECT_EQ(cost(0, 32), 2 * flashLine);
    EXPECT_EQ(cost(kAbdac, 4), 2 * pbbRegister);
    EXPECT_GT(cost(kPioB, 4), cost(kAbdac, 4));
    system.savedState().restore(slow);
    EXPECT_EQ(cost(0, 32), flashLine);
}

TEST_F(PowerTest, TheMemoryControllersSetTheCostOfALine) {
    const uint32_t flashLine = cost(0, 32);
    write(0xfff03408, 0x000c000d);
    EXPECT_EQ(cost(0, 32) - flashLine, 16U * (12 - 3));

    // From 16 bits wide, TRCD 2 and CAS 2, to 32 bits wide, TRCD 4 and CAS 3.
    const uint32_t sdramLine = cost(0x10000000, 32);
    write(0xfff03808, 4 << 20 | 3 << 5);
    EXPECT_EQ(cost(0x10000000, 32), sdramLine - 8 + 2 + 1);
}

TEST_F(PowerTest, TheWatchdogResetsTheChipUnlessCleared) {
    EXPECT_EQ(read(RCAUSE), 1U);
    write(kWdt, 0x55000e01);
    write(kWdt, 0xaa000e01); // One second.
    speedUp();
    system.runUntil(kSecond / 2);
    write(kWdt + 4, 0);
    wait(kSecond - 1);
    EXPECT_EQ(coreResets, 0);
    wait(1);
    EXPECT_EQ(coreResets, 1);
    EXPECT_EQ(read(RCAUSE), 8U);
    EXPECT_EQ(chip.clocks().cpu.frequency(), Frequency{20'000'000});
    wait(10 * kSecond);
    EXPECT_EQ(coreResets, 1);
}

TEST_F(PowerTest, TheWatchdogNeedsBothKeys) {
    write(kWdt, 0xaa000001);
    wait(kSecond);
    EXPECT_EQ(coreResets, 0);
    EXPECT_EQ(warnings("KEY"), 1U);
}

using RtcTest = Bench;

TEST_F(RtcTest, CountsSecondsThroughStopSleepAndReset) {
    write(kRtc, 0xe01);
    chip.powerManager().enterSleep(3);
    wait(3600 * kSecond - 1);
    chip.reset(ResetCause::External);
    EXPECT_EQ(read(kRtc + 4), 3599U);
    wait(1);
    EXPECT_FALSE(inert([&] { EXPECT_EQ(read(kRtc + 4), 3600U); }));
    chip.powerManager().enterSleep(5);
    wait(10 * kSecond);
    chip.powerManager().leaveSleep();
    EXPECT_EQ(read(kRtc + 4), 3600U);
}

TEST_F(RtcTest, WrapsAndInterruptsAfterTop) {
    write(kRtc + 0x08, 9);
    write(kRtc + 0x10, 1);
    write(kRtc, 0x105); // Four slow cycles a tick.
    wait(slowEdge(48));
    EXPECT_EQ(read(kRtc + 4), 2U);
    write(kRtc + 0x20, 1);
    wait(slowEdge(40));
    EXPECT_EQ(heard.requests,
              (decltype(heard.requests){{slowEdge(40), "RTC"}, {slowEdge(80), "RTC"}}));
}

using ChipTest = Bench;

TEST_F(ChipTest, AMissingBlockWarnsOnce) {
    for (uint32_t offset = 0; offset < 0x100; offset += 4)
        write(0xfff01400 + offset, read(0xfff01400 + offset) + 1);
    ASSERT_EQ(warnings(), 1U);
    EXPECT_EQ(warnings("PWM"), 1U);
    EXPECT_EQ(system.diagnostics().warnings()[0].blame, Blame::NotModelled);
}

TEST_F(ChipTest, AReservedOffsetIsTheFirmwaresMistakeButAMissingRegisterIsNot) {
    write(kUsart1 + 0x80, 1);
    write(kUsart1 + 0x84, 1);
    write(kUsart1 + 0x120, 1);
    ASSERT_EQ(warnings(), 2U);
    EXPECT_EQ(system.diagnostics().warnings()[0].blame, Blame::Firmware);
    EXPECT_EQ(system.diagnostics().warnings()[1].blame, Blame::NotModelled);
    EXPECT_EQ(warnings("USART1.PTCR"), 1U);
}

TEST_F(ChipTest, BothPeripheralBusesAreMappedThroughout) {
    for (uint32_t offset = 0; offset < 0x4000; offset += 0x400)
        for (const uint32_t bus : {0xffe00000, 0xfff00000})
            EXPECT_NE(system.bus().find(bus + offset), nullptr) << offset;
}

TEST_F(ChipTest, AResetUndoesAnyWrites) {
    const auto readAll = [&] {
        std::vector<uint32_t> values;
        for (const Region& region : system.bus().regions())
            if (region.peripheral != nullptr && region.base != kRtc)
                for (const Register& row : region.peripheral->registers())
                    values.push_back(read(region.base + row.offset));
        return values;
    };
    const std::vector<uint32_t> fresh = readAll();
    uint32_t noise = 1;
    for (int round = 0; round < 20; ++round) {
        for (const Region& region : system.bus().regions())
            if (region.peripheral != nullptr && (region.base != kPm || round % 2 != 0))
                for (const Register& row : region.peripheral->registers())
                    write(region.base + row.offset, noise = noise * 1664525 + 1013904223);
        wait(200 * kMicrosecond);
        chip.reset(ResetCause::PowerOn);
        EXPECT_EQ(request(), "");
        ASSERT_EQ(readAll(), fresh) << round;
    }
}

TEST_F(ChipTest, ARestoredRunRepeatsItself) {
    write(kPm + 0x24, 40 << 24 | 7 << 16 | 1);
    write(kPm + 0x78, 7);
    write(kAbdac + 0x10, 1 << 29);
    write(kAbdac + 0x08, 1U << 31);
    write(kTc0 + 0x04, 0x000cc001);
    write(kTc0 + 0x1c, 777);
    write(kTc0 + 0x24, 0x10);
    write(kTc0, 5);
    write(kRtc + 0x08, 20);
    write(kRtc + 0x10, 1);
    write(kRtc, 5);
    write(kUsart1 + 0x20, 100);
    write(kUsart1, 0x40);
    write(kUsart1 + 0x1c, 'a');
    write(kUsart1 + 0x08, 1 << 9);
    wait(100 * kMicrosecond);
    const auto carryOn = [&] {
        heard = {};
        for (uint32_t i = 0; i < 50; ++i) {
            wait(70 * kMicrosecond);
            write(kAbdac, read(kTc0 + 0x10) + read(kTc0 + 0x20));
        }
        return std::pair(heard, system.savedState().save());
    };
    const Snapshot middle = system.savedState().save();
    const auto first = carryOn();
    EXPECT_GT(first.first.requests.size(), 40U);
    system.savedState().restore(middle);
    EXPECT_TRUE(carryOn() == first);
}

} // namespace
} // namespace tonebench::ap7000
