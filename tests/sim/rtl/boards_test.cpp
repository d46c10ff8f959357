// Twins and users' peripherals in whole runs.

#include "boards/registry.h"
#include "own_cache.h"
#include "sim/audio/signal_analysis.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"
#include "sim/kernel/peripheral.h"
#include "sim/kernel/pin.h"
#include "sim/kernel/profile_port.h"
#include "sim/runner/hardware.h"
#include "sim/runner/simulation.h"

#include <gmock/gmock.h>

#include <numeric>

namespace tonebench {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

constexpr const char* kGadget = TESTS_FOLDER "/gadget.v";
constexpr size_t kFramesAMillisecond = Simulation::kFrameRate / 1000;

std::unique_ptr<Simulation> start(const std::string& firmware, const RunOptions& options,
                                  const std::string& board = {}) {
    static const Catalogue catalogue(allBoards());
    useBuildCache();
    return std::make_unique<Simulation>(catalogue.open(firmware, board), options);
}

/// All that a run has played, and what it took.
auto outcomeOf(const Simulation& run) {
    const Status status = run.status();
    return std::tuple(run.recentAudio(Simulation::kFrameRate), status.counters.cycles,
                      status.counters.instructions, status.indicators);
}

double pitchOf(const std::vector<float>& sound) {
    return estimatePitch(sound, Simulation::kFrameRate).value_or(0);
}

RunOptions jukeboxOptions(std::vector<std::string> twins) {
    RunOptions options;
    options.presses = {parsePress("SW7@5ms+40ms")};
    options.rtl = std::move(twins);
    return options;
}

TEST(TwinRunTest, TheJukeboxGivesTheSameSamplesAndItsBitstreamTheSamePitch) {
    constexpr Time kFrom = 120 * kMillisecond;
    constexpr size_t kFrames = 60 * kFramesAMillisecond;
    const auto model = start("jukebox", jukeboxOptions({}));
    const auto twin = start("jukebox", jukeboxOptions({"ABDAC"}));
    twin->runUntil(kFrom);

    // The filter is the time that the pin is high in each frame.
    std::vector<float> filtered(kFrames + 2);
    Time rose = kFrom;
    twin->system().findPin("PB20")->net->onChange([&](bool high) {
        const Time now = twin->system().now();
        if (high)
            rose = now;
        const double from = toSeconds(rose - kFrom) * Simulation::kFrameRate;
        const double to = toSeconds(now - kFrom) * Simulation::kFrameRate;
        const double boundary = std::min(to, std::floor(from) + 1);
        filtered.at(static_cast<size_t>(from)) += boundary - from;
        filtered.at(static_cast<size_t>(from) + 1) += to - boundary;
    });
    for (Simulation* run : {model.get(), twin.get()})
        run->runUntil(kFrom + 60 * kMillisecond);
    EXPECT_TRUE(outcomeOf(*twin) == outcomeOf(*model));

    filtered.resize(kFrames);
    for (float& share : filtered)
        share = 4 * share - 2;
    const std::vector<float> played = toMono(model->recentAudio(kFrames));
    ASSERT_GT(pitchOf(played), 0);
    EXPECT_NEAR(pitchOf(filtered) / pitchOf(played), 1, 0.002);
    EXPECT_NEAR(rmsLevel(filtered) / rmsLevel(played), 1, 0.1);
}

TEST(TwinRunTest, EveryTwinOfEveryBoardLeavesARunAsItWas) {
    for (const auto& [board, firmware] : {std::pair("stk1000", "jukebox"), {"psoc4", "quartet"}}) {
        RunOptions options = board == std::string("stk1000") ? jukeboxOptions({}) : RunOptions();
        const auto model = start(firmware, options);
        options.rtl = model->boardInfo().twins;
        ASSERT_FALSE(options.rtl.empty());
        const auto twins = start(firmware, options);
        twins->runUntil(60 * kMillisecond);
        twins->rewind(55 * kMillisecond);
        for (Simulation* run : {model.get(), twins.get()})
            run->runUntil(140 * kMillisecond);
        EXPECT_GT(rmsLevel(toMono(model->recentAudio(500))), 0.001) << board;
        EXPECT_TRUE(outcomeOf(*twins) == outcomeOf(*model)) << board;
    }
}

TEST(TwinRunTest, AnUnknownTwinIsRefused) {
    EXPECT_THAT([] { start("jukebox", jukeboxOptions({"abdak"})); },
                ThrowsMessage<InputError>(HasSubstr("did you mean 'abdac'")));
    EXPECT_THAT([] { start("polysynth", jukeboxOptions({"pio"})); },
                ThrowsMessage<InputError>(HasSubstr("leave out --rtl")));
}

TEST(VerilogOptionTest, TakesAFileAndAHexadecimalAddress) {
    const VerilogModule module = parseVerilogModule("a@b/my voice.v@0xFFF1_0000");
    EXPECT_EQ(module.file, "a@b/my voice.v");
    EXPECT_EQ(module.address, 0xfff10000);
    for (const char* text :
         {"a.v", "@0x10", "a.v@", "a.v@0x", "a.v@4000", "a.v@0x100000000", "a.v@0x4g"})
        EXPECT_THROW(parseVerilogModule(text), InputError) << text;
}

struct SocketCase {
    std::string board;
    uint32_t address = 0;
    std::vector<uint32_t> taken; ///< Memory, its other views, and devices.
    std::string lastPin;
};

void PrintTo(const SocketCase& socket, std::ostream* out) {
    *out << socket.board;
}

class SocketTest : public testing::TestWithParam<SocketCase> {
protected:
    static std::unique_ptr<Simulation> visit(uint32_t address, EngineOptions engine = {}) {
        RunOptions options;
        options.engine = engine;
        options.verilog = {{kGadget, address}};
        const std::string& board = GetParam().board;
        return start(BUILD_FOLDER "/visitor-" + board + ".elf", options, board);
    }
    static Peripheral& gadgetOf(const Simulation& run) {
        return *run.system().bus().find(GetParam().address)->peripheral;
    }
};

TEST_P(SocketTest, FirmwareUsesThePeripheralAlikeOnEveryEngine) {
    const auto fast = visit(GetParam().address);
    const auto slow = visit(GetParam().address, {EngineKind::Interpreter, false});
    for (Simulation* run : {fast.get(), slow.get()}) {
        run->runUntil(kSecond);
        ASSERT_TRUE(run->stopped());
        EXPECT_EQ(run->stopped().value_or(Stop{}).reason, Stop::Reason::Exit) << run->console();
    }
    EXPECT_TRUE(outcomeOf(*fast) == outcomeOf(*slow));
}

TEST_P(SocketTest, AHandlerTakesEachRequestOnce) {
    const auto run = visit(GetParam().address);
    run->runUntil(kSecond);
    ASSERT_EQ(run->interrupts().size(), 1U);
    EXPECT_EQ(run->interrupts()[0].latency.count, 8U); // One for each countdown in visitor.c.
}

TEST_P(SocketTest, ItHasAnInterruptPinsAndTheResetButton) {
    struct Lines : Attachment, Monitor {
        Monitor* monitor() override { return this; }
        void interruptLineChanged(Time /*time*/, InterruptSource /*source*/, bool raised) override {
            changes.push_back(raised);
        }
        std::vector<bool> changes;
    };
    const auto run = visit(GetParam().address);
    const Lines& lines = run->attach(std::make_unique<Lines>());
    const Net& pin = *run->system().findPin(GetParam().lastPin)->net;
    for (const bool high : {false, true}) {
        gadgetOf(*run).write(8, high ? 0x8080 : 0x8000);
        gadgetOf(*run).write(4, 1);
        run->runUntil(run->now() + 2 * kMicrosecond);
        EXPECT_EQ(pin.high(), high);
    }
    run->reset();
    run->runUntil(run->now() + 2 * kMicrosecond);
    EXPECT_EQ(lines.changes, (std::vector{true, false, true, false}));
}

TEST_P(SocketTest, AnAddressInUseIsRefused) {
    for (const uint32_t address : GetParam().taken)
        EXPECT_THAT([address] { visit(address); },
                    ThrowsMessage<InputError>(HasSubstr("choose a free address")))
            << address;
}

const SocketCase kSockets[] = {
    {"stk1000", 0xfff10000, {0x24000000, 0xa4010000, 0xfff02000}, "PA7"},
    {"stacksynth", 0x40400000, {0, 0x20000000, 0x42000000, 0xe000e100}, "PB15"},
    {"psoc4", 0x40400000, {0, 0x20000000, 0x40040000}, "P3.3"},
    {"de1soc", 0xff210000, {0, 0xff203040}, "JP1_D7"},
};
INSTANTIATE_TEST_SUITE_P(, SocketTest, testing::ValuesIn(kSockets),
                         testing::PrintToStringParamName());

/// In a value change dump, the last value of the last variable with that name.
std::string lastValueIn(const std::string& dump, const std::string& variable) {
    const size_t name = dump.rfind(" " + variable + " $end");
    const size_t code = dump.rfind(' ', name - 1) + 1;
    const std::string ending = dump.substr(code, name - code);
    std::string value = "none";
    for (const std::string_view line : trimmedLines(dump)) {
        const size_t length = line.starts_with('b') ? line.find(' ') + 1 : 1;
        if (line.size() > length && line.substr(length) == ending && line[0] != '#')
            value = line.substr(0, length);
    }
    return value;
}

TEST(WaveformTest, ShowsRegistersAndRequestsAsARewindLeavesThem) {
    const ScratchFolder folder;
    RunOptions options;
    options.verilog = {{kGadget, 0x40400000}};
    options.vcd = folder.pathOf("run.vcd");
    const auto run = start("quartet", options);
    for (const uint32_t value : {5, 0}) {
        for (const uint32_t offset : {0, 4}) {
            run->alter([=](System& system) {
                system.bus().find(0x40400000)->peripheral->write(offset, value);
            });
            run->runUntil(run->now() + kMillisecond);
        }
    }
    run->rewind(1500 * kMicrosecond);
    run->finish();
    const std::string dump = readFile(options.vcd);
    EXPECT_EQ(lastValueIn(dump, "scratch"), "b101 ");
    EXPECT_EQ(lastValueIn(dump, "VERILOG"), "1");
}

TEST(WaveformTest, ShowsSleepAsARewindLeavesIt) {
    const auto findMoment = [](Simulation& run, bool asleep) {
        const ProfilePort& port = *run.system().processor().profilePort();
        while (asleep ? !port.asleep() : port.handlers().empty())
            run.runUntil(run.now() + 100 * kNanosecond);
        return run.now();
    };
    for (const bool asleep : {true, false}) {
        const ScratchFolder folder;
        RunOptions options;
        options.vcd = folder.pathOf("run.vcd");
        const auto run = start("polysynth", options);
        run->runUntil(200 * kMillisecond);
        const Time moment = findMoment(*run, asleep);
        findMoment(*run, !asleep);
        run->rewind(moment);
        run->finish();
        const std::string dump = readFile(options.vcd);
        EXPECT_EQ(lastValueIn(dump, "asleep"), asleep ? "1" : "0");
    }
}

TEST(AddedSoundTest, IsMixedWithTheBoardsOwn) {
    const auto soundOf = [](bool tuning, bool beeping) {
        RunOptions options;
        options.verilog = {{kGadget, 0x40400000}};
        options.duration = 100 * kMillisecond;
        if (tuning)
            options.presses = {parsePress("SW2@0s+1s")};
        const auto run = start("quartet", options);
        run->system().bus().find(0x40400000)->peripheral->write(12, beeping ? 24'000 : 0);
        run->runUntil(kNever);
        return run->recentAudio(20 * kFramesAMillisecond);
    };
    const auto fork = soundOf(true, false);
    const auto forkAndBeep = soundOf(true, true);
    const auto music = soundOf(false, false);
    const auto musicAndBeep = soundOf(false, true);
    std::vector<float> beep;
    for (size_t i = 0; i < fork.size(); ++i) {
        beep.push_back(forkAndBeep[i].left - fork[i].left);
        ASSERT_NEAR(musicAndBeep[i].left - music[i].left, beep.back(), 1e-3);
        ASSERT_NEAR(forkAndBeep[i].right - fork[i].right, beep.back() / 2, 1e-3);
    }
    EXPECT_NEAR(pitchOf(beep), 48e6 / (2 * 24'000), 1);
    EXPECT_NEAR(rmsLevel(beep), 0.25, 0.025);
}

double loadOf(const Simulation& run) {
    const CpuCounters counters = run.status().counters;
    return 1 - static_cast<double>(counters.sleepCycles + counters.idleCycles) / counters.cycles;
}

TEST(HardwareVoiceTest, PlaysTheSameTuneAtAFractionOfTheLoad) {
    const auto software = start("quartet", {});
    const auto hardware = start("quartet-hardware", {});
    for (Time time = 150 * kMillisecond; time < kSecond; time += 162 * kMillisecond) {
        const auto spectrumOf = [time](Simulation& run) {
            run.runUntil(time);
            return magnitudeSpectrum(toMono(run.recentAudio(4096)), Simulation::kFrameRate)
                .magnitudes;
        };
        const std::vector<float> one = spectrumOf(*software);
        const std::vector<float> other = spectrumOf(*hardware);
        const auto product = [](const auto& left, const auto& right) {
            return std::inner_product(left.begin() + 4, left.end(), right.begin() + 4, 0.0);
        };
        EXPECT_GT(product(one, other) / std::sqrt(product(one, one) * product(other, other)), 0.95)
            << time;
        EXPECT_NEAR(std::sqrt(product(other, other) / product(one, one)), 1, 0.15) << time;
    }
    EXPECT_GT(loadOf(*software), 0.3);
    EXPECT_LT(loadOf(*hardware), loadOf(*software) / 10);
    EXPECT_THAT(hardware->notices(), testing::IsEmpty());
}

TEST(HardwareVoiceTest, GtkWavesToolsFindItsSignalsInTheVcd) {
    const ScratchFolder folder;
    RunOptions options;
    options.vcd = folder.pathOf("run.vcd");
    options.duration = 20 * kMillisecond;
    const auto run = start("quartet-hardware", options);
    run->runUntil(kNever);
    run->finish();
    ASSERT_EQ(
        folder.run("vcd2fst run.vcd run.fst && fstminer -d run.fst -m 0000000001001011 -c > found"),
        0);
    // 48 MHz / 16 / 40 kHz is 75 cycles.
    EXPECT_THAT(folder.read("found"), HasSubstr("wavetable_voice.period"));
}

TEST(HardwareVoiceTest, RewindsAndHasReplicasWhateverBecomesOfItsFile) {
    const ScratchFolder folder;
    const std::string copy = folder.pathOf("wavetable_voice.v");
    std::filesystem::copy(TESTS_FOLDER "/../../../sim/rtl/examples/wavetable_voice.v", copy);
    RunOptions options;
    options.verilog = {{copy, 0x40400000}};
    const auto run = start("quartet-hardware", options);
    std::filesystem::remove(copy);
    const auto ending = [](Simulation& simulation) {
        simulation.runUntil(200 * kMillisecond);
        return std::pair(simulation.recentAudio(1000), simulation.status().counters);
    };
    const auto once = ending(*run);
    EXPECT_GT(rmsLevel(toMono(once.first)), 0.01);
    EXPECT_TRUE(ending(*run->replica(123 * kMillisecond)) == once);
    run->rewind(77 * kMillisecond);
    EXPECT_TRUE(ending(*run) == once);
}

} // namespace
} // namespace tonebench
