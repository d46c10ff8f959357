#include "bench.h"
#include "sim/devices/parts/pcal6408.h"
#include "sim/devices/parts/ssd1305.h"

namespace tonebench::stm32 {

namespace {

class Stm32Usart : public Bench {
protected:
    static constexpr Time kCharacter = 10 * 40 * kCycle;

    Stm32Usart() {
        write(kUsart2 + 0x0c, 40);
        write(kUsart2, 0x2d);
    }
};

TEST_F(Stm32Usart, SendsByDmaAtItsBaudRate) {
    write(kSram, 0x00216948);
    write(kUsart2 + 8, 0x80);
    write(kUsart2 + 0x20, 0x40);
    startDma(7, 2, kUsart2 + 0x28, 3, 0x90);
    EXPECT_EQ(await(kUsart2 + 0x1c, 0x40), 5 * kCycle + 3 * kCharacter);
    EXPECT_EQ(console, "Hi!");
    EXPECT_EQ(read(kUsart2 + 0x1c) >> 21, 3U);
    EXPECT_EQ(warnings(), "");
}

TEST_F(Stm32Usart, ReceivesOneCharacterAtATimeAndThenSeesTheLineIdle) {
    EXPECT_TRUE(chip.receiveSerial('x'));
    EXPECT_FALSE(chip.receiveSerial('y'));
    EXPECT_EQ(await(kUsart2 + 0x1c, 0x20), kCharacter);
    EXPECT_TRUE(raised(38));
    EXPECT_EQ(read(kUsart2 + 0x24, 2), 0x78U);
    EXPECT_FALSE(raised(38));
    EXPECT_EQ(await(kUsart2 + 0x1c, 0x10), kCharacter);
}

constexpr uint32_t kI2c = 0x40005400;
constexpr uint32_t kI2cStatus = kI2c + 0x18;

class Stm32I2c : public Bench {
protected:
    static constexpr uint32_t kStart = 1 << 13;
    static constexpr uint32_t kAutoEnd = 1 << 25;

    Stm32I2c() {
        bus.attach(0x21, expander);
        bus.attach(0x3c, display);
        chip.connect(bus);
        giveToFunction(kGpioB, 6, 4);
        giveToFunction(kGpioB, 7, 4);
        write(kI2c + 0x10, 0x0f13); // High for 16 cycles, and low for 20.
        write(kI2c, 1);
    }

    void send(uint8_t address, std::initializer_list<uint8_t> bytes) {
        ASSERT_TRUE(bus.start(address << 1));
        for (const uint8_t byte : bytes)
            ASSERT_TRUE(bus.write(byte));
        bus.stop();
    }

