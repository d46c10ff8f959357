#include "own_cache.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"
#include "sim/rtl/compiler.h"
#include "sim/rtl/expansion.h"
#include "sim/rtl/port_list.h"
#include "sim/rtl/user_peripheral.h"
#include "tests/support/puppet_processor.h"

#include <gmock/gmock.h>

#include <future>
#include <random>

namespace tonebench::rtl {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::HasSubstr;
using testing::ThrowsMessage;

auto refusal(const std::string& part) {
    return ThrowsMessage<InputError>(HasSubstr(part));
}

/// gadget.v on a machine with a 20 MHz clock.
class GadgetTest : public testing::Test, Monitor {
protected:
    enum : uint32_t { kScratch = 0, kCountdown = 4, kPins = 8, kHalfPeriod = 12, kRises = 16 };
    static constexpr uint32_t kBase = 0x4000;
    static constexpr Time kCycle = PuppetProcessor::kCycle;
    using Changes = std::vector<std::pair<Cycles, int>>;

    GadgetTest() {
        system.setMonitor(*this);
        expansion.attach("gadget.v", gadget, kBase);
    }

    Peripheral& device() { return *system.bus().find(kBase)->peripheral; }
    void wait(Cycles cycles) {
        processor.totals.cycles += cycles;
        system.scheduler().advanceTo(processor.time());
    }
    void consoleWritten(std::string_view text) override { console += text; }
    void signalChanged(Time time, SignalId signal, uint64_t value) override {
        signals[system.signals()[signal].name].emplace_back(time / kCycle, value);
    }

