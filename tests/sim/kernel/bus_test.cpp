#include "sim/kernel/bits.h"
#include "sim/kernel/peripheral.h"

#include <gtest/gtest.h>

namespace tonebench {
namespace {

constexpr uint32_t kData = 0x0;
constexpr uint32_t kStatus = 0x4;
constexpr uint32_t kCommand = 0x8;
constexpr uint32_t kGap = 0xc;
constexpr uint32_t kExtra = 0x10;
constexpr Register kRegisters[] = {
    {"DATA", kData, Register::Access::ReadWrite, 0x11223344},
    {"STATUS", kStatus, Register::Access::ReadOnly},
    {"COMMAND", kCommand, Register::Access::WriteOnly},
    {"EXTRA", kExtra, Register::Access::NotModelled, 0xcafe},
};

/// One word behind every register, so that any access that gets through can be seen.
class Latch final : public Peripheral {
public:
    Latch(System& system, const Clock& clock) : Peripheral(system, "LATCH", kRegisters, &clock) {
        keep(word_);
        reset();
    }
    void reset() override { word_ = resetValue(kData); }

private:
    uint32_t readRegister(uint32_t /*offset*/) override { return word_; }
    void writeRegister(uint32_t /*offset*/, uint32_t value) override { word_ = value; }

    uint32_t word_ = 0;
};

struct Machine {
    explicit Machine(ByteOrder order = ByteOrder::Big) : system(order) {
        system.bus().map(0, flash, slow);
        system.bus().map(0x1000, ram, fast);
        system.bus().map(0xffffff00, 0x100, latch, slow);
    }
    /// One a line, each after its blame.
    std::string warnings() {
        std::string text;
        for (const Warning& warning : system.diagnostics().warnings())
            text += (warning.blame == Blame::Firmware ? "firmware: " : "model: ") +
                    warning.message + "\n";
        return text;
    }