    Net& clock = chip.port('B').net(6);
    Net& data = chip.port('B').net(7);
    Net& interrupt = chip.port('A').net(10);
    Pin pullUp{interrupt, Drive::PullUp};
    I2cBus bus{system.savedState(), "I2C", clock, data};
    Pcal6408 expander{system.savedState(), "expander", interrupt};
    Ssd1305 display{system.savedState(), system.diagnostics(), "display"};
};

TEST_F(Stm32I2c, ReadsARegisterAfterARepeatedStart) {
    expander.setGrounded(0x21);
    write(kI2c + 4, kStart | 1 << 16 | 0x42);
    // Each pulse adds 5 cycles of synchronizers, and 420 ns of filters and edges.
    EXPECT_EQ(await(kI2cStatus, 2), (16 + 9 * (36 + 5 + 2)) * kCycle);
    wait(kMillisecond); // It holds the clock.
    write(kI2c + 0x28, 0, 1);
    EXPECT_EQ(await(kI2cStatus, 0x40), 9 * 43 * kCycle);
    write(kI2c + 4, kAutoEnd | kStart | 1 << 16 | 1 << 10 | 0x42);
    await(kI2cStatus, 0x20);
    EXPECT_EQ(read(kI2cStatus), 0x25U);
    EXPECT_EQ(read(kI2c + 0x24), 0xdeU);
}

TEST_F(Stm32I2c, AnAddressThatNobodyAnswersEndsInNackAndStop) {
    write(kI2c, 0x11);
    write(kI2c + 4, kStart | 1 << 16 | 0x78); // The display is held in reset.
    await(kI2cStatus, 0x20);
    EXPECT_EQ(read(kI2cStatus), 0x31U);
    EXPECT_TRUE(raised(31));
    write(kI2c + 0x1c, 0x30);
    EXPECT_FALSE(raised(31));
}

TEST_F(Stm32I2c, ListeningAsASlaveWarnsButAnOwnAddressDoesNot) {
    write(kI2c + 8, 0x8002);
    EXPECT_EQ(warnings(), "");
    write(kI2c, 9);
    EXPECT_TRUE(warned("as a slave"));
}

TEST_F(Stm32I2c, ALongTransferByDmaGoesOnAfterAReload) {
    display.setReset(false);
    send(0x3c, {0x00, 0xaf, 0x20, 0x00});
    for (unsigned i = 0; i < 300; ++i)
        write(kSram + i, i == 0 ? 0x40 : 0x01, 1);
    startDma(6, 3, kI2c + 0x28, 300, 0x90);
    write(kI2c, 1 << 14 | 1);
    write(kI2c + 4, 1 << 24 | kStart | 255 << 16 | 0x78);
    await(kI2cStatus, 0x80);
    write(kI2c + 4, kAutoEnd | 45 << 16 | 0x78);
    await(kI2cStatus, 0x20);
    // 299 columns are two pages and 35 more.
    EXPECT_TRUE(display.lit(34, 16));
    EXPECT_FALSE(display.lit(35, 16));
}

TEST_F(Stm32I2c, TheDisplayTakesPageCommandsInHorizontalModeAndArgumentsInLaterTransfers) {
    display.setReset(false);
    for (const uint8_t command : {0x20, 0x00, 0xd3, 0x20, 0xa1, 0xc8, 0xaf, 0x11, 0x04, 0xb1})
        send(0x3c, {0x00, command});
    send(0x3c, {0x40, 0x04});
    EXPECT_TRUE(display.lit(131 - 0x14, 31 - 10));
    send(0x3c, {0x80, 0xa7});
    EXPECT_FALSE(display.lit(131 - 0x14, 31 - 10));
    EXPECT_TRUE(display.lit(0, 0));
    display.setReset(true);
    EXPECT_FALSE(display.lit(0, 0));
}

TEST_F(Stm32I2c, TheExpanderLatchesAShortPulseUntilItIsRead) {
    send(0x21, {0x42, 0xff});
    send(0x21, {0x45, 0x00});
    send(0x21, {0x00});
    expander.setGrounded(2);
    expander.setGrounded(0);
    EXPECT_FALSE(interrupt.high());
    bus.start(0x43);
    EXPECT_EQ(bus.read(), 0xfd);
    EXPECT_TRUE(interrupt.high());
    EXPECT_EQ(bus.read(), 0xff);
}

TEST_F(Stm32I2c, FirmwareMayDriveTheWiresItself) {
    Pin scl(clock);
    Pin sda(data);
    const auto exchange = [&](uint32_t nineBits) {
        uint32_t heard = 0;
        for (unsigned place = 9; place-- > 0;) {
            scl.set(Drive::Low);
            sda.set(bitIsSet(nineBits, place) ? Drive::Released : Drive::Low);
            scl.set(Drive::Released);
            heard = heard << 1 | (data.high() ? 1 : 0);
        }
        return heard;
    };
    expander.setGrounded(0x5a);
    sda.set(Drive::Low);
    EXPECT_EQ(exchange(0x43 << 1 | 1), 0x43U << 1);
    EXPECT_EQ(exchange(0x1ff), 0xa5U << 1 | 1);
}

constexpr uint32_t kCan = 0x40006400;
constexpr Time kBit = 8 * kMicrosecond;

struct Node : Machine {
    Node(CanBus& bus, uint32_t mode) {
        chip.can().connect(bus);
        giveToFunction(kGpioA, 11, 9);
        giveToFunction(kGpioA, 12, 9);
        write(kCan, 1);
        write(kCan + 0x1c, mode | 0x001c0001); // Sixteen quanta of 500 ns.
        write(kCan + 0x21c, 1);                // Bank 0 lets everything through.
        write(kCan + 0x200, 0);
        write(kCan, 0);
    }
    void send(uint32_t id, uint32_t word) {
        const uint32_t mailbox = kCan + 0x180 + 16 * (read(kCan + 8) >> 24 & 3);
        write(mailbox + 4, 4);
        write(mailbox + 8, word);
        write(mailbox, id << 21 | 1);
    }
    std::vector<uint32_t> received() {
        std::vector<uint32_t> words;
        for (; (read(kCan + 0x0c) & 3) != 0; write(kCan + 0x0c, 0x20))
            words.push_back(read(kCan + 0x1b8));
        return words;
    }
    uint32_t sendErrors() { return read(kCan + 0x18) >> 16 & 0xff; }
};

class Stm32Can : public testing::Test {
protected:
    using Words = std::vector<uint32_t>;

    void build(size_t count, uint32_t mode = 0) {
        bus.settleOnCallOnly();
        bus.onTransfer([this](const CanBus::Transfer& one) { transfers.push_back(one); });
        while (nodes.size() < count)
            nodes.emplace_back(bus, mode);
        run(kMillisecond);
    }
    void run(Time duration) {
        for (const Time end = now + duration; now < end; bus.settle(now)) {
            now += 100 * kMicrosecond;
            for (Node& node : nodes)
                node.system.runUntil(now);
        }
    }

