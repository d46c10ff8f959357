#include "sim/devices/psoc4/generator.h"
#include "sim/devices/psoc4/peripherals.h"
#include "tests/support/bus_access.h"

#include <gtest/gtest.h>

#include <random>

namespace tonebench::psoc4 {
namespace {

// Addresses and bits are from the vendor's register map, not from the model.
constexpr uint32_t kSram = 0x20000000;
constexpr uint32_t kPeri = 0x40010000;
constexpr uint32_t kHsiom = 0x40020000;
constexpr uint32_t kGpio = 0x40040000;
constexpr uint32_t kClockSelect = 0x400b0100;
constexpr uint32_t kWdt = 0x400b0200;
constexpr uint32_t kResetCause = 0x400b0300;
constexpr uint32_t kUdb = 0x400f0000;
constexpr uint32_t kCpuss = 0x40100000;
constexpr uint32_t kTcpwm = 0x40200000;
constexpr uint32_t kCounter0 = 0x40200100;
constexpr uint32_t kScb0 = 0x40240000;

constexpr Time kUs = kMicrosecond;

using Edges = std::vector<std::pair<Time, bool>>;

Design twoPwms() {
    Design design;
    design.pwms = {{{"PWM1", 0, 0, 0}, 8, 0, Design::Placement{"PWM2", 1, 1}}};
    design.pins = {{{0, 0}, {"PWM1.pwm"}}};
    design.audio = {{0, 0}};
    return design;
}

/// The chip without its core: the test plays the firmware. Divider 0 gives 1 MHz to all that count.
class Machine : public CoreLink, public Monitor {
public:
    explicit Machine(const Design& design = twoPwms(), int clockError = 0)
        : chip(system, *this, clockError) {
        system.setMonitor(*this);
        chip.fit(kCy8c4247, design);
        chip.reset(ResetCause::External);
        write(kPeri + 0x300, 23 << 8);
        write(kPeri, 0x8000ff40);
        for (const uint32_t user : {1, 7})
            write(kPeri + 0x100 + 4 * user, 0x40);
    }

    uint32_t read(uint32_t address, unsigned size = 4) { return readBus(system, address, size); }
    void write(uint32_t address, uint32_t value, unsigned size = 4) {
        writeBus(system, address, value, size);
    }
    void wait(Time duration) { system.runUntil(system.now() + duration); }

    void makeOutput(PinId pin, uint32_t function) {
        const uint32_t port = 0x100 * pin.port;
        write(kHsiom + port, read(kHsiom + port) | function << 4 * pin.pin);
        write(kGpio + port + 8, read(kGpio + port + 8) | 6U << 3 * pin.pin);
    }
    void watch(PinId pin, Edges& edges) {
        chip.net(pin).onChange(
            [this, &edges](bool high) { edges.emplace_back(system.now(), high); });
    }
    void startCounter(uint32_t control, uint32_t period, uint32_t compare, uint32_t lineActions) {
        write(kCounter0, control);
        write(kCounter0 + 0x14, period);
        write(kCounter0 + 0x0c, compare);
        write(kCounter0 + 0x28, lineActions);
        write(kTcpwm, 1);
        write(kTcpwm + 8, 0x100);
    }
    void startPwms() {
        for (const uint32_t udb : {1, 0}) {
            write(kUdb + udb, 255, 1);
            write(kUdb + 0x40 + udb, 255, 1);
            write(kUdb + 0x70 + udb, 0x80 | 2 << 3 | 1, 1);
        }
        makeOutput({0, 0}, 3);
    }
    void setWidth(uint32_t width) {
        write(kUdb + 0x20, width >> 8, 1);
        write(kUdb + 0x30, width >> 8, 1);
        write(kUdb + 0x21, width & 0xff, 1);
    }
    uint32_t callRom(uint32_t command, uint32_t extra, const std::vector<uint32_t>& rest) {
        write(kSram, extra << 16 | (0xd3 + command) << 8 | 0xb6);
        for (size_t index = 0; index < rest.size(); ++index)
            write(kSram + 4 + 4 * index, rest[index]);
        write(kCpuss + 8, kSram);
        write(kCpuss + 4, 0x80000000 | command);
        return read(kCpuss + 8);
    }
    std::string warnings() {
        std::string all;
        for (const Warning& warning : system.diagnostics().warnings())
            all += warning.message + "\n";
        return all;
    }
    bool warned(std::string_view part) { return warnings().find(part) != std::string::npos; }

