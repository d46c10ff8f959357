// Each twin and its model get the same seeded stimulus, and are compared after every cycle.

#include "own_cache.h"
#include "sim/devices/ap7000/peripherals.h"
#include "sim/formats/input_file.h"
#include "sim/rtl/ap7000/twins.h"
#include "sim/rtl/compiler.h"
#include "sim/rtl/psoc4/twins.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <random>

namespace tonebench {
namespace {

constexpr Time kCycle = 50 * kNanosecond;
constexpr uint32_t kPioA = 0xffe02800, kPioD = 0xffe03400, kPioB = 0xffe02c00, kPm = 0xfff00000,
                   kIntc = 0xfff00400, kTc0 = 0xfff00c00, kAbdac = 0xfff02000;

class Dice {
public:
    explicit Dice(unsigned seed) : engine_(seed) {}
    uint32_t word() { return engine_(); }
    uint32_t below(uint32_t limit) { return engine_() % limit; }
    bool oneIn(uint32_t count) { return below(count) == 0; }
    uint32_t pick(std::initializer_list<uint32_t> list) { return list.begin()[below(list.size())]; }

private:
    std::mt19937 engine_;
};

/// An AP7000 without its core, which writes down all that can be seen of it.
class Chip : Monitor {
public:
    Chip(const std::vector<std::string>& twins, const rtl::Blueprint& verilog)
        : chip_(
              system_, {{20'000'000}, {12'000'000}, {32'768}}, flash_, sdram_, [] {},
              ap7000::factoryWithTwins(system_, twins, [&](std::string_view) { return verilog; })) {
        system_.setMonitor(*this);
        for (const char port : {'A', 'D'}) {
            for (unsigned pin = 0; pin < ap7000::kPinCounts.at(port - 'A'); ++pin) {
                Net& net = chip_.port(port).net(pin);
                outside_.emplace_back(net);
                net.onChange([this, &net](bool high) { note(net.name(), high); });
            }
        }
        for (unsigned group = 30; group < 64; group += 3)
            for (unsigned line = 0; line < 4; ++line)
                lines_.push_back(
                    chip_.intc().addLine(fmt::format("{}.{}", group, line), group, line));
        chip_.intc().onRequest([this] {
            const ap7000::Intc::Request* request = chip_.intc().request();
            note(request != nullptr
                     ? fmt::format("request {} level {} to", request->source, request->level)
                     : "no request",
                 request != nullptr ? request->autovector : 0);
        });
    }

    void read(uint32_t address) {
        const Region& region = *system_.bus().find(address);
        note(fmt::format("read {:#x}", address), region.peripheral->read(address - region.base));
    }
    void write(uint32_t address, uint32_t value) {
        const Region& region = *system_.bus().find(address);
        region.peripheral->write(address - region.base, value);
    }
    /// Port A's 32 pins come first, then port D's 18.
    void drive(unsigned pin, Drive how) { outside_.at(pin).set(how); }
    void driveAsPeripheral(unsigned pin, ap7000::Mux mux, bool enabled, bool high) {
        chip_.port('D').drive(pin, mux, enabled, high);
    }
    void setLine(unsigned index, bool raised) { lines_[index % lines_.size()].set(raised); }
    void reset() { chip_.reset(ap7000::ResetCause::External); }
    void wait(Time duration) { system_.runUntil(system_.now() + duration); }

    std::string seen;

private:
    void note(const std::string& what, uint64_t value) {
        seen += fmt::format("{} ps: {} = {:#x}\n", system_.now(), what, value);
    }
    void interruptLineChanged(Time /*time*/, InterruptSource source, bool raised) override {
        note(system_.interruptSources()[source], raised);
    }
    void converterRateChanged(Time /*time*/, Frequency rate) override {
        note("rate", rate.numerator);
    }
    void sampleWritten(Time /*time*/) override { note("written", 1); }
    void sampleTaken(Time /*time*/, bool fresh) override { note("taken", fresh); }
    void outputChanged(Time /*time*/, StereoLevel level) override {
        note(fmt::format("level {} {}", level.left, level.right), 0);
    }

    System system_{ByteOrder::Big};
    Memory flash_{system_.savedState(), "flash", 16, Memory::Kind::Flash};
    Memory sdram_{system_.savedState(), "SDRAM", 16, Memory::Kind::Ram};
    ap7000::Peripherals chip_;
    std::deque<Pin> outside_;
    std::vector<ap7000::InterruptLine> lines_;
};

/// What happens to a chip in one bus cycle. In the first, it sets the chip up.
using Stimulus = void (*)(Chip&, Dice&, bool first);

void stirAbdac(Chip& chip, Dice& dice, bool first) {
    if (first || dice.oneIn(3000)) {
        chip.write(kPm + 0x78, dice.oneIn(8) ? 0 : dice.pick({4, 4, 5, 0x14})); // Generic clock 6.
        chip.write(kPioB + (dice.oneIn(4) ? 0x00 : 0x04), dice.pick({1, 2, 3, 3, 3}) << 20);
    }
    if (first || dice.oneIn(1500))
        chip.write(kAbdac + 0x08, dice.word() | (dice.oneIn(2) ? 1U << 31 : 0));
    if (dice.oneIn(200))
        chip.write(kAbdac, dice.oneIn(3) ? 0x7fff8000 : dice.word());
    if (dice.oneIn(100))
        chip.write(kAbdac + dice.pick({0x10, 0x14, 0x18}), dice.word());
    chip.read(kAbdac + (dice.oneIn(8) ? 4 * dice.below(8) : 0x1c));
}

void stirPio(Chip& chip, Dice& dice, bool /*first*/) {
    const uint32_t port = dice.oneIn(2) ? kPioA : kPioD;
    if (dice.oneIn(2))
        chip.write(port + 4 * dice.below(43), dice.oneIn(2) ? dice.word() : 1U << dice.below(32));
    if (dice.oneIn(4))
        chip.driveAsPeripheral(dice.below(18), dice.oneIn(2) ? ap7000::Mux::A : ap7000::Mux::B,
                               dice.oneIn(2), dice.oneIn(2));
    if (dice.oneIn(300)) // The ports' clocks.
        chip.write(kPm + 0x10, dice.oneIn(3) ? 0 : ~0U);
    const unsigned pin = dice.below(50);
    chip.drive(pin, static_cast<Drive>(dice.below(7)));
    if (dice.oneIn(4)) { // A glitch, of up to a cycle.
        const Time length = 1 + dice.below(kCycle - 1);
        chip.wait(length);
        chip.drive(pin, static_cast<Drive>(dice.below(7)));
        chip.wait(kCycle - length);
    }
    chip.read(port + (dice.oneIn(2) ? dice.pick({0x3c, 0x4c}) : 4 * dice.below(43)));
}

void stirIntc(Chip& chip, Dice& dice, bool /*first*/) {
    chip.setLine(dice.word(), dice.oneIn(12));
    if (dice.oneIn(3))
        chip.write(kIntc + 4 * dice.below(64), dice.word());
    chip.read(kIntc + (dice.oneIn(2) ? 0x200 + 4 * dice.below(4) : 4 * dice.below(128)));
}

void stirTimer(Chip& chip, Dice& dice, bool first) {
    constexpr uint32_t kPins = 0x1ff << 11;
    if (first || dice.oneIn(2000)) {
        chip.write(kPioA + 0x74, kPins);
        chip.write(kPioA + 0x04, kPins);
        chip.write(kTc0 + 0xc4, dice.oneIn(2) ? 0 : dice.word());
    }
    const uint32_t channel = kTc0 + 0x40 * dice.below(3);
    if (dice.oneIn(150)) {
        // Most modes should count: from a fast clock, and with no gate or stop.
        const uint32_t mode = (dice.word() & ~7U) | dice.pick({1, 1, 1, 2, 5, 6, 7, dice.below(8)});
        chip.write(channel + 0x04, dice.oneIn(3) ? mode : mode & ~0xf0U);
    }
    if (dice.oneIn(40))
        chip.write(channel + 0x14 + 4 * dice.below(3),
                   dice.oneIn(20) ? dice.word() : dice.below(9));
    if (dice.oneIn(50))
        chip.write(channel, dice.oneIn(2) ? 5 : dice.word());
    if (dice.oneIn(500))
        chip.write(kTc0 + 0xc0, dice.word());
    if (dice.oneIn(60))
        chip.write(channel + dice.pick({0x24, 0x28}), dice.word());
    if (dice.oneIn(5))
        chip.drive(11 + dice.below(9), dice.oneIn(2) ? Drive::PullUp : Drive::PullDown);
    // The model leaves out periods that nobody looks at, so there are spells without reads.
    if (dice.oneIn(400))
        chip.wait(dice.below(300) * kCycle);
    if (dice.oneIn(2))
        chip.read(channel + (dice.oneIn(2) ? 0x10 : 4 * dice.below(12)));
}

/// Runs the counters through 0xffff, in each of the ways to count.
void stirOverflow(Chip& chip, Dice& dice, bool first) {
    for (uint32_t channel = kTc0; channel < kTc0 + 0xc0; channel += 0x40) {
        if (first) {
            chip.write(channel + 0x04, (dice.word() & 0x0f0f6c00) | (dice.oneIn(4) ? 1 : 0x8001));
            for (const uint32_t compare : {0x14, 0x18, 0x1c})
                chip.write(channel + compare, dice.pick({0, 0xfffe, 0xffff}));
            chip.write(channel, 5);
        }
        chip.read(channel + 0x10);
        chip.read(channel + 0x20);
    }
    if (first)
        chip.wait(4 * 0xfff0 * kCycle);
}

/// The first cycle in which the two differ, or nothing.
std::string compareChips(const std::string& twin, const rtl::Blueprint& verilog, Stimulus stir,
                         unsigned seed, unsigned cycles) {
    Chip model({}, verilog);
    Chip hardware({twin}, verilog);
    Dice forModel(seed);
    Dice forHardware(seed);
    const auto runCycle = [stir](Chip& chip, Dice& dice, bool first) {
        chip.seen.clear();
        const bool resets = dice.oneIn(10'000);
        if (resets)
            chip.reset();
        stir(chip, dice, first || resets);
        chip.wait(kCycle);
    };
    for (unsigned cycle = 0; cycle < cycles; ++cycle) {
        runCycle(model, forModel, cycle == 0);
        runCycle(hardware, forHardware, cycle == 0);
        if (model.seen != hardware.seen)
            return fmt::format("seed {}, cycle {}\nmodel:\n{}twin:\n{}", seed, cycle, model.seen,
                               hardware.seen);
    }
    return {};
}

std::string comparePwm(const rtl::Blueprint& verilog, unsigned seed, unsigned cycles) {
    using psoc4::PwmCircuit;
    using Field = PwmCircuit::Field;
    SavedState state;
    const auto model = psoc4::makePwmModel(state, "model");
    const auto twin = psoc4::pwmTwinMaker(verilog)(state, "twin");
    Dice dice(seed);
    for (unsigned cycle = 0; cycle < cycles; ++cycle) {
        const auto counter = static_cast<PwmCircuit::Counter>(dice.below(2));
        const auto field = static_cast<Field>(dice.below(5));
        const bool resets = cycle == 0 || dice.oneIn(10'000);
        const bool writes = dice.oneIn(20);
        uint32_t value = dice.below(dice.oneIn(4) ? 256 : 6);
        if (field == Field::Control)
            value = dice.below(256) | (dice.oneIn(4) ? 0 : PwmCircuit::kEnable);
        // The model jumps from edge to edge, so some steps are long.
        const Cycles most = dice.oneIn(50) ? dice.below(1000) : 1;
        const uint32_t watched = dice.below(32);
        const auto step = [&](PwmCircuit& pwm) {
            if (resets)
                pwm.reset();
            if (writes)
                pwm.write(counter, field, value);
            const Cycles given = pwm.run(most, watched);
            return std::tuple(given, pwm.outputs(), pwm.read(counter, field));
        };
        if (const auto expected = step(*model), found = step(*twin); expected != found)
            return fmt::format("seed {}, step {}: model {}, twin {}", seed, cycle,
                               testing::PrintToString(expected), testing::PrintToString(found));
    }
    return {};
}

struct TwinCase {
    std::string name;
    Stimulus stir = nullptr; ///< Null for the PWM.
    /// An edit of its Verilog that makes one thing happen a cycle late.
    std::string right;
    std::string late;

    std::string compare(const rtl::Blueprint& verilog, unsigned seed) const {
        constexpr unsigned kCycles = 30'000;
        return stir != nullptr ? compareChips(name, verilog, stir, seed, kCycles)
                               : comparePwm(verilog, seed, kCycles);
    }
};

void PrintTo(const TwinCase& twin, std::ostream* out) {
    *out << twin.name;
}

const TwinCase kTwins[] = {
    {"abdac", stirAbdac, "assign irq = |(status & mask);",
     "reg late; always @(posedge clk) if (tick) late <= status[TX_READY];"
     "assign irq = |(status & {late, 1'b1} & mask);"},
    {"pio", stirPio, "isr <= (read && address == ISR ? 0 : isr) | changed;",
     "begin : planted reg [31:0] late; late <= changed;"
     "isr <= (read && address == ISR ? 0 : isr) | late; end"},
    {"intc", stirIntc, "assign request_group = causes[request_level];",
     "reg [3:0][5:0] late; always @(posedge clk) late <= causes;"
     "assign request_group = late[request_level];"},
    {"timer", stirTimer, "(reached == ra || next == ra)", "count == ra"},
    {"pwm16", nullptr, "if (last) outputs[SELECT]", "if (outputs[TC]) outputs[SELECT]"},
};

class TwinTest : public testing::TestWithParam<TwinCase> {};
using LongTwinTest = TwinTest;

TEST_P(TwinTest, MatchesItsModel) {
    for (unsigned seed = 1; seed <= 3; ++seed)
        ASSERT_EQ(GetParam().compare(rtl::builtTwin(GetParam().name), seed), "");
}

TEST_P(LongTwinTest, MatchesItsModel) {
    for (unsigned seed = 4; seed <= 60; ++seed)
        ASSERT_EQ(GetParam().compare(rtl::builtTwin(GetParam().name), seed), "");
}

TEST_P(TwinTest, FailsWithAPlantedErrorOfOneCycle) {
    const TwinCase& twin = GetParam();
    const OwnCache folder;
    std::filesystem::copy(TESTS_FOLDER "/../../../sim/rtl/twins", folder.path());
    std::string text = readFile(folder.pathOf(twin.name + ".v"));
    ASSERT_NE(text.find(twin.right), std::string::npos);
    text.replace(text.find(twin.right), twin.right.size(), twin.late);
    EXPECT_NE(twin.compare(rtl::compile(folder.write(twin.name + ".v", text)), 1), "");
}

INSTANTIATE_TEST_SUITE_P(, TwinTest, testing::ValuesIn(kTwins), testing::PrintToStringParamName());
INSTANTIATE_TEST_SUITE_P(, LongTwinTest, testing::ValuesIn(kTwins),
                         testing::PrintToStringParamName());

TEST(TimerTwinTest, MatchesItsModelThroughAnOverflow) {
    for (unsigned seed = 1; seed <= 12; ++seed)
        ASSERT_EQ(compareChips("timer", rtl::builtTwin("timer"), stirOverflow, seed, 150), "");
}

/// A share of ones of 1/2 + level/4, by the modulator's own reference of twice full scale.
TEST(AbdacTwinTest, TheBitstreamAveragesToTheSample) {
    for (const int level : {-32768, -12345, 0, 1, 20000, 32767}) {
        System system(ByteOrder::Big);
        rtl::Twin dac(system, "ABDAC", rtl::builtTwin("abdac"));
        const rtl::Port tick = dac.port("tick");
        const rtl::Port bits = dac.port("bitstream");
        dac.write(0, static_cast<uint16_t>(level));
        dac.write(8, 1U << 31);
        constexpr int kTicks = 1 << 17;
        int ones = 0;
        for (int count = -256; count < kTicks; ++count) {
            dac.step(tick);
            ones += count >= 0 && (bits.get() & 1) != 0 ? 1 : 0;
        }
        EXPECT_NEAR(ones, kTicks / 2.0 + level, 8) << level;
    }
}

} // namespace
} // namespace tonebench