    System wires{ByteOrder::Little};
    CanBus bus{wires.scheduler(), "CAN"};
    std::deque<Node> nodes;
    std::vector<CanBus::Transfer> transfers;
    Time now = 0;
};

TEST_F(Stm32Can, AFrameTakesItsBitsWithStuffing) {
    build(2);
    nodes[1].write(kCan + 0x14, 2);
    // Identifier 0 without data: 34 dominant bits with the CRC, 6 stuff bits, and 10 to the end.
    nodes[0].write(kCan + 0x180, 1);
    run(kMillisecond);
    ASSERT_EQ(transfers.size(), 1U);
    EXPECT_EQ(transfers[0].start, kMillisecond);
    EXPECT_EQ(transfers[0].end, kMillisecond + 50 * kBit);
    EXPECT_EQ(nodes[0].read(kCan + 8), 0x1c000003U);
    EXPECT_TRUE(nodes[1].raised(20));
}

TEST_F(Stm32Can, TheLowestIdentifierWinsAndTheLoserFollows) {
    build(3);
    nodes[0].send(0x124, 1);
    nodes[1].send(0x123, 2);
    run(5 * kMillisecond);
    EXPECT_EQ(nodes[2].received(), (Words{2, 1}));
    EXPECT_EQ(nodes[0].received(), Words{2});
    ASSERT_EQ(transfers.size(), 2U);
    EXPECT_EQ(transfers[1].start, transfers[0].end + 3 * kBit);
}

TEST_F(Stm32Can, TwoFramesWithOneIdentifierCollideUntilTheSendersArePassive) {
    build(3);
    nodes[0].send(0x123, 1);
    nodes[1].send(0x123, 2);
    run(20 * kMillisecond);
    EXPECT_EQ(nodes[2].received(), (Words{1, 2}));
    EXPECT_EQ(nodes[0].sendErrors(), 127U);
}

TEST_F(Stm32Can, EqualFramesFromEveryNodeGetThroughOnceTheSendersArePassive) {
    build(2);
    nodes[0].send(0x123, 7);
    nodes[1].send(0x123, 7);
    run(30 * kMillisecond);
    EXPECT_EQ(nodes[0].received(), Words{7});
    EXPECT_EQ(nodes[1].received(), Words{7});
    EXPECT_EQ(transfers.size(), 128 / 8 + 2U);
}

TEST_F(Stm32Can, ALoneNodeBecomesPassiveAndTriesUntilItIsToldToAbort) {
    build(1);
    nodes[0].send(1, 1);
    run(50 * kMillisecond);
    EXPECT_EQ(nodes[0].read(kCan + 0x18), 128U << 16 | 0x33);
    EXPECT_GT(transfers.size(), 50U);
    nodes[0].write(kCan + 8, 0x80);
    run(kMillisecond);
    EXPECT_EQ(nodes[0].read(kCan + 8) & 0x04000083, 0x04000001U);
}

TEST_F(Stm32Can, LoopBackNeedsNoAcknowledgeAndAFullFifoLosesItsNewest) {
    for (const uint32_t mode : {1U << 30, 3U << 30}) {
        Node& node = nodes.emplace_back(bus, mode);
        build(1);
        for (uint32_t word = 1; word <= 4; ++word, run(kMillisecond))
            node.send(1, word);
        EXPECT_EQ(node.read(kCan + 0x0c), 0x1bU);
        EXPECT_EQ(node.received(), (Words{1, 2, 4}));
    }
    EXPECT_EQ(transfers.size(), 4U) << "silent loop-back stays off the bus";
}

TEST_F(Stm32Can, FiltersChooseTheFifoAndTheIndex) {
    build(2);
    Node& node = nodes[1];
    node.write(kCan + 0x204, 2); // Bank 1 is a list of four, for FIFO 1.
    node.write(kCan + 0x20c, 1); // Bank 0 is one wide mask.
    node.write(kCan + 0x214, 2);
    node.write(kCan + 0x240, 0x120 << 21);
    node.write(kCan + 0x244, 0x7f0U << 21);
    node.write(kCan + 0x24c, 0x200 << 21);
    node.write(kCan + 0x21c, 3);
    for (const uint32_t id : {0x200, 0x133, 0x123})
        nodes[0].send(id, id);
    run(5 * kMillisecond);
    EXPECT_EQ(transfers.at(0).frame.id, 0x123U);
    EXPECT_EQ(node.received(), Words{0x123});
    EXPECT_EQ(node.read(kCan + 0x1c4), 0x304U);
}

} // namespace

} // namespace tonebench::stm32