    void resetCore() override { ++resets; }
    void setInterruptLine(unsigned number, bool raised) override { lines.at(number) = raised; }
    void setVectorTable(uint32_t address) override { vectors = address; }
    std::optional<unsigned> activeIrq() const override { return handler; }
    void pulseEdge(Time time, StereoLevel level) override {
        heard.emplace_back(time - Generator::kLongestLag, level.left > 0);
        toldLate |= time < system.now();
    }
    void pulseMeanChanged(Time, StereoLevel level) override { mean = level.left; }
    void converterRateChanged(Time, Frequency frequency) override { rate = frequency; }
    void sampleTaken(Time, bool fresh) override { deadlines += fresh ? '+' : '-'; }
    void consoleWritten(std::string_view text) override { console += text; }

    int resets = 0;
    std::array<bool, 32> lines{};
    uint32_t vectors = 0;
    std::optional<unsigned> handler;
    Edges heard;
    bool toldLate = false;
    float mean = 0;
    Frequency rate;
    std::string deadlines;
    std::string console;
    System system{ByteOrder::Little};
    Peripherals chip;
};

Time highTime(const Edges& edges, Time from, Time to) {
    Time total = 0;
    for (size_t index = 0; index < edges.size(); ++index) {
        const Time end = index + 1 < edges.size() ? edges[index + 1].first : to;
        if (edges[index].second)
            total += std::clamp(end, from, to) - std::clamp(edges[index].first, from, to);
    }
    return total;
}

TEST(Psoc4Clocks, TheRomAndTheTrimRegisterSetTheOscillator) {
    Machine machine;
    const Clock& clock = machine.chip.clocks().system();
    EXPECT_EQ(clock.frequency().hertz(), 24e6);
    machine.write(kSram + 0x100, 0x80000000);
    machine.write(kSram + 0x108, 0x35);
    machine.write(kSram + 0x10c, 0x12);
    EXPECT_EQ(machine.callRom(0x17, 0, {kSram + 0x100}), 0xa0000000);
    EXPECT_EQ(clock.frequency().hertz(), 48e6);
    for (const auto& [code, megahertz] : std::map<uint32_t, int>{
             {0x03, 3}, {0x0c, 12}, {0x0e, 13}, {0x1b, 25}, {0x25, 34}, {0x2b, 40}, {0x2e, 41}}) {
        machine.write(0x400bff2c, code);
        EXPECT_EQ(clock.frequency().hertz(), megahertz * 1e6);
    }
    EXPECT_EQ(machine.warnings(), "");
    machine.write(kCpuss + 0x30, 0x11);
    machine.write(0x400bff2c, 0x35);
    EXPECT_TRUE(machine.warned("flash cannot keep up with 48 MHz"));
    machine.write(kCpuss, 1);
    EXPECT_EQ(machine.vectors, kSram);
}

TEST(Psoc4Clocks, AnErrorDetunesTheOscillatorButNotTheCrystal) {
    Machine machine({}, -200);
    Clocks& clocks = machine.chip.clocks();
    EXPECT_EQ(clocks.divider(0).frequency().hertz(), 980e3);
    machine.write(kClockSelect, 2 | 1 << 19);
    EXPECT_EQ(clocks.system().frequency().hertz(), 12e6);
    machine.write(kPeri + 0x400, 1 << 8 | 16 << 3);
    machine.write(kPeri, 0x8000ff80);
    EXPECT_EQ(clocks.divider(10).frequency().hertz(), 24e6 / 2.5);
    machine.chip.setSleep(true);
    EXPECT_FALSE(clocks.divider(10).running());
}

TEST(Psoc4Rom, WritesARowOfFlashAndRefusesBadArguments) {
    Machine machine;
    EXPECT_EQ(machine.callRom(0x04, 0, {7, 0x11223344, 0x55667788}), 0xa0000000);
    EXPECT_EQ(machine.callRom(0x05, 3, {}), 0xa0000000);
    EXPECT_EQ(machine.read(3 * 128 + 4), 0x55667788U);
    EXPECT_EQ(machine.callRom(0x05, 1024, {}) >> 28, 0xfU);
    EXPECT_EQ(machine.callRom(0x04, 200, {255}) >> 28, 0xfU);
    EXPECT_EQ(machine.callRom(0x16, 0, {0}) >> 28, 0xfU);
    machine.write(kCpuss + 8, 0xfffffffe);
    machine.write(kCpuss + 4, 0x80000017);
    EXPECT_TRUE(machine.warned("without its key"));
}

TEST(Psoc4Gpio, APulledUpInputInterruptsOnItsEdge) {
    Machine machine;
    Pin button(machine.chip.net({2, 7}));
    machine.write(kGpio + 0x240, 0x80);
    EXPECT_EQ(machine.read(kGpio + 0x204), 0U);
    machine.write(kGpio + 0x208, 2U << 21);
    machine.write(kGpio + 0x20c, 2U << 14);
    EXPECT_EQ(machine.read(kGpio + 0x204), 0x80U);
    button.set(Drive::Low);
    button.set(Drive::Released);
    EXPECT_EQ(machine.read(kGpio + 0x210), 0x800080U);
    EXPECT_TRUE(machine.lines[2] && machine.lines[6]);
    machine.write(kGpio + 0x210, 0x80);
    EXPECT_FALSE(machine.lines[2] || machine.lines[6]);
}

TEST(Psoc4Tcpwm, InterruptsAtTheEndOfEachPeriod) {
    Machine machine;
    machine.write(kCounter0 + 0x38, 1);
    machine.startCounter(2 << 8, 24, 0xffff, 0x3f);
    machine.wait(99 * kUs);
    EXPECT_EQ(machine.read(kCounter0 + 8), 24U);
    EXPECT_FALSE(machine.lines[17]);
    machine.wait(kUs);
    EXPECT_TRUE(machine.lines[17]);
    machine.wait(kSecond + 50 * kUs);
    machine.write(kCounter0 + 0x30, 1);
    EXPECT_EQ(machine.read(kCounter0 + 8), 12U);
    EXPECT_FALSE(machine.lines[17]);
    machine.write(kCounter0, 1 << 18);
    machine.wait(kMillisecond);
    EXPECT_TRUE(machine.lines[17]);
    EXPECT_EQ(machine.read(kCounter0 + 4), 0U) << "one shot";
}

TEST(Psoc4Tcpwm, MakesPulsesOfEachAlignment) {
    struct Case {
        uint32_t direction, actions, compare;
        Time highIn200;
    };
    // With PERIOD at 99, but 100 where it counts both ways.
    for (const Case& each :
         {Case{0, 0x31, 30, 60}, Case{0, 0x31, 0, 0}, Case{0, 0x31, 100, 200},
          Case{1, 0x1c, 30, 62}, Case{2, 0x12, 30, 140}, Case{2, 0x12, 100, 0}}) {
        Machine machine;
        Edges line;
        Edges complement;
        machine.watch({1, 0}, line);
        machine.watch({1, 1}, complement);
        machine.makeOutput({1, 0}, 8);
        machine.makeOutput({1, 1}, 8);
        machine.startCounter(4 << 24 | each.direction << 16, each.direction == 2 ? 100 : 99,
                             each.compare, each.actions);
        machine.wait(kMillisecond);
        EXPECT_EQ(highTime(line, 600 * kUs, 800 * kUs), each.highIn200 * kUs) << each.actions;
        EXPECT_EQ(highTime(complement, 600 * kUs, 800 * kUs), (200 - each.highIn200) * kUs);
    }
}

TEST(Psoc4Tcpwm, APinThatASnapshotGivesBackFollowsAtOnce) {
    Machine machine;
    Edges line;
    machine.watch({1, 0}, line);
    machine.makeOutput({1, 0}, 8);
    machine.startCounter(4 << 24, 99, 30, 0x31);
    machine.wait(kMillisecond);
    const Snapshot routed = machine.system.savedState().save();
    machine.write(kHsiom + 0x100, 0);
    machine.system.savedState().restore(routed);
    line.clear();
    machine.wait(kMillisecond);
    EXPECT_EQ(line.size(), 20U);
}

TEST(Psoc4Tcpwm, TakesABufferedWidthAtThePeriodsEnd) {
    Machine machine;
    machine.makeOutput({0, 0}, 8);
    machine.startCounter(4 << 24 | 1, 99, 30, 0x31);
    machine.wait(10 * kUs);
    machine.write(kCounter0 + 0x10, 70);
    machine.write(kTcpwm + 8, 1);
    machine.wait(kMillisecond);
    EXPECT_EQ(highTime(machine.heard, 0, 100 * kUs), 30 * kUs);
    EXPECT_EQ(highTime(machine.heard, 100 * kUs, 300 * kUs), 140 * kUs);
}

TEST(Psoc4Pwm, TwoOfEightBitsGiveSixteenOverTheSelectorsPeriod) {
    constexpr Time kWhole = 65536 * kUs;
    for (const uint32_t width : {0x0000, 0x0001, 0x1234, 0x80ff, 0xff00, 0xffff}) {
        Machine machine;
        machine.setWidth(width);
        machine.startPwms();
        machine.wait(kWhole + 2 * kMillisecond);
        EXPECT_EQ(highTime(machine.heard, kMillisecond, kMillisecond + kWhole), width * kUs);
    }
}

TEST(Psoc4Pwm, WatchingThePinChangesNoEdge) {
    Machine watched;
    Machine alone;
    Edges seen;
    std::mt19937 random(4);
    for (int turn = 0; turn < 400; ++turn) {
        const uint32_t width = random() & 0xffff;
        const Time pause = random() % ((turn / 50 % 2 == 0 ? 300 : 9) * kUs);
        if (turn == 100)
            watched.watch({0, 0}, seen);
        for (Machine* machine : {&watched, &alone}) {
            if (turn == 0) {
                machine->write(kPeri + 0x300, 0);
                machine->startPwms();
            }
            machine->setWidth(width);
            machine->wait(pause);
        }
    }
    alone.read(kUdb, 1);
    EXPECT_EQ(watched.heard, alone.heard);
    EXPECT_FALSE(alone.toldLate);
    ASSERT_GT(seen.size(), 1000U);
    EXPECT_TRUE(std::equal(seen.rbegin(), seen.rend(), watched.heard.rbegin()));
}

TEST(Psoc4Pwm, GraphsGetTheMeanOfACarrier) {
    Machine machine;
    machine.write(kPeri + 0x300, 0);
    machine.setWidth(0xc000);
    machine.startPwms();
    machine.wait(kMillisecond);
    EXPECT_NEAR(machine.mean, 0.5, 1e-4);
    machine.write(kUdb + 0x70, 0, 1);
    machine.wait(3 * kMillisecond);
    EXPECT_EQ(machine.mean, -1);
}

TEST(Psoc4Pwm, TheCounterWhoseHandlerWritesItSetsTheDeadlines) {
    Machine machine;
    machine.startPwms();
    machine.startCounter(0, 99, 0xffff, 0x3f);
    machine.handler = 17;
    for (const bool writes : {true, true, false, true}) {
        if (writes)
            machine.setWidth(0x8000);
        machine.wait(100 * kUs);
    }
    EXPECT_EQ(machine.deadlines, "++-+");
    EXPECT_EQ(machine.rate.hertz(), 10e3);
    machine.write(kTcpwm + 8, 0x10000);
    EXPECT_TRUE(machine.rate.stopped());
}

TEST(Psoc4Pwm, SoDoesAFlagThatIsPolledOnceForEachSample) {
    Machine machine;
    machine.startPwms();
    for (int sample = 0; sample < 6; ++sample) {
        while ((machine.read(kUdb + 0x60, 1) & 4) == 0)
            machine.wait(10 * kUs);
        machine.setWidth(0x8000);
    }
    EXPECT_EQ(machine.rate.hertz(), 1e6 / 256);
    EXPECT_EQ(machine.deadlines, "++");
}

TEST(Psoc4Udb, APwmOfSixteenBitsSpansTwoBlocks) {
    Design design = twoPwms();
    design.pwms = {{{"PWM1", 2, 1, 3}, 16, 0}};
    design.interrupts[21] = {"PWM1.interrupt"};
    Machine machine(design);
    machine.write(kUdb + 0x1004, 999, 2);
    machine.write(kUdb + 0x1084, 999, 2);
    machine.write(kUdb + 0x1044, 300, 2);
    machine.write(kUdb + 0x83, 4, 1);
    machine.write(kUdb + 0x93, 0x10, 1);
    machine.write(kUdb + 0x71, 0x80 | 1 << 3 | 4, 1); // Less than 0, and at least 300.
    machine.makeOutput({0, 0}, 3);
    machine.wait(400 * kUs);
    machine.read(kUdb + 0x12, 1);
    EXPECT_EQ(machine.read(kUdb + 0x10a4, 2), 599U);
    EXPECT_FALSE(machine.lines[21]);
    machine.wait(2 * kMillisecond);
    EXPECT_TRUE(machine.lines[21]);
    EXPECT_EQ(highTime(machine.heard, kMillisecond, 2 * kMillisecond), 700 * kUs);
    EXPECT_EQ(machine.read(kUdb + 0x63, 1), 5U);
    EXPECT_FALSE(machine.lines[21]);
    EXPECT_EQ(machine.warnings(), "");
}

TEST(Psoc4Udb, ControlAndStatusRegistersFollowTheirWires) {
    Design design;
    design.controls = {{"Control", 2}};
    design.statuses = {{"Low", 0, {{0, {"Control.0"}}, {1, {"Control.0"}}, {2, {"P2.7", true}}}, 2},
                       {"High", 1, {{0, {"Control.0"}}}, 1}};
    design.inputPins = {{2, 7}};
    design.pins = {{{2, 6}, {"Control.1", true}}};
    Machine machine(design);
    machine.makeOutput({2, 6}, 3);
    EXPECT_TRUE(machine.chip.net({2, 6}).high());
    machine.write(kUdb + 0x72, 1, 1);
    machine.write(kUdb + 0x72, 2, 1);
    EXPECT_FALSE(machine.chip.net({2, 6}).high());
    EXPECT_EQ(machine.read(kUdb + 0x60, 1), 6U);
    EXPECT_EQ(machine.read(kUdb + 0x60, 1), 4U);
    EXPECT_EQ(machine.read(kUdb + 0x61, 1), 1U) << "a neighbour's read clears nothing";
    const Pin pull(machine.chip.net({2, 7}), Drive::PullUp);
    EXPECT_EQ(machine.read(kUdb + 0x60, 1), 0U);
    EXPECT_EQ(machine.warnings(), "");
}

TEST(Psoc4Scb, SendsOnItsPinAndReceivesAtItsBaudRate) {
    Machine machine;
    Edges line;
    machine.makeOutput({1, 5}, 9);
    machine.watch({1, 5}, line);
    machine.write(kScb0 + 0x44, 1);
    machine.write(kScb0 + 0x48, 1);
    machine.write(kScb0 + 0xfc8, 4);
    machine.write(kScb0, 0x82000009);
    machine.write(kScb0 + 0x240, 'a');
    machine.write(kScb0 + 0x240, 'b');
    EXPECT_EQ(machine.read(kScb0 + 0x208), 0x8001U);
    EXPECT_TRUE(machine.chip.serialBlock(0).receive('x'));
    EXPECT_FALSE(machine.chip.serialBlock(0).receive('y'));
    machine.wait(99 * kUs);
    const Edges letter = {{0, false},       {10 * kUs, true},  {20 * kUs, false},
                          {60 * kUs, true}, {80 * kUs, false}, {90 * kUs, true}};
    EXPECT_EQ(line, letter);
    EXPECT_FALSE(machine.lines[9]);
    machine.wait(101 * kUs);
    EXPECT_EQ(machine.console, "ab");
    EXPECT_NE(machine.read(kScb0 + 0xf80) & 0x200, 0U);
    machine.write(kScb0 + 0xfc0, 4);
    EXPECT_TRUE(machine.lines[9]) << "the FIFO is still not empty";
    EXPECT_EQ(machine.read(kScb0 + 0x340), uint32_t{'x'});
    machine.write(kScb0 + 0xfc0, 4);
    EXPECT_FALSE(machine.lines[9]);
}

TEST(Psoc4Watchdog, InterruptsAndResetsAtTheThirdUnheededMatch) {
    Machine machine;
    machine.write(kWdt + 8, 31);
    machine.write(kWdt + 0xc, 7);
    machine.write(kWdt + 0x10, 1);
    machine.wait(kMillisecond);
    EXPECT_TRUE(machine.lines[8]);
    machine.write(kWdt + 0x10, machine.read(kWdt + 0x10));
    EXPECT_FALSE(machine.lines[8]);
    machine.write(kClockSelect, 3 << 14);
    machine.write(kWdt + 0x10, 0);
    machine.wait(2900 * kUs);
    EXPECT_EQ(machine.resets, 1);
    machine.wait(200 * kUs);
    EXPECT_EQ(machine.resets, 2);
    EXPECT_EQ(machine.read(kResetCause), 1U);
}

TEST(Psoc4, SaysWhatItLeavesOut) {
    Machine machine(Design{});
    machine.write(0x402e0010, 0x8000);
    EXPECT_EQ(machine.read(0x402e000c), 1U);
    EXPECT_EQ(machine.warnings(), "");
    machine.write(0x402e1000, 1);
    machine.write(0x40280004, 1);
    machine.makeOutput({2, 6}, 3);
    machine.write(kUdb + 0x20, 1, 1);
    EXPECT_TRUE(machine.warned("Bluetooth radio, which is out of scope"));
    EXPECT_TRUE(machine.warned("CapSense, which is out of scope"));
    EXPECT_TRUE(machine.warned("P2.6 is driven through the digital blocks"));
    EXPECT_TRUE(machine.warned("UDB.D0 (0x400f0020) belongs to no component"));
}

TEST(Psoc4, SurvivesRandomAccessesAndResetsCleanly) {
    Machine machine;
    std::vector<uint32_t> addresses;
    for (const Region& region : machine.system.bus().regions())
        if (region.peripheral != nullptr)
            for (const Register& row : region.peripheral->registers())
                addresses.push_back(region.base + row.offset);
    std::mt19937 random(5);
    for (int turn = 0; turn < 60'000; ++turn) {
        const unsigned size = 1U << random() % 3;
        const uint32_t address =
            addresses[random() % addresses.size()] + random() % 4 / size * size;
        machine.write(address, random() >> random() % 32, size);
        machine.read(address, size);
        machine.wait(random() % (2 * kUs));
    }
    machine.chip.reset(ResetCause::External);
    EXPECT_EQ(machine.chip.clocks().system().frequency().hertz(), 24e6);
    EXPECT_EQ(machine.lines, (std::array<bool, 32>{}));
}

} // namespace
} // namespace tonebench::psoc4
