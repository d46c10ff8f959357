#include "bench.h"

namespace tonebench::stm32 {

namespace {

class Stm32System : public Bench {
protected:
    double coreHertz() { return chip.fabric().clocks.core.frequency().hertz(); }
    void startPll() {
        write(kRcc + 0x0c, 1 << 24 | 40 << 8 | 1); // MSI * 40 / 2
        write(kRcc, read(kRcc) | 1 << 24);
        write(kRcc + 0x08, 3);
    }
};

TEST_F(Stm32System, SwitchesToThePllOnceItHasLocked) {
    write(kFlash, 0x604);
    startPll();
    EXPECT_EQ(coreHertz(), 4e6);
    EXPECT_EQ(await(kRcc, 1 << 25), 15 * kMicrosecond);
    EXPECT_EQ(read(kRcc + 0x08), 0xfU);
    EXPECT_EQ(coreHertz(), 80e6);
    write(kRcc, 0);
    EXPECT_EQ(coreHertz(), 80e6) << "clocks in use cannot be switched off";
    EXPECT_EQ(warnings(), "");
}

TEST_F(Stm32System, WarnsOfTooFewWaitStatesAndOfBlocksWithoutAClock) {
    startPll();
    wait(kMillisecond);
    EXPECT_TRUE(warned("set LATENCY to 4"));
    write(kRcc + 0x58, 0);
    write(kTim6 + 0x28, 7);
    EXPECT_TRUE(warned("TIM6.PSC (0x40001028) is used while its clock is off"));
    read(0x40013000);
    EXPECT_TRUE(warned("nor is the rest of SPI1"));
}

TEST_F(Stm32System, TimersRunAtTwiceADividedBusClock) {
    write(kRcc + 0x08, 5 << 8); // APB1 at a quarter.
    startTimer(kTim6, 1000);
    wait(100 * kCycle);
    EXPECT_EQ(read(kTim6 + 0x24), 50U);
    write(kRcc + 0x38, 1 << 4);
    write(kRcc + 0x38, 0);
    EXPECT_EQ(read(kTim6 + 0x2c), 0xffffU);
    EXPECT_EQ(read(kTim6), 0U);
}

TEST_F(Stm32System, StopModeHaltsTheBlocksAndWakesOnMsi) {
    write(kFlash, 0x604);
    startPll();
    wait(kMillisecond);
    startTimer(kTim6, 60'000);
    chip.enterSleep(true);
    wait(kMillisecond);
    chip.leaveSleep();
    EXPECT_EQ(read(kTim6 + 0x24), 0U);
    EXPECT_EQ(coreHertz(), 4e6);
}

TEST_F(Stm32System, TheLseNeedsTheBackupDomainUnlocked) {
    write(kRcc + 0x90, 1);
    EXPECT_TRUE(warned("set DBP"));
    write(0x40007000, 0x300);
    write(kRcc + 0x90, 1);
    await(kRcc + 0x90, 2);
    EXPECT_EQ(read(kRcc + 0x90), 3U);
}

TEST_F(Stm32System, NarrowWritesMergeOnAhbAndRepeatOnApb) {
    write(kGpioA + 0x14, 0x1234);
    write(kGpioA + 0x15, 0xab, 1);
    write(kGpioA + 0x1a, 0x0004, 2); // The reset half of BSRR.
    EXPECT_EQ(read(kGpioA + 0x14, 2), 0xab30U);
    write(kTim2 + 0x34, 0x1234, 2);
    EXPECT_EQ(read(kTim2 + 0x34), 0x12341234U);
    EXPECT_EQ(read(kTim2 + 0x37, 1), 0x12U);
}

TEST_F(Stm32System, AnEdgeOnTheSelectedPortRaisesItsExtiLine) {
    Pin onA(chip.port('A').net(10), Drive::High);
    Pin onB(chip.port('B').net(10), Drive::High);
    EXPECT_EQ(read(kGpioA + 0x10) & 1 << 10, 0U) << "an analogue pin reads 0";
    write(kGpioA, 0);
    write(kGpioB, 0);
    write(0x40010400, 1 << 10);
    write(0x4001040c, 1 << 10);
    onB.set(Drive::Low);
    EXPECT_FALSE(raised(40));
    onA.set(Drive::Low);
    EXPECT_TRUE(raised(40));
    write(0x40010414, 1 << 10);
    EXPECT_FALSE(raised(40));
}

TEST_F(Stm32System, LockedPinsKeepTheirMode) {
    for (const uint32_t key : {0x10001, 0x00001, 0x10001})
        write(kGpioA + 0x1c, key);
    write(kGpioA, 0);
    EXPECT_EQ(read(kGpioA), 3U);
}

TEST_F(Stm32System, FlashIsProgrammedInDoubleWordsAndErasedInPages) {
    write(kFlash + 8, 0x45670123);
    write(kFlash + 8, 0xcdef89ab);
    write(kFlash + 0x14, 1);
    for (const uint32_t value : {0x11, 0x22}) {
        chip.flashInterface().program(0x800, value, 4);
        chip.flashInterface().program(0x804, value, 4);
    }
    EXPECT_EQ(read(0x08000804), 0x11U);
    EXPECT_EQ(read(kFlash + 0x10), 1U << 16 | 1 << 3);
    write(kFlash + 0x14, 1 << 16 | 1 << 3 | 2);
    wait(23 * kMillisecond);
    EXPECT_EQ(read(0x08000804), ~0U);
    EXPECT_EQ(read(kFlash + 0x10) >> 16, 0U);
    EXPECT_EQ(read(0x1fff75e0, 2), 256U);
}

TEST_F(Stm32System, AStoreThroughANullPointerOnlySetsAFlag) {
    const uint32_t before = read(0x08000000);
    chip.flashInterface().program(0, 1, 4);
    EXPECT_EQ(read(0x08000000), before);
    EXPECT_EQ(read(kFlash + 0x10), 1U << 7);
    EXPECT_TRUE(warned("through a null pointer"));
}

TEST_F(Stm32System, TheWatchdogResetsTheChipAndLeavesItsFlag) {
    write(0x40003000, 0xcccc);
    write(0x40003000, 0x5555);
    write(0x40003008, 79); // 80 * 4 / 32 kHz
    write(0x40003000, 0xaaaa);
    wait(10 * kMillisecond - 1);
    EXPECT_EQ(coreResets, 1);
    wait(1);
    EXPECT_EQ(coreResets, 2);
    EXPECT_NE(read(kRcc + 0x94) & 1 << 29, 0U);
}

TEST_F(Stm32System, CrcGivesTheCatalogueCheckValues) {
    const auto check = [this](uint32_t control) {
        write(0x40023008, control | 1);
        for (const char digit : std::string_view("123456789"))
            write(0x40023000, digit, 1);
        return read(0x40023000);
    };
    EXPECT_EQ(check(0), 0x0376e6e7U);     // CRC-32/MPEG-2
    EXPECT_EQ(~check(0xa0), 0xcbf43926U); // CRC-32
    write(0x40023014, 0x1021);
    EXPECT_EQ(check(0x08), 0x29b1U); // CRC-16/CCITT-FALSE
}

TEST_F(Stm32System, RandomWordsFollowOneAnother) {
    write(kRcc + 0x88, 3 << 26);
    write(0x50060800, 4);
    EXPECT_EQ(await(0x50060804, 1), 42 * kCycle);
    const uint32_t first = read(0x50060808);
    EXPECT_EQ(await(0x50060804, 1), 42 * kCycle);
    EXPECT_NE(read(0x50060808), first);
}

class Stm32Timer : public Bench {
protected:
    unsigned cyclesHigh(char port, unsigned pin, unsigned cycles) {
        unsigned high = 0;
        for (; cycles != 0; --cycles, wait(kCycle))
            high += chip.port(port).net(pin).high() ? 1 : 0;
        return high;
    }
};

TEST_F(Stm32Timer, ThePrescalerTakesEffectAtTheNextUpdate) {
    write(kTim7 + 0x28, 9);
    write(kTim7 + 0x0c, 1);
    startTimer(kTim7, 100);
    EXPECT_EQ(await(kTim7 + 0x10, 1), 100 * kCycle);
    EXPECT_TRUE(raised(55));
    write(kTim7 + 0x10, 0);
    EXPECT_FALSE(raised(55));
    EXPECT_EQ(await(kTim7 + 0x10, 1), 1000 * kCycle);
}

TEST_F(Stm32Timer, ATimerThatNobodyWatchesNeedsNoEventsAndKeepsItsPhase) {
    startTimer(kTim2, 7);
    wait(10 * kCycle);
    EXPECT_EQ(system.scheduler().nextDue(), kNever);
    const uint64_t readings = system.scheduler().timeReadings();
    EXPECT_EQ(read(kTim2 + 0x10), 0x1fU);
    EXPECT_EQ(system.scheduler().timeReadings(), readings);
    wait(3600 * kSecond);
    const uint64_t count = (3600 * 4'000'000ULL + 10) % 7;
    EXPECT_EQ(read(kTim2 + 0x24), count);
    write(kTim2 + 0x10, 0);
    EXPECT_EQ(await(kTim2 + 0x10, 1), (7 - count) * kCycle);
}

TEST_F(Stm32Timer, PwmHasItsDutyInEachCountingMode) {
    giveToFunction(kGpioB, 3, 1);
    write(kTim2 + 0x18, 0x6000);
    write(kTim2 + 0x38, 30);
    write(kTim2 + 0x20, 0x10);
    startTimer(kTim2, 100);
    EXPECT_EQ(cyclesHigh('B', 3, 200), 60U);
    write(kTim2, 0x11);
    EXPECT_EQ(cyclesHigh('B', 3, 200), 62U);
    write(kTim2, 0x21);
    EXPECT_EQ(cyclesHigh('B', 3, 198), 60U);
    write(kTim2 + 0x20, 0x30);
    EXPECT_EQ(cyclesHigh('B', 3, 198), 138U);
}

TEST_F(Stm32Timer, OnePulseEndsAfterItsRepetitionsAndOutputsNeedMoe) {
    giveToFunction(kGpioA, 8, 1);
    write(kTim1 + 0x18, 0x50);
    write(kTim1 + 0x20, 1);
    EXPECT_FALSE(chip.port('A').driving(8));
    write(kTim1 + 0x44, 0x8000);
    EXPECT_TRUE(chip.port('A').net(8).high());

    write(kTim1 + 0x30, 2);
    write(kTim1, 4);
    write(kTim1 + 0x14, 1);
    startTimer(kTim1, 10, 9);
    EXPECT_EQ(await(kTim1 + 0x10, 1), 30 * kCycle);
    EXPECT_EQ(read(kTim1), 8U);
}

constexpr uint32_t kAdc = 0x50040000;

class Stm32Converters : public Bench {
protected:
    void enableAdc() {
        write(kAdc + 0x308, 1 << 16);
        write(kAdc + 8, 1 << 28);
        write(kAdc + 8, 1 << 28 | 1);
        await(kAdc, 1);
    }
};

TEST_F(Stm32Converters, DmaWidensItemsAndStopsAtABadAddress) {
    write(kSram + 0x100, 0x44332211);
    startDma(1, 0, kSram + 0x100, 4, 1 << 14 | 1 << 10 | 0xc2);
    EXPECT_EQ(await(kDma1, 4), 10 * kCycle);
    EXPECT_EQ(await(kDma1, 2), 10 * kCycle);
    EXPECT_EQ(read(kSram + 4), 0x00440033U);
    EXPECT_TRUE(raised(11));
    write(kDma1 + 4, 1);
    EXPECT_FALSE(raised(11));

    startDma(2, 0, 0x30000000, 4, 1 << 14);
    wait(kMillisecond);
    EXPECT_EQ(read(kDma1), 0x90U);
    EXPECT_TRUE(warned("DMA1.CCR2"));
}

TEST_F(Stm32Converters, AdcCalibratesAndConvertsInItsDocumentedTime) {
    write(kRcc + 0x88, 3 << 28);
    write(kAdc + 8, 1 << 28);
    write(kAdc + 8, 9U << 28);
    wait(115 * kCycle);
    EXPECT_EQ(read(kAdc + 8), 9U << 28);
    wait(kCycle);
    EXPECT_EQ(read(kAdc + 8), 1U << 28);
    enableAdc();
    write(kAdc + 0x30, 5 << 6);
    write(kAdc + 0x14, 4 << 15);
    write(kAdc + 8, 1 << 28 | 4);
    EXPECT_EQ(await(kAdc, 4), 60 * kCycle); // 47.5 + 12.5
    EXPECT_EQ(read(kAdc + 0x40, 2), 1024U);
    EXPECT_EQ(read(kAdc) & 4, 0U);
    EXPECT_EQ(read(kAdc + 8), 1U << 28 | 1);
    EXPECT_EQ(warnings(), "");
}

TEST_F(Stm32Converters, AdcRunsASequenceContinuouslyIntoACircularBuffer) {
    enableAdc();
    write(kAdc + 0x30, 10 << 12 | 5 << 6 | 1);
    write(kAdc + 0x0c, 1 << 13 | 1 << 3 | 3); // Ten bits.
    startDma(1, 0, kAdc + 0x40, 2, 0x5a0);
    write(kAdc + 8, 1 << 28 | 4);
    wait(kMillisecond);
    write(kSram, 0);
    wait(kMillisecond);
    EXPECT_EQ(read(kSram), 512U << 16 | 256);
    EXPECT_EQ(read(kAdc) & 0x10, 0U);
    write(kDma1 + 8, 0);
    wait(kMillisecond);
    EXPECT_EQ(read(kAdc) & 0x10, 0x10U) << "an overrun";
}

TEST_F(Stm32Converters, AnUnclockedAdcWarnsOnceButNotOfClearingItsCommonRegister) {
    write(kRcc + 0x4c, 0);
    write(kAdc + 0x308, read(kAdc + 0x308) & ~0x01c00000U);
    EXPECT_EQ(warnings(), "");
    write(kAdc + 0x30, 1);
    write(kAdc + 0x34, 1);
    write(kAdc + 0x308, 1 << 16);
    EXPECT_EQ(system.diagnostics().warnings().size(), 2U);
    EXPECT_TRUE(warned("ADC_COMMON.CCR"));
}

TEST_F(Stm32Converters, AdcWaitsForItsTrigger) {
    enableAdc();
    write(kAdc + 0x0c, 1 << 10 | 13 << 6);
    write(kAdc + 8, 1 << 28 | 4);
    write(kTim6 + 4, 0x20);
    startTimer(kTim6, 100);
    EXPECT_EQ(await(kAdc, 4), 115 * kCycle);
}

TEST_F(Stm32Converters, DacDataRegistersAreViewsOfOneValue) {
    write(kDac, 0x00010001);
    write(kDac + 0x28, 0x4080);
    EXPECT_EQ(chip.dac().output(0), 0.5F);
    EXPECT_EQ(chip.dac().output(1), 0.25F);
    write(kDac + 0x18, 0xabcd);
    EXPECT_EQ(read(kDac + 0x20), 0x0abc0800U);
    EXPECT_EQ(read(kDac + 0x10), 0x80U);
}

TEST_F(Stm32Converters, DacMakesATriangleAndFlagsAnUnservedRequest) {
    write(kDac, 1 << 8 | 0x80 | 7 << 3 | 5);
    write(kDac + 8, 100);
    for (const uint32_t expected : {100, 101, 102, 103, 102, 101, 100, 101}) {
        write(kDac + 4, 1);
        EXPECT_EQ(read(kDac + 0x2c), expected);
    }
    write(kDac, 0x3005);
    write(kTim6 + 4, 0x20);
    startTimer(kTim6, 100);
    EXPECT_EQ(await(kDac + 0x34, 1 << 13), 200 * kCycle);
    EXPECT_TRUE(raised(54));
}

/// Notes each deadline as '+' if it was met and '-' if not.
class Stm32Deadlines : public Bench, protected Monitor {
protected:
    static constexpr Time kPeriod = 100 * kCycle;

    Stm32Deadlines() { system.setMonitor(*this); }

    void converterRateChanged(Time /*time*/, Frequency now) override { rate = now.hertz(); }
    void sampleTaken(Time /*time*/, bool fresh) override { deadlines += fresh ? '+' : '-'; }
    void bufferedSampleTaken(Time time, Time writtenAt) override {
        sampleTaken(time, writtenAt != kNever);
        slack = time - writtenAt;
    }

    /// Eight halfwords, which TIM6 paces into channel 1.
    void playBuffer() {
        write(kDac, 0x1005);
        startDma(3, 6, kDac + 8, 8, 0x5b0);
        write(kTim6 + 4, 0x20);
        startTimer(kTim6, 100);
        wait(kPeriod / 2);
    }
    /// Refills each half as DMA is `lateness` items into the other one.
    void stream(unsigned laps, unsigned lateness) {
        for (unsigned step = 0; step < 8 * laps; ++step) {
            wait(kPeriod);
            const unsigned since = step + 1 + 8 - lateness;
            for (unsigned item = 0; item < 4 && since % 4 == 0; ++item)
                write(kSram + 2 * ((since + 4) % 8 + item), 0, 2);
        }
    }

    double rate = 0;
    Time slack = 0;
    std::string deadlines;
};

TEST_F(Stm32Deadlines, TheTimerWhoseHandlerWritesIsThePacerAndTwoChannelsAreOneSample) {
    write(kDac, 0x00010001);
    for (const uint32_t timer : {kTim7, kTim1}) {
        write(timer + 0x0c, 1);
        startTimer(timer, timer == kTim1 ? 100 : 30);
    }
    handler = 25;
    for (const char step : std::string_view("LR.LR..L.R.LR.")) {
        if (step == '.')
            wait(kPeriod);
        else
            write(kDac + (step == 'L' ? 0x14 : 0x08), 5);
    }
    EXPECT_EQ(deadlines, "++-+-+");
    EXPECT_EQ(rate, 40'000);
    write(kTim1, 0);
    EXPECT_EQ(rate, 0);
}

TEST_F(Stm32Deadlines, APolledTimerIsFoundByItsFlag) {
    write(kDac, 1);
    startTimer(kTim6, 100);
    for (int sample = 0; sample < 40; ++sample) {
        await(kTim6 + 0x10, 1);
        write(kTim6 + 0x10, 0);
        write(kDac + 8, sample);
    }
    wait(3 * kPeriod);
    EXPECT_TRUE(deadlines.ends_with("++++--")) << deadlines;
}

TEST_F(Stm32Deadlines, ATableThatIsNeverRefilledIsNeverLate) {
    playBuffer();
    wait(100 * kPeriod);
    EXPECT_EQ(deadlines, std::string(99, '+'));
    EXPECT_EQ(rate, 40'000);
}

TEST_F(Stm32Deadlines, AHalfThatIsRefilledLateLosesTheSamplesAlreadyPlayed) {
    playBuffer();
    stream(5, 0);
    EXPECT_EQ(deadlines.find('-'), std::string::npos);
    EXPECT_GT(slack, 4 * kPeriod);
    EXPECT_LT(slack, 8 * kPeriod);
    stream(3, 5);
    deadlines.clear();
    stream(2, 5);
    EXPECT_EQ(deadlines, "+-+++-+++-+++-++") << "though each item is written once a lap";
}

TEST_F(Stm32Deadlines, AWriterThatFollowsDmaClosely) {
    playBuffer();
    for (unsigned step = 0; step < 80; ++step) {
        wait(kPeriod);
        write(kSram + step % 8 * 2, 0, 2);
    }
    EXPECT_EQ(deadlines, std::string(79, '+'));
}

} // namespace

} // namespace tonebench::stm32
