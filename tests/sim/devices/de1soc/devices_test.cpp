#include "sim/devices/de1soc/peripherals.h"
#include "sim/devices/de1soc/scan_codes.h"
#include "tests/support/bus_access.h"
#include "tests/support/puppet_processor.h"

#include <gtest/gtest.h>

#include <cmath>
#include <numbers>

namespace tonebench::de1soc {
namespace {

// Addresses, bits and codes in these tests are from Intel's manual, not from the model.
constexpr uint32_t kKeys = 0xff200050;
constexpr uint32_t kJp1 = 0xff200060;
constexpr uint32_t kPs2 = 0xff200100;
constexpr uint32_t kUart = 0xff201000;
constexpr uint32_t kInterval = 0xff202000;
constexpr uint32_t kPixelControl = 0xff203020;
constexpr uint32_t kAudio = 0xff203040;
constexpr uint32_t kCpuInterface = 0xfffec100;
constexpr uint32_t kGlobalTimer = 0xfffec200;
constexpr uint32_t kPrivateTimer = 0xfffec600;
constexpr uint32_t kDistributor = 0xfffed000;
constexpr Time kSample = kSecond / 48'000 + 1;

using Bytes = std::vector<uint8_t>;

/// The computer without its core: the test plays the firmware.
class Computer : public testing::Test, public Monitor {
protected:
    Computer() {
        system.setMonitor(*this);
        computer.reset();
    }

    uint32_t read(uint32_t address, unsigned size = 4) { return readBus(system, address, size); }
    void write(uint32_t address, uint32_t value, unsigned size = 4) {
        writeBus(system, address, value, size);
    }
    void wait(Time duration) { system.scheduler().advanceTo(system.now() + duration); }
    bool warned(std::string_view part) { return countWarnings(system, part) != 0; }

    void enable(unsigned id, uint8_t priority = 0) {
        write(kDistributor + 0x100 + id / 32 * 4, 1U << id % 32);
        write(kDistributor + 0x400 + id, priority, 1);
        write(kDistributor + 0x800 + id, 1, 1);
        write(kCpuInterface + 4, 0xffff);
        write(kCpuInterface, 1);
        write(kDistributor, 1);
    }
    void pend(unsigned id) { write(kDistributor + 0x200 + id / 32 * 4, 1U << id % 32); }
    uint32_t acknowledge() { return read(kCpuInterface + 0xc); }
    void end(unsigned id) { write(kCpuInterface + 0x10, id); }
    /// The interrupt comes at that time from now, to the nanosecond.
    void expectInterrupt(unsigned id, Time delay) {
        wait(delay - kNanosecond);
        EXPECT_FALSE(request.irq) << id;
        wait(kNanosecond);
        EXPECT_EQ(acknowledge(), id);
    }

    void key(std::string_view name, bool pressed) {
        const auto keys = ps2Keys();
        const auto found = std::find_if(keys.begin(), keys.end(),
                                        [name](const Ps2Key& each) { return each.name == name; });
        computer.keyboard().setKey(found - keys.begin(), pressed);
    }
    Bytes receivedIn(Time duration) {
        wait(duration);
        Bytes bytes;
        for (uint32_t data = read(kPs2); (data & 0x8000) != 0; data = read(kPs2))
            bytes.push_back(data);
        return bytes;
    }
    Bytes answerTo(uint8_t command) {
        write(kPs2, command);
        return receivedIn(10 * kMillisecond);
    }
    void writePair(uint32_t left, uint32_t right) {
        write(kAudio + 8, left);
        write(kAudio + 12, right);
    }
    uint32_t pixel(size_t x, size_t y) { return computer.video().frame().at(y * 640 + x); }

    void sampleTaken(Time /*time*/, bool fresh) override { ++(fresh ? met : missed); }
    void sampleDropped(Time /*time*/) override { ++dropped; }
    void fifoFoundFull(Time /*time*/, uint32_t times) override { foundFull += times; }
    void fifoLevelChanged(Time /*time*/, uint32_t now, uint32_t /*capacity*/) override {
        level = now;
    }
    void outputChanged(Time /*time*/, StereoLevel now) override { output = now; }
    void consoleWritten(std::string_view text) override { console += text; }