    Blueprint gadget = compileInBuildCache(TESTS_FOLDER "/gadget.v");
    Changes interrupts;
    Changes levels;
    std::map<std::string, Changes> signals;
    std::string console;
    System system{ByteOrder::Little};
    PuppetProcessor processor{system};
    Clock clock{system.scheduler(), "bus", {20'000'000}};
    WaitStates waits;
    Net first{system.savedState(), "P0"};
    Net last{system.savedState(), "P7"};
    Pin outside{last, Drive::PullDown};
    Expansion expansion{system,
                        {&clock,
                         &waits,
                         [this](bool raised) { interrupts.emplace_back(clock.cycles(), raised); },
                         "",
                         {&first, &first, &first, &first, &first, &first, &first, &last}},
                        [this](Time time, StereoLevel level) {
                            levels.emplace_back(time / kCycle, level.left * 32768);
                        }};

private:
    static Blueprint compileInBuildCache(const fs::path& file) {
        useBuildCache();
        return compile(file);
    }
};

TEST_F(GadgetTest, ATransferTakesTheNextEdge) {
    wait(100);
    device().write(kScratch, 1);
    wait(1);
    device().write(kCountdown, 50'000);
    wait(11);
    EXPECT_EQ(device().read(kCountdown), 49'990U);
    wait(100'000);
    EXPECT_EQ(interrupts, (Changes{{50'102, 1}}));
    EXPECT_EQ(console, "rang at 2505100\n") << "once, in nanoseconds";
    EXPECT_EQ(system.scheduler().nextDue(), kNever) << "a design at rest costs nothing";
}

TEST_F(GadgetTest, RunningAheadIsTheSameAsClockingEachCycle) {
    SavedState unused;
    Circuit plain(unused, "plain", gadget());
    plain.settle();
    plain.reset();
    Changes plainInterrupts{{0, 0}};
    Changes plainLevels{{0, 0}};
    const auto note = [this](Changes& changes, int value) {
        if (changes.back().second != value)
            changes.emplace_back(clock.cycles(), value);
    };
    const Port irq = plain.port("irq");
    const Port audio = plain.port("audio_left");
    const Port pins = plain.port("pins_in");

    std::mt19937 random(1);
    for (Cycles quiet = 0; clock.cycles() < 200'000; wait(1), note(plainInterrupts, irq.get()),
                note(plainLevels, static_cast<int16_t>(audio.get()))) {
        if (quiet-- != 0) {
            plain.clock();
            continue;
        }
        quiet = random() % (random() % 8 == 0 ? 3000 : 20);
        const bool high = random() % 2 == 0;
        outside.set(high ? Drive::PullUp : Drive::PullDown);
        pins.set(high ? 0x80 : 0);
        const uint32_t offset = std::array{kCountdown, kHalfPeriod, kRises}[random() % 3];
        const uint32_t value = random() % 4 == 0 ? 0 : random() % (random() % 2 == 0 ? 2000 : 9);
        if (const unsigned choice = random() % 3; choice == 0) {
            device().write(offset, value);
            plain.beginTransfer(Direction::Write, offset, value, 0xf);
        } else if (choice == 1) {
            ASSERT_EQ(device().read(offset), plain.beginTransfer(Direction::Read, offset, 0, 0xf));
        }
        plain.endTransfer();
    }
    EXPECT_GT(interrupts.size(), 20U);
    EXPECT_EQ(interrupts, Changes(plainInterrupts.begin() + 1, plainInterrupts.end()));
    EXPECT_EQ(levels, Changes(plainLevels.begin() + 1, plainLevels.end()));
}

TEST_F(GadgetTest, ASnapshotHoldsAllOfIt) {
    device().write(kHalfPeriod, 777);
    wait(5000);
    const Snapshot before = system.savedState().save();
    const auto sequel = [this] {
        levels.clear();
        wait(10'000);
        return std::tuple(levels, device().read(24), system.savedState().save());
    };
    const auto once = sequel();
    system.savedState().restore(before);
    EXPECT_TRUE(sequel() == once);
    EXPECT_EQ(levels.size(), 13U);
}

TEST_F(GadgetTest, ItStandsStillWithItsClock) {
    device().write(kCountdown, 1000);
    wait(501);
    clock.setFrequency({});
    wait(5000);
    clock.setFrequency({10'000'000});
    wait(200);
    EXPECT_EQ(device().read(kCountdown), 400U);
}

TEST_F(GadgetTest, ItsInnerSignalsAreTraced) {
    system.watchSignals();
    wait(10);
    device().write(kCountdown, 2);
    wait(100);
    EXPECT_EQ(signals["gadget.countdown"], (Changes{{11, 2}, {12, 1}, {13, 0}}));
    EXPECT_EQ(signals["gadget.write"], (Changes{{10, 1}, {11, 0}}));
}

TEST_F(GadgetTest, AnErrorInTheVerilogIsAFault) {
    device().write(32, 0);
    wait(1);
    EXPECT_THAT(system.halted().value_or(Halt{}).message, HasSubstr("(gadget.v:"));
    EXPECT_THAT(console, HasSubstr("on purpose"));
}

TEST_F(GadgetTest, ABadAddressIsRefused) {
    EXPECT_THAT(
        [this] { expansion.attach("other.v", gadget, kBase); },
        refusal(
            "as gadget is at 0x00004000 to 0x0000403f; choose a free address, such as 0x00010000"));
    EXPECT_THAT([this] { expansion.attach("other.v", gadget, 0x8004); },
                refusal("multiple of 0x40"));
    expansion.attach("other.v", gadget, kBase + 0x40);
    EXPECT_EQ(system.bus().find(kBase + 0x7f)->peripheral->name(), "gadget_2");
}

TEST(PortListTest, SaysWhatIsWrong) {
    using Kind = Design::Variable::Kind;
    struct Ports : Design {
        void evaluate() override {}
    };
    const auto checking = [](const std::vector<Design::Variable>& variables) {
        return [variables] {
            Ports design;
            design.variables = variables;
            checkPorts(design, "a.v");
        };
    };
    const Design::Variable clk{"clk", Kind::Input};
    EXPECT_NO_THROW(checking({clk, {"a.anything"}})());
    EXPECT_THAT(checking({}), refusal("add 'input clk'"));
    EXPECT_THAT(checking({clk, {"adress", Kind::Input}}), refusal("did you mean 'address'"));
    EXPECT_THAT(checking({clk, {"irq", Kind::Input}}), refusal("wrong direction"));
    EXPECT_THAT(checking({clk, {"read_data", Kind::Output, 16}}),
                refusal("'output [31:0] read_data'"));
    EXPECT_THAT(checking({clk, {"write_data", Kind::Input, 32}}), refusal("add 'input write'"));
}

class CompilerTest : public testing::Test {
protected:
    static uint64_t answerOf(const fs::path& file) {
        SavedState state;
        Circuit circuit(state, "", compile(file)());
        circuit.settle();
        return circuit.port("read_data").get();
    }
    size_t cached() const {
        return std::distance(fs::directory_iterator(folder.path() / "a cache/tonebench/verilog"),
                             {});
    }

    OwnCache folder;
};

TEST_F(CompilerTest, TheCacheGoesByTheContentOfEveryFile) {
    fs::create_directory(folder.path() / "my $ign's");
    folder.write("my $ign's/inner.v",
                 "module inner(output [31:0] x);\n`include \"the value.vh\"\nendmodule\n");
    const auto setValue = [this](int value) {
        folder.write("my $ign's/the value.vh", fmt::format("assign x = {};\n", value));
    };
    const fs::path top =
        folder.write("my $ign's/top one.v", "\xef\xbb\xbfmodule top(input clk, output [31:0] "
                                            "read_data);\r\ninner i(read_data);\r\nendmodule");
    setValue(41);
    std::future<uint64_t> rival = std::async(std::launch::async, answerOf, top);
    EXPECT_EQ(answerOf(top), 41U);
    EXPECT_EQ(rival.get(), 41U);
    EXPECT_EQ(cached(), 2U) << "a list and a library";
    setValue(42);
    EXPECT_EQ(answerOf(top), 42U);

    // With no tools to be found, only the cache can answer.
    const std::string path = std::getenv("PATH");
    setenv("PATH", "", 1);
    setValue(41);
    EXPECT_EQ(answerOf(top), 41U);
    for (const fs::path& entry :
         fs::directory_iterator(folder.path() / "a cache/tonebench/verilog"))
        if (entry.extension() == ".so") // A new file, since the old one is still loaded.
            fs::rename(folder.write("cut", readFile(entry).substr(0, 10'000)), entry);
    EXPECT_THAT([&] { compile(top); }, refusal("apt-get install verilator"));
    setenv("PATH", path.c_str(), 1);
}

TEST_F(CompilerTest, ShowsVerilatorsErrors) {
    const std::string file =
        folder.write("a b.v", "module m(input clk);\nassign x = ;\nendmodule\n");
    EXPECT_THAT([&] { compile(file); }, ThrowsMessage<InputError>(AllOf(
                                            HasSubstr(file + ":2:"), HasSubstr("syntax error"))));
    EXPECT_EQ(cached(), 0U);
    EXPECT_THAT([&] { compile(folder.pathOf("absent.v")); }, refusal("absent.v"));
}

TEST_F(CompilerTest, PackagesAndInterfacesAreStateAndALoopIsAFailure) {
    const std::string file = folder.write("top.sv", R"(
package counts; int edges; endpackage
interface link; logic [3:0] value; endinterface
module counter(link out, input clk); always @(posedge clk) out.value <= out.value + 2; endmodule
module top(input clk, output [31:0] read_data, output irq);
    link inner();
    counter counter(inner, clk);
    always @(posedge clk) counts::edges <= counts::edges + 1;
    assign read_data = 16 * counts::edges + inner.value;
    assign irq = counts::edges == 3 && !irq;
endmodule
)");
    SavedState state;
    Circuit circuit(state, "top", compile(file)());
    circuit.settle();
    circuit.clock();
    const Snapshot afterOne = state.save();
    circuit.clock();
    state.restore(afterOne);
    circuit.clock();
    EXPECT_EQ(circuit.port("read_data").get(), 0x24U);
    circuit.clock();
    EXPECT_THAT(circuit.design().messages.failure, HasSubstr("did not converge"));
}

TEST_F(CompilerTest, RefusesStateThatASnapshotWouldMiss) {
    const std::string file = folder.write(
        "m.sv", "module m(input clk); int q[$]; always @(posedge clk) q.push_back(1); endmodule\n");
    EXPECT_THAT([&] { compile(file); }, refusal("uses a queue"));
}

} // namespace
} // namespace tonebench::rtl
