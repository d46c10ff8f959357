#include "bench.h"

namespace tonebench::ap7000 {
namespace {

class TimerTest : public Bench {
protected:
    // clang-format off
    enum : uint32_t {
        CCR = kTc0, CMR = CCR + 4, CV = CCR + 0x10, RA = CCR + 0x14, RB = CCR + 0x18,
        RC = CCR + 0x1c, SR = CCR + 0x20, IER = CCR + 0x24, BCR = CCR + 0xc0, BMR = CCR + 0xc4,
        kNext = 0x40,
    };
    enum : uint32_t {
        kBusBy4 = 1, kStop = 1 << 6, kDisable = 1 << 7, kUpDown = 1 << 13, kToRc = 1 << 14,
        kWave = 1 << 15, kStart = 5,
    };
    // clang-format on
    static constexpr Time kTick = 4 * kCycle;

    /// A trigger takes effect at the next tick, so the count is zero when this returns.
    void start(uint32_t mode, uint32_t rc = 0, uint32_t ra = 0, uint32_t rb = 0) {
        write(CMR, mode | kBusBy4);
        write(RC, rc);
        if ((mode & kWave) != 0) {
            write(RA, ra);
            write(RB, rb);
        }
        write(CCR, kStart);
        wait(kTick);
        origin = system.now();
        read(SR);
    }
    /// Gives a pin of port A to the timer, and notes its edges in ticks.
    void watch(unsigned pin) {
        write(kPioA + 0x74, 1U << pin);
        write(kPioA + 0x04, 1U << pin);
        chip.port('A').net(pin).onChange(
            [this](bool) { edges.push_back((system.now() - origin) / kTick); });
    }
    void hold(Pin& pin, Drive drive, uint64_t ticks) {
        pin.set(drive);
        wait(ticks * kTick);
    }