    System system{ByteOrder::Little};
    PuppetProcessor cpu{system};
    WaitStates none;
    Gic::Request request;
    Peripherals computer{system,
                         {none, none, none, none, none, none},
                         {},
                         [this](Gic::Request wanted) { request = wanted; }};
    unsigned met = 0;
    unsigned missed = 0;
    unsigned dropped = 0;
    unsigned foundFull = 0;
    unsigned level = 0;
    StereoLevel output;
    std::string console;
};

TEST_F(Computer, GicNeedsATargetAndKeepsTheNeighboursOfAByte) {
    enable(73);
    write(kDistributor + 0x800 + 72, 2, 1);
    EXPECT_EQ(read(kDistributor + 0x848), 0x0102U);
    write(kDistributor + 0x108, 1U << 8);
    pend(72);
    EXPECT_FALSE(request.irq);
    EXPECT_EQ(acknowledge(), 1023U);
    pend(73);
    EXPECT_TRUE(request.irq);
}

TEST_F(Computer, GicNestsByPriorityAndBreaksTiesById) {
    enable(80, 0x80);
    enable(79, 0x80);
    enable(200, 0x40);
    pend(80);
    pend(79);
    EXPECT_EQ(acknowledge(), 79U);
    EXPECT_FALSE(request.irq);
    pend(200);
    EXPECT_EQ(acknowledge(), 200U);
    EXPECT_EQ(read(kCpuInterface + 0x14), 0x40U);
    end(200);
    EXPECT_FALSE(request.irq);
    end(79);
    EXPECT_TRUE(request.irq);
    write(kCpuInterface + 4, 0x80);
    EXPECT_FALSE(request.irq);
    end(79);
    EXPECT_TRUE(warned("not active"));
}

TEST_F(Computer, GicSendsSoftwareInterruptsAndFiq) {
    enable(3);
    write(kCpuInterface, 9);
    write(kDistributor + 0xf00, 2U << 24 | 3);
    EXPECT_TRUE(request.fiq && !request.irq);
    EXPECT_EQ(acknowledge(), 3U);
}

TEST_F(Computer, HpsTimersRunAt100And25MegahertzAndClearOnARead) {
    unsigned id = 199;
    for (const auto& [base, tick] : {std::pair(0xffc08000U, 10), std::pair(0xffc09000U, 10),
                                     std::pair(0xffd00000U, 40), std::pair(0xffd01000U, 40)}) {
        wait(kMicrosecond - system.now() % kMicrosecond);
        enable(id);
        write(base, 2000);
        write(base + 8, 3);
        wait(kNanosecond * 500 * tick);
        EXPECT_EQ(read(base + 4), 1500U);
        expectInterrupt(id, kNanosecond * 1500 * tick);
        end(id);
        EXPECT_EQ(acknowledge(), id) << "a level that stands asks again";
        EXPECT_EQ(read(base + 0x10), 1U);
        read(base + 0xc);
        EXPECT_EQ(read(base + 0x10), 0U);
        end(id);
        expectInterrupt(id, kNanosecond * 2001 * tick);
        write(base + 8, 0);
        end(id++);
    }
}

TEST_F(Computer, PrivateTimerPrescalesAndKeepsItsPhaseWhileItsFlagIsUp) {
    enable(29);
    write(kPrivateTimer, 99);
    write(kPrivateTimer + 8, 1 << 8 | 7);
    expectInterrupt(29, 990 * kNanosecond);
    wait(7300 * kNanosecond);
    EXPECT_EQ(read(kPrivateTimer + 4), 70U);
    write(kPrivateTimer + 12, 1);
    end(29);
    expectInterrupt(29, 700 * kNanosecond);
}

TEST_F(Computer, PrivateTimerStopsAtZeroWithoutAutoReload) {
    write(kPrivateTimer, 200);
    write(kPrivateTimer + 8, 1);
    wait(5 * kMicrosecond);
    EXPECT_EQ(read(kPrivateTimer + 12), 1U);
    write(kPrivateTimer + 12, 1);
    wait(5 * kMicrosecond);
    EXPECT_EQ(read(kPrivateTimer + 4), 0U);
    EXPECT_EQ(read(kPrivateTimer + 12), 0U);
}

TEST_F(Computer, IntervalTimerStartsAt125MillisecondsAndRunsOnceOrOn) {
    enable(72);
    write(kInterval + 4, 5);
    EXPECT_EQ(read(kInterval), 2U);
    expectInterrupt(72, 125 * kMillisecond - 10 * kNanosecond);
    EXPECT_EQ(read(kInterval), 1U);
    write(kInterval, 0);
    end(72);

    write(kInterval + 8, 0x86a0, 2);
    write(kInterval + 12, 1, 2);
    write(kInterval + 4, 6);
    wait(kMillisecond + 110 * kNanosecond);
    write(kInterval + 0x10, 0);
    EXPECT_EQ(read(kInterval + 0x14) << 16 | read(kInterval + 0x10), 99'990U);
    EXPECT_EQ(read(kInterval), 3U);
    write(kInterval + 4, 8);
    EXPECT_EQ(read(kInterval), 1U);
}

TEST_F(Computer, GlobalTimerCarriesAndStepsItsComparator) {
    enable(27);
    write(kGlobalTimer, 0xffffff9c);
    write(kGlobalTimer + 0x10, 100);
    write(kGlobalTimer + 0x14, 1);
    write(kGlobalTimer + 0x18, 400);
    write(kGlobalTimer + 8, 0xf);
    expectInterrupt(27, kMicrosecond);
    EXPECT_EQ(read(kGlobalTimer + 4), 1U);
    write(kGlobalTimer + 12, 1);
    end(27);
    expectInterrupt(27, 2 * kMicrosecond);
}

TEST_F(Computer, PollingReadsNoClockAndChangesNoState) {
    write(kPrivateTimer, 1000);
    write(kPrivateTimer + 8, 3);
    write(kInterval + 4, 6);
    write(kPixelControl, 1);
    wait(0);
    const Snapshot before = system.savedState().save();
    const uint64_t readings = system.scheduler().timeReadings();
    for (const uint32_t address : {kPs2, kUart, kUart + 4, kKeys, kKeys + 12, kAudio + 4, kInterval,
                                   kPrivateTimer + 12, 0xffc08010, kPixelControl + 12})
        read(address);
    EXPECT_EQ(system.scheduler().timeReadings(), readings);
    EXPECT_TRUE(system.savedState().save() == before);
}

TEST_F(Computer, AKeyIsCapturedAsItIsReleased) {
    std::deque<Pin> buttons;
    for (unsigned n = 0; n < 4; ++n)
        buttons.emplace_back(computer.keys().net(n), Drive::High);
    computer.reset();
    enable(73);
    write(kKeys + 8, 0xf);
    buttons[2].set(Drive::Low);
    EXPECT_EQ(read(kKeys), 4U);
    EXPECT_FALSE(request.irq);
    buttons[2].set(Drive::High);
    EXPECT_EQ(read(kKeys + 12), 4U);
    write(kKeys + 12, 0);
    EXPECT_TRUE(request.irq && warned("write a 1"));
    write(kKeys + 12, 4);
    EXPECT_FALSE(request.irq);
}

TEST_F(Computer, PortsDriveTheirPinsAndDigits) {
    Net& pin = *system.findPin("JP1_D31")->net;
    write(kJp1, 0x80000000);
    EXPECT_FALSE(pin.high());
    write(kJp1 + 4, 0x80000000);
    EXPECT_TRUE(pin.high());
    const Pin input(*system.findPin("JP1_D1")->net, Drive::High);
    EXPECT_EQ(read(kJp1), 0x80000002U);

    write(0xff200020, 0x4f5b063f);
    write(0xff200021, 0x7f, 1);
    write(0xff200030, 0x6d66);
    const std::array expected{0x3fU, 0x7fU, 0x5bU, 0x4fU, 0x66U, 0x6dU};
    for (unsigned digit = 0; digit < expected.size(); ++digit)
        EXPECT_EQ(computer.segments(digit), expected[digit]);
}

TEST_F(Computer, AudioPlaysPairsAt48KilohertzAndZerosWhenEmpty) {
    write(kAudio + 8, 0x40000000);
    wait(kSample);
    EXPECT_EQ(read(kAudio + 4), 0x7f800101U);
    EXPECT_EQ(met, 0U);
    write(kAudio + 12, 0xe0000000);
    EXPECT_EQ(level, 1U);
    wait(kSample);
    EXPECT_EQ(output, (StereoLevel{0.5, -0.25}));
    wait(kSecond - 2 * kSample);
    EXPECT_EQ(output, StereoLevel{});
    EXPECT_EQ(met, 1U);
    EXPECT_EQ(missed, 47'999U);
    EXPECT_EQ(read(kAudio + 4), 0x80808080U);
}

TEST_F(Computer, AudioDropsWhatMeetsAFullFifo) {
    for (int sample = 0; sample < 131; ++sample)
        writePair(1, 1);
    EXPECT_EQ(level, 128U);
    EXPECT_EQ(dropped, 3U);
    write(kAudio, 8);
    write(kAudio, 0);
    EXPECT_EQ(level, 0U);
    for (int sample = 0; sample < 128; ++sample)
        write(kAudio + 8, 1);
    wait(100 * kMillisecond);
    EXPECT_TRUE(warned("AUDIO.RIGHT"));
}

TEST_F(Computer, AudioTellsGivingUpFromWaiting) {
    for (int sample = 0; sample < 128; ++sample)
        writePair(1, 1);
    const auto look = [this](int times, Cycles idleEach, uint64_t instructionsEach = 100) {
        for (int time = 0; time < times; ++time) {
            EXPECT_EQ(read(kAudio + 4) >> 16, 0U);
            cpu.totals.idleCycles += idleEach;
            cpu.totals.instructions += instructionsEach;
        }
        wait(kSample);
        read(kAudio + 4);
        writePair(1, 1);
    };
    look(5, 100);
    look(1, 0, 20);
    EXPECT_EQ(foundFull, 0U);
    look(3, 0);
    EXPECT_EQ(foundFull, 3U);
    look(1, 100);
    EXPECT_EQ(foundFull, 4U) << "as when it idles until its timer's next tick";
}

TEST_F(Computer, AudioCountsWhatADriverGivesUpAsDropped) {
    // A second of a 20 us timer against the codec's 48 kHz, with a driver that checks for room.
    const auto dropsIf = [this](bool movesOnRegardless) {
        computer.reset();
        dropped = 0;
        for (int tick = 0, time = 0; tick < 50'000; ++tick) {
            wait(20 * kMicrosecond);
            cpu.totals.instructions += 100;
            const auto sample = static_cast<int32_t>(0x7fffff * std::sin(time * 0.03));
            const bool room = read(kAudio + 4) >> 24 != 0;
            if (room)
                writePair(sample, sample);
            time += room || movesOnRegardless ? 1 : 0;
        }
        return dropped;
    };
    EXPECT_EQ(dropsIf(false), 0U);
    EXPECT_NEAR(dropsIf(true), 50'000 - 48'000 - 128, 12) << "it takes twelve to convince";
}

TEST(SkipJudge, TheUnevenStepsOfACoarseTableAreNoDrops) {
    // Each semitone of five octaves and some round strides, from a table of 256, by firmware that
    // keeps its sample when the FIFO is full, as it is after 24 samples of a 20 us timer.
    std::vector<double> strides{1.125, 1.25, 1.5, 1.5003, 1.75, 2.5};
    for (int note = 0; note < 60; ++note)
        strides.push_back(65.406 * std::exp2(note / 12.0) * 256 / 48'000);
    for (const double stride : strides) {
        SkipJudge judge;
        uint32_t missing = 0;
        for (int time = 0; time < 12'000; ++time) {
            const double angle = std::floor(time * stride) * 2 * std::numbers::pi / 256;
            missing += judge.missingBefore(static_cast<int32_t>(0x7fffff * std::sin(angle)),
                                           time % 24 == 0 ? 1 : 0);
        }
        EXPECT_EQ(missing, 0U) << stride;
    }
}

TEST_F(Computer, AudioInterruptsAtThreeQuarters) {
    enable(78);
    write(kAudio, 2);
    for (int sample = 0; sample < 32; ++sample)
        writePair(0, 0);
    EXPECT_EQ(read(kAudio), 0x202U);
    writePair(0, 0);
    EXPECT_FALSE(request.irq);
    write(kAudio, 1);
    wait(95 * kSample);
    EXPECT_FALSE(request.irq);
    wait(kSample);
    EXPECT_EQ(read(kAudio), 0x101U);
    read(kAudio + 8);
    read(kAudio + 12);
    EXPECT_FALSE(request.irq);
}

TEST_F(Computer, AScanCodeTakesElevenBitsOnTheWire) {
    std::string bits;
    const Net& data = *system.findPin("PS2_DAT")->net;
    system.findPin("PS2_CLK")->net->onChange([&](bool high) {
        if (!high)
            bits += data.high() ? '1' : '0';
    });
    enable(79);
    write(kPs2 + 4, 1, 1);
    key("A", true);
    expectInterrupt(79, 11 * 80 * kMicrosecond);
    EXPECT_EQ(bits, "00011100001");
    EXPECT_EQ(read(kPs2), 0x1801cU);
    EXPECT_EQ(read(kPs2) >> 15, 0U);
}

TEST_F(Computer, KeysMakeAndBreakInSet2) {
    for (const char* name : {"SEMICOLON", "UP", "PRINTSCREEN", "PAUSE"}) {
        key(name, true);
        key(name, false);
    }
    EXPECT_EQ(
        receivedIn(50 * kMillisecond),
        (Bytes{0x4c, 0xf0, 0x4c, 0xe0, 0x75, 0xe0, 0xf0, 0x75, 0xe0, 0x12, 0xe0, 0x7c, 0xe0,
               0xf0, 0x7c, 0xe0, 0xf0, 0x12, 0xe1, 0x14, 0x77, 0xe1, 0xf0, 0x14, 0xf0, 0x77}));
    std::set<uint16_t> codes;
    for (const Ps2Key& each : ps2Keys())
        codes.insert(each.code);
    EXPECT_EQ(codes.size(), 104U);
}

TEST_F(Computer, TheLastKeyRepeatsAfterHalfASecondAtElevenHertz) {
    key("A", true);
    key("S", true);
    EXPECT_EQ(receivedIn(499 * kMillisecond), (Bytes{0x1c, 0x1b}));
    EXPECT_EQ(receivedIn(kSecond), Bytes(11, 0x1b));
    key("S", false);
    EXPECT_EQ(receivedIn(kSecond), (Bytes{0xf0, 0x1b}));

    EXPECT_EQ(answerTo(0xf3), Bytes{0xfa});
    EXPECT_EQ(answerTo(0x00), Bytes{0xfa});
    key("D", true);
    EXPECT_EQ(receivedIn(1249 * kMillisecond), Bytes(31, 0x23));
}

TEST_F(Computer, TheKeyboardObeysCommands) {
    EXPECT_EQ(answerTo(0xf2), (Bytes{0xfa, 0xab, 0x83}));
    EXPECT_EQ(answerTo(0xfe), Bytes{0x83});
    EXPECT_EQ(answerTo(0xee), Bytes{0xee});
    EXPECT_EQ(answerTo(0x12), Bytes{0xfe});
    write(kPs2, 0xed);
    EXPECT_EQ(answerTo(0x04), (Bytes{0xfa, 0xfa}));
    EXPECT_EQ(computer.keyboard().lights(), 4U);
    answerTo(0xf0);
    EXPECT_EQ(answerTo(0x00), (Bytes{0xfa, 0x02}));
    answerTo(0xf5);
    key("A", true);
    EXPECT_EQ(answerTo(0xff), Bytes{0xfa});
    EXPECT_EQ(receivedIn(750 * kMillisecond), Bytes{0xaa});
    key("S", true);
    wait(300 * kMicrosecond);
    EXPECT_EQ(answerTo(0xee), (Bytes{0x1b, 0xee})) << "a byte that was cut short comes again";
}

TEST_F(Computer, ThePs2FifoHolds256Bytes) {
    answerTo(0xee);
    key("A", true);
    wait(30 * kSecond);
    EXPECT_EQ(read(kPs2) >> 16, 256U);
    EXPECT_TRUE(warned("scan codes are lost"));
}

TEST_F(Computer, TheJtagUartPrintsAndHolds64Characters) {
    write(kUart, 'h');
    write(kUart, 'i', 1);
    EXPECT_EQ(console, "hi");
    EXPECT_EQ(read(kUart + 4) >> 16, 64U);
    enable(80);
    write(kUart + 4, 1);
    for (uint8_t letter = 0; letter < 64; ++letter)
        EXPECT_TRUE(computer.terminal().receive('0' + letter));
    EXPECT_FALSE(computer.terminal().receive('x'));
    EXPECT_TRUE(request.irq);
    EXPECT_EQ(read(kUart), 63U << 16 | 0x8000 | '0');
}

TEST_F(Computer, PixelsAreDoubledAndCharactersLieOverThem) {
    write(0xc803be7e, 0xf800, 2);
    write(0xc8000400, 0x07e0, 2);
    write(0xc8000002, 0x001f, 2);
    EXPECT_EQ(pixel(638, 479), 0xff0000U);
    EXPECT_EQ(pixel(1, 3), 0x00ff00U);
    EXPECT_EQ(pixel(2, 0), 0x0000ffU);
    write(0xc9001dcf, '_', 1);
    EXPECT_EQ(pixel(632, 479), 0xffffffU);
    EXPECT_EQ(pixel(638, 478), 0xff0000U);
    write(0xc8040000, 1, 2);
    EXPECT_TRUE(warned("check the coordinates"));
}

TEST_F(Computer, BuffersSwapAtTheNextOfSixtyFramesASecond) {
    EXPECT_EQ(read(kPixelControl + 8), 240U << 16 | 320);
    EXPECT_EQ(read(kPixelControl + 12) >> 16, 0x0809U);
    write(0xc0000000, 0xffff, 2);
    write(kPixelControl + 4, 0xc0000000);
    wait(20 * kMillisecond);
    write(kPixelControl, 1);
    wait(13 * kMillisecond);
    EXPECT_EQ(read(kPixelControl + 12) & 1, 1U);
    EXPECT_EQ(pixel(0, 0), 0U);
    wait(kMillisecond);
    EXPECT_EQ(read(kPixelControl + 12) & 1, 0U);
    EXPECT_EQ(read(kPixelControl + 4), 0xc8000000U);
    EXPECT_EQ(pixel(0, 0), 0xffffffU);

    write(kPixelControl + 4, 0xfffffff0);
    write(kPixelControl, 1);
    wait(20 * kMillisecond);
    EXPECT_EQ(pixel(0, 0), 0U);
    EXPECT_TRUE(warned("cannot show"));
}

TEST_F(Computer, StartingTheSecondCoreStopsTheRun) {
    write(0xffd0501c, 0);
    EXPECT_FALSE(system.halted());
    write(0xffd05010, 0);
    EXPECT_EQ(system.halted().value_or(Halt{}).blame, Blame::NotModelled);
}

} // namespace
} // namespace tonebench::de1soc