    System system;
    Bus& bus = system.bus();
    WaitStates slow;
    WaitStates fast;
    Memory flash{system.savedState(), "flash", 0x1000, Memory::Kind::Flash};
    Memory ram{system.savedState(), "RAM", 0x100, Memory::Kind::Ram};
    Clock clock{system.scheduler(), "bus", {1'000'000}};
    Latch latch{system, clock};
};

class Buses : public testing::Test, protected Machine {};
using Peripherals = Buses;

TEST(Bits, FieldsReachBothEndsOfAWord) {
    EXPECT_EQ(bitField(0x87654321, 0, 32), 0x87654321U);
    EXPECT_EQ(bitField(0x87654321, 28, 4), 8U);
    EXPECT_EQ(bitField(0x87654321, 0, 0), 0U);
    EXPECT_EQ(signExtend(0x180, 8), -128);
    EXPECT_EQ(signExtend(0xf7f, 8), 127);
    EXPECT_EQ(signExtend(0xfffffffe, 32), -2);
}

TEST(ByteOrders, LoadAndStoreFromEitherEnd) {
    std::array<uint8_t, 4> bytes{1, 2, 3, 4};
    EXPECT_EQ(loadValue(bytes.data(), 4, ByteOrder::Big), 0x01020304U);
    EXPECT_EQ(loadValue(bytes.data(), 2, ByteOrder::Little), 0x0201U);
    storeValue(bytes.data(), 2, ByteOrder::Little, 0xff0506);
    storeValue(&bytes[2], 2, ByteOrder::Big, 0xff0708);
    EXPECT_EQ(bytes, (std::array<uint8_t, 4>{6, 5, 7, 8}));
}

TEST(WaitStateCosts, AreOneSetupAndABeatForEachWidthOfThePath) {
    const WaitStates flash{.setup = 3, .perRead = 5, .perWrite = 7, .beatBytes = 2};
    EXPECT_EQ(flash.cost(1, Direction::Read), 8U);
    EXPECT_EQ(flash.cost(2, Direction::Read), 8U);
    EXPECT_EQ(flash.cost(3, Direction::Read), 13U);
    EXPECT_EQ(flash.cost(32, Direction::Read), 83U);
    EXPECT_EQ(flash.cost(4, Direction::Write), 17U);
}

TEST_F(Buses, FindRegionsUpToTheirLastByte) {
    EXPECT_EQ(bus.find(0xfff)->memory, &flash);
    EXPECT_EQ(bus.find(0x1000)->memory, &ram);
    EXPECT_EQ(bus.find(0x10ff)->memory, &ram);
    EXPECT_EQ(bus.find(0x1100), nullptr);
    EXPECT_EQ(bus.find(0xffffffff)->peripheral, &latch);
    EXPECT_EQ(bus.find(0xfffffeff), nullptr);
}

TEST_F(Buses, FindRegionsThatAreMappedAfterALookUp) {
    ASSERT_EQ(bus.find(0x1000)->base, 0x1000U);
    for (uint32_t base = 0x1100; base < 0x3000; base += 0x100) {
        ASSERT_EQ(bus.find(base), nullptr);
        bus.map(base, ram, fast);
        EXPECT_EQ(bus.find(base)->base, base);
        EXPECT_EQ(bus.find(0x1000)->base, 0x1000U);
    }
}

TEST_F(Buses, RefuseOverlaps) {
    EXPECT_THROW(bus.map(0x10ff, 4, latch, fast), std::logic_error);
    EXPECT_THROW(bus.map(0xfffffe00, 0x101, latch, fast), std::logic_error);
}

TEST_F(Buses, FollowAChangeOfWaitStates) {
    const Region* region = bus.find(0);
    slow.perRead = 9;
    EXPECT_EQ(region->waitStates->cost(4, Direction::Read), 9U);
}

TEST_F(Buses, GiveBytesOnlyWithinOneMemory) {
    EXPECT_EQ(bus.memoryAt(0x10fc, 4).data(), &ram.bytes()[0xfc]);
    EXPECT_TRUE(bus.memoryAt(0xffe, 4).empty());
    EXPECT_TRUE(bus.memoryAt(0x1004, 0xfffffffe).empty());
    EXPECT_TRUE(bus.memoryAt(0x2000, 1).empty());
    EXPECT_TRUE(bus.memoryAt(0xffffff00, 4).empty());
}

TEST_F(Buses, StartWithErasedFlashAndZeroedRam) {
    EXPECT_EQ(std::count(flash.bytes().begin(), flash.bytes().end(), 0xff), 0x1000);
    EXPECT_EQ(std::count(ram.bytes().begin(), ram.bytes().end(), 0), 0x100);
    EXPECT_FALSE(flash.writable());
    EXPECT_TRUE(ram.writable());
}

TEST_F(Peripherals, ReadAWriteOnlyRegisterAsZeroWithoutComplaint) {
    latch.write(kCommand, 5);
    EXPECT_EQ(latch.read(kCommand), 0U);
    EXPECT_EQ(latch.read(kStatus), 5U);
    EXPECT_EQ(warnings(), "");
}

TEST_F(Peripherals, BlameTheFirmwareOnceForWritingAReadOnlyRegister) {
    latch.write(kStatus, 1);
    latch.write(kStatus, 2);
    EXPECT_EQ(latch.read(kData), 0x11223344U);
    EXPECT_EQ(warnings(),
              "firmware: LATCH.STATUS (0xffffff04) is read-only, so the write does nothing\n");
}

TEST_F(Peripherals, BlameTheModelForWhatItLacks) {
    for (const uint32_t offset : {kExtra, kGap, 0xfcU}) {
        latch.write(offset, 1);
        EXPECT_EQ(latch.read(offset), offset == kExtra ? 0xcafeU : 0U);
    }
    EXPECT_EQ(latch.read(kData), 0x11223344U);
    EXPECT_EQ(system.diagnostics().warnings().size(), 3U);
    for (const char* start : {"model: LATCH.EXTRA (0xffffff10)", "model: LATCH+0xc (0xffffff0c)",
                              "model: LATCH+0xfc (0xfffffffc)"})
        EXPECT_NE(warnings().find(start), std::string::npos) << warnings();
}

TEST_F(Peripherals, DoNotAnswerWithoutTheirClock) {
    clock.setFrequency({});
    latch.write(kData, 1);
    EXPECT_EQ(latch.read(kData), 0U);
    EXPECT_TRUE(
        warnings().starts_with("firmware: LATCH.DATA (0xffffff00) is used while its clock"));
    clock.setFrequency({1});
    EXPECT_EQ(latch.read(kData), 0x11223344U);
}

TEST_F(Peripherals, NarrowReadsFollowTheByteOrder) {
    EXPECT_EQ(latch.read(0, 1), 0x11U);
    EXPECT_EQ(latch.read(3, 1), 0x44U);
    EXPECT_EQ(latch.read(2, 2), 0x3344U);
    Machine little(ByteOrder::Little);
    EXPECT_EQ(little.latch.read(0, 1), 0x44U);
    EXPECT_EQ(little.latch.read(3, 1), 0x11U);
    EXPECT_EQ(little.latch.read(2, 2), 0x1122U);
    EXPECT_EQ(warnings(), "");
}

TEST_F(Peripherals, NarrowWritesFillEveryLaneAndWarn) {
    latch.write(kData + 1, 0x1234ab, 1);
    EXPECT_EQ(latch.read(kData), 0xababababU);
    latch.write(kData + 2, 0x12beef, 2);
    EXPECT_EQ(latch.read(kData), 0xbeefbeefU);
    EXPECT_TRUE(warnings().starts_with("firmware: LATCH.DATA (0xffffff01) takes whole words"));
}

TEST_F(Peripherals, AreSavedWithMemory) {
    ram.bytes()[7] = 42;
    const Snapshot snapshot = system.savedState().save();
    ram.bytes()[7] = 0;
    latch.write(kData, 1);
    system.savedState().restore(snapshot);
    EXPECT_EQ(ram.bytes()[7], 42);
    EXPECT_EQ(latch.read(kData), 0x11223344U);
}

} // namespace
} // namespace tonebench