    Time origin = 0;
    std::vector<uint64_t> edges;
};

TEST_F(TimerTest, EachInternalClockHasItsRate) {
    const uint32_t countsIn10ms[] = {327, 50'000, 25'000, 12'500, 6'250};
    for (uint32_t source = 0; source < 5; ++source) {
        write(CMR, source);
        write(CCR, kStart);
        wait(10 * kMillisecond);
        EXPECT_EQ(read(CV), countsIn10ms[source] - 1) << source;
    }
}

TEST_F(TimerTest, RcCompareInterruptsEachPeriod) {
    write(IER, 0x10);
    start(kWave | kToRc, 1000);
    heard = {};
    for (uint64_t period = 1; period <= 3; ++period) {
        wait(1000 * kTick);
        ASSERT_EQ(heard.requests.size(), period);
        EXPECT_EQ(heard.requests.back(), std::pair(system.now(), std::string("TC0.0")));
        EXPECT_EQ(read(SR) & 0x10011, 0x10010U);
        EXPECT_EQ(request(), "");
    }
}

TEST_F(TimerTest, AnUnwatchedTimerNeedsNoEventsAndStillCounts) {
    start(kWave | kToRc | 1 << 10, 7, 3, 5); // With TIOB an output, RB is compared too.
    wait(3600 * kSecond);
    EXPECT_EQ(system.scheduler().nextDue(), kNever);
    EXPECT_EQ(read(CV), uint64_t{3600} * 5'000'000 % 7);
    EXPECT_EQ(read(SR) & 0xff, 0x1cU);
    EXPECT_TRUE(inert([&] { read(SR); }));
    EXPECT_FALSE(inert([&] { read(CV); }));
    wait(7 * kTick);
    EXPECT_EQ(read(SR) & 0xff, 0x1cU);
}

TEST_F(TimerTest, AFreeCountOverflows) {
    start(0, 100);
    wait(0xffff * kTick);
    EXPECT_EQ(read(CV), 0xffffU);
    EXPECT_EQ(read(SR) & 0xff, 0x10U);
    wait(kTick);
    EXPECT_EQ(read(CV), 0U);
    EXPECT_EQ(read(SR) & 0xff, 1U);
}

TEST_F(TimerTest, AnRcBelowTheCountIsMetOnlyAfterAnOverflow) {
    start(kWave | kToRc, 1000);
    wait(500 * kTick);
    write(RC, 100);
    wait((65'536 - 500 + 130) * kTick);
    EXPECT_EQ(read(CV), 30U);
}

TEST_F(TimerTest, MakesPwmOnTioa) {
    start(kWave | kToRc | 1 << 16 | 2 << 18, 10, 3); // Set on RA, clear on RC.
    watch(12);
    wait(25 * kTick);
    EXPECT_EQ(edges, (std::vector<uint64_t>{3, 10, 13, 20, 23}));
}

TEST_F(TimerTest, MakesCentredPwmOnTiob) {
    start(kWave | kToRc | kUpDown | 1 << 10 | 3 << 24, 10, 0, 7); // Toggle on RB.
    watch(15);
    wait(36 * kTick);
    EXPECT_EQ(edges, (std::vector<uint64_t>{7, 13, 27, 33}));
    EXPECT_EQ(read(CV), 4U);
}

TEST_F(TimerTest, UpDownTurnsAtTheLargestCountAndOnATrigger) {
    start(kWave | kUpDown);
    wait((0xffff + 15) * kTick);
    EXPECT_EQ(read(CV), 0xfff0U);
    write(CCR, 4);
    wait(5 * kTick);
    EXPECT_EQ(read(CV), 0xfff5U);
}

TEST_F(TimerTest, RcCanStopOrDisableTheClock) {
    for (const uint32_t mode : {kStop, kDisable}) {
        start(kWave | mode, 50);
        wait(80 * kTick);
        EXPECT_EQ(read(CV), 50U);
        write(CCR, 4);
        wait(11 * kTick);
        EXPECT_EQ(read(CV), mode == kStop ? 10U : 50U);
    }
}

TEST_F(TimerTest, CapturesAPulse) {
    Pin tioa(chip.port('A').net(12));
    start(1 << 16 | 2 << 18 | 2 << 8 | 1 << 10); // RA on a rise; RB and a trigger on a fall.
    hold(tioa, Drive::Low, 31);
    hold(tioa, Drive::High, 70);
    hold(tioa, Drive::Low, 5);
    EXPECT_EQ(read(RA), 30U);
    EXPECT_EQ(read(SR) & 0xe2, 0xe0U);
    hold(tioa, Drive::High, 5);
    EXPECT_EQ(read(RB), 100U);
    hold(tioa, Drive::Low, 5);
    hold(tioa, Drive::High, 5);
    EXPECT_EQ(read(SR) & 2, 2U) << "RA was loaded twice without a read";
    write(RA, 1);
    EXPECT_EQ(warnings("capture mode"), 1U);
}

TEST_F(TimerTest, AnRcTriggerStartsTheCapturesAgainWithRa) {
    Pin tioa(chip.port('A').net(12));
    start(kToRc | 1 << 16 | 1 << 18, 50); // RA and RB on a rise.
    for (int period = 0; period < 2; ++period) {
        hold(tioa, Drive::Low, 20);
        hold(tioa, Drive::High, 30);
        EXPECT_EQ(read(SR) & 0x60, 0x20U) << "LDRAS alone";
    }
}

TEST_F(TimerTest, RbIsNotComparedWhileTiobIsAnInput) {
    for (const uint32_t eevt : {0U, 1U}) {
        start(kWave | eevt << 10, 100, 0, 5);
        wait(10 * kTick);
        EXPECT_EQ(read(SR) & 8, 8 * eevt);
    }
}

TEST_F(TimerTest, AnExternalEventTriggersAWaveform) {
    Pin tiob(chip.port('A').net(15));
    start(kWave | 2 << 8 | 1 << 12 | 1 << 20); // A fall of TIOB triggers, and sets TIOA.
    wait(100 * kTick);
    hold(tiob, Drive::Low, 11);
    EXPECT_EQ(read(CV), 10U);
    EXPECT_EQ(read(SR) & 0x20080, 0x20080U);
}

TEST_F(TimerTest, CountsAPinOrIsGatedByOne) {
    Pin tclk(chip.port('A').net(11));
    write(CMR + kNext, 5); // XC0
    write(CCR + kNext, kStart);
    start(1 << 4);
    for (int i = 0; i < 6; ++i) {
        hold(tclk, Drive::Low, 30);
        hold(tclk, Drive::High, 10);
    }
    EXPECT_EQ(read(CV), 60U);
    EXPECT_EQ(read(CV + kNext), 5U);
}

TEST_F(TimerTest, ChannelsChainAndStartTogether) {
    write(BMR, 2 << 2); // XC1 is TIOA0.
    write(CMR, kWave | kToRc | kBusBy4 | 3 << 18);
    write(RC, 5);
    write(CMR + kNext, 6);
    write(CCR, 1);
    write(CCR + kNext, 1);
    write(BCR, 1);
    wait(1002 * kTick);
    EXPECT_EQ(read(CV + kNext), 99U) << "100 rising edges, of which the first clears the count";
}

class UsartTest : public Bench {
protected:
    enum : uint32_t { CR = kUsart1, MR = CR + 4, IER = CR + 8, CSR = CR + 0x14, RHR = CR + 0x18 };
    enum : uint32_t { THR = CR + 0x1c, BRGR = CR + 0x20, RTOR = CR + 0x24, TTGR = CR + 0x28 };
    enum : uint32_t { kRxReady = 1, kTxReady = 2, kTxEmpty = 1 << 9, k8N1 = 0x8c0 };
    static constexpr Time kBit = 16 * 10 * kCycle;

    UsartTest() {
        write(kPioA + 0x04, 3 << 17);
        write(BRGR, 10);
        write(MR, k8N1);
        write(CR, 0x50);
    }
    uint32_t ready() { return read(CSR) & (kRxReady | kTxReady | kTxEmpty); }
};

TEST_F(UsartTest, HoldsOneCharacterWhileItSendsAnother) {
    write(THR, 'a');
    EXPECT_EQ(ready(), kTxReady);
    write(THR, 'b');
    EXPECT_TRUE(inert([&] { EXPECT_EQ(ready(), 0U); }));
    EXPECT_EQ(warnings(), 0U);
    write(THR, 'c');
    EXPECT_EQ(warnings("TXRDY"), 1U);
    wait(10 * kBit);
    EXPECT_EQ(ready(), kTxReady);
    wait(10 * kBit);
    EXPECT_EQ(ready(), kTxReady | kTxEmpty);
    EXPECT_EQ(heard.console, "ab");
}

TEST_F(UsartTest, AFrameTakesAsLongAsItsFormatSays) {
    struct Format {
        uint32_t mode, divider, guard;
        Time frame;
    };
    write(IER, kTxEmpty);
    for (const Format format : {Format{k8N1, 10, 0, 10 * kBit},
                                {0x2080, 10, 0, 11 * kBit}, // 7 bits, even parity, 2 stop bits
                                {k8N1 | 1 << 12, 10, 0, 21 * kBit / 2},
                                {k8N1 | 1 << 19, 10, 0, 5 * kBit},
                                {k8N1 | 1 << 8, 10, 0, 10 * kBit / 16},
                                {k8N1, 10 | 4 << 16, 0, 21 * kBit / 2},
                                {k8N1, 10, 3, 13 * kBit}}) {
        write(MR, format.mode);
        write(BRGR, format.divider);
        write(TTGR, format.guard);
        const Time sent = system.now();
        write(THR, 'x');
        wait(20 * kBit);
        EXPECT_EQ(heard.requests.back().first - sent, format.frame) << format.mode;
    }
}

TEST_F(UsartTest, ReceivesAFrameAndThenTimesOut) {
    write(IER, kRxReady);
    write(RTOR, 20);
    ASSERT_TRUE(chip.usart(1).receive('v'));
    EXPECT_FALSE(chip.usart(1).receive('w'));
    wait(30 * kBit - 1);
    EXPECT_EQ(heard.requests, (decltype(heard.requests){{10 * kBit, "USART1"}}));
    EXPECT_FALSE(chip.usart(1).receive('w'));
    EXPECT_EQ(read(RHR), uint32_t{'v'});
    EXPECT_EQ(request(), "");
    EXPECT_EQ(read(CSR) & 0x100, 0U);
    wait(1);
    EXPECT_EQ(read(CSR) & 0x100, 0x100U);
    EXPECT_TRUE(chip.usart(1).receive('w'));
    EXPECT_FALSE(chip.usart(0).receive('w'));
}

TEST_F(UsartTest, LoopbackCanOverrun) {
    write(MR, k8N1 | 2 << 14);
    write(THR, 1);
    write(THR, 2);
    wait(20 * kBit);
    EXPECT_EQ(read(CSR) & 0x21, 0x21U);
    EXPECT_EQ(read(RHR), 2U);
    write(CR, 1 << 8);
    EXPECT_EQ(read(CSR) & 0x21, 0U);
    EXPECT_EQ(heard.console, "");
}

TEST_F(UsartTest, SaysWhatKeepsTextFromTheWire) {
    write(kPioA, 1 << 18);
    write(THR, 'a');
    EXPECT_EQ(warnings("give PA18 to peripheral A"), 1U);
    write(BRGR, 0);
    write(THR, 'b');
    EXPECT_EQ(warnings("BRGR"), 1U);
    write(CR, 1 << 7);
    write(THR, 'c');
    EXPECT_EQ(warnings("TXEN"), 1U);
    EXPECT_EQ(heard.console, "a");
}

} // namespace
} // namespace tonebench::ap7000
