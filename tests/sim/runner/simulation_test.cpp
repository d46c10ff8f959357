#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"
#include "sim/runner/live_simulation.h"
#include "sim/runner/report.h"
#include "tests/support/pulse_sink.h"
#include "tests/support/puppet_processor.h"

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include <random>

namespace tonebench {
namespace {

constexpr Time kMs = kMillisecond;

/// Plays a 500 Hz square wave while its button is held, and echoes its serial port.
class Buzzer : public Board {
public:
    using Changes = std::vector<std::pair<Time, double>>;

    Buzzer() {
        system_.savedState().add("held", bytesOf(held_));
        toggle_.scheduleAt(kMs);
    }
    System& system() override { return system_; }
    void load(const Image& /*image*/) override {}
    void reset() override { ++resets; }
    void setControl(size_t /*control*/, double value) override {
        held_ = value;
        changes.emplace_back(system_.now(), value);
    }
    double indicator(size_t /*indicator*/) override { return held_; }
    bool sendSerial(uint8_t byte) override {
        if (system_.now() < 5 * kMs)
            return false;
        system_.monitor().consoleWritten(std::string(1, static_cast<char>(byte)));
        return true;
    }

    Changes changes;
    int resets = 0;

private:
    void toggle() {
        const auto level = static_cast<float>(held_ * (system_.now() / kMs % 2 != 0 ? 0.5 : -0.5));
        system_.monitor().outputChanged(system_.now(), {level, level});
        toggle_.scheduleIn(kMs);
    }

    System system_{ByteOrder::Big};
    PuppetProcessor processor_{system_};
    Event toggle_{system_.scheduler(), "toggle", [this] { toggle(); }};
    double held_ = 0;
};

class SimulationTest : public testing::Test {
protected:
    SimulationTest() {
        info_.name = "buzzer";
        info_.controls.emplace_back().name = "SW";
        info_.indicators.emplace_back().name = "LED";
        info_.create = [this](const Settings&, const EngineOptions&) {
            auto board = std::make_unique<Buzzer>();
            board_ = board.get();
            return board;
        };
        image_->symbols = {{"caf\xe9", 0x100, 8, Symbol::Kind::Function},
                           {"count", PuppetProcessor::kMemoryBase, 4, Symbol::Kind::Object}};
        image_->debug.files = {"main.c"};
        image_->debug.lines = {{0x100, 0x108, 0, 42}};
    }

    std::unique_ptr<Simulation> start() {
        return std::make_unique<Simulation>(Firmware{&info_, "buzzer.elf", image_, {}}, options_);
    }
    void record() {
        options_.duration = 101 * kMs;
        options_.presses = {{"sw", 10 * kMs + 1, 50 * kMs}};
        options_.wav = folder_.pathOf("out.wav");
    }
    static LiveOptions byTheClock(bool paused = false) {
        LiveOptions options;
        options.useSoundDevice = false;
        options.paused = paused;
        return options;
    }

    ScratchFolder folder_;
    BoardInfo info_;
    std::shared_ptr<Image> image_ = std::make_shared<Image>();
    RunOptions options_;
    Buzzer* board_ = nullptr;
};

TEST_F(SimulationTest, PressesLandAtTheirExactTimesAndMergeWhereTheyMeet) {
    options_.presses = {{"SW", 20, 10}, {"sw", 1, 10}, {"Sw", 5, 15}, {"SW", kMs + 3, 1}};
    const auto simulation = start();
    simulation->runUntil(2 * kMs);
    EXPECT_EQ(board_->changes, (Buzzer::Changes{{1, 1}, {30, 0}, {kMs + 3, 1}, {kMs + 4, 0}}));
}

TEST_F(SimulationTest, ClicksThatTakeNoTimeAreAllSeen) {
    const auto simulation = start();
    for (const double value : {1, 1, 0, 1, 0})
        simulation->setControl(0, value);
    simulation->runUntil(kSecond);
    EXPECT_EQ(board_->changes,
              (Buzzer::Changes{{0, 1}, {30 * kMs, 0}, {60 * kMs, 1}, {90 * kMs, 0}}));
}

TEST_F(SimulationTest, SerialBytesWaitForThePortInOrder) {
    options_.serial = {{"late", 20 * kMs}, {"early ", kMs}};
    const auto simulation = start();
    simulation->sendSerial("first ");
    simulation->runUntil(4 * kMs);
    EXPECT_EQ(simulation->serialBacklog(), 12U);
    simulation->runUntil(30 * kMs);
    EXPECT_EQ(simulation->console(), "first early late");
}

TEST_F(SimulationTest, TheRecordingIsTheSameWholeInSlicesAndLive) {
    record();
    auto simulation = start();
    simulation->runUntil(kNever);
    simulation->finish();
    const std::string whole = readFile(options_.wav);
    const Cycles cycles = simulation->status().counters.cycles;
    const size_t samplesAt = whole.find("data") + 8;
    EXPECT_EQ(whole.size() - samplesAt, 101U * 48 * 4);
    EXPECT_NE(whole.find_first_not_of('\0', samplesAt), std::string::npos);

    simulation = start();
    for (std::mt19937 random(1); !simulation->stopped(); simulation->step())
        simulation->runUntil(simulation->now() + random() % (2 * kMs));
    simulation->finish();
    EXPECT_TRUE(readFile(options_.wav) == whole);
    EXPECT_EQ(simulation->status().counters.cycles, cycles);

    LiveSimulation live(start(), byTheClock());
    ASSERT_TRUE(eventually([&] { return live.status().stop.has_value(); }));
    live.finish();
    EXPECT_TRUE(readFile(options_.wav) == whole);
    EXPECT_EQ(live.status().counters.cycles, cycles);
}

TEST_F(SimulationTest, ARestoredRunRepeatsItsPendingInputs) {
    options_.presses = {{"SW", 2 * kMs, 10 * kMs}};
    options_.serial = {{"text", 0}};
    const auto simulation = start();
    simulation->runUntil(3 * kMs);
    const Snapshot early = simulation->save();
    simulation->runUntil(20 * kMs);
    const Snapshot late = simulation->save();

    simulation->restore(early);
    EXPECT_EQ(simulation->status().controls.at(0), 1);
    simulation->runUntil(20 * kMs);
    EXPECT_TRUE(simulation->save() == late);
    EXPECT_EQ(simulation->console(), "texttext");
    EXPECT_THROW(simulation->restore({}), InputError);
}

TEST_F(SimulationTest, AFaultIsPlacedAndResetRevivesTheMachine) {
    const auto simulation = start();
    board_->system().fault(Blame::Firmware, "a bad load");
    simulation->runUntil(kMs);
    const Stop stop = simulation->stopped().value();
    EXPECT_TRUE(stop.summary.starts_with("firmware fault: a bad load"));
    EXPECT_NE(stop.summary.find("+0x4 (main.c:42)"), std::string::npos);
    EXPECT_NE(stop.details.find("nop"), std::string::npos);
    EXPECT_NE(stop.details.find("r0 0000abcd"), std::string::npos);

    simulation->reset();
    simulation->runUntil(kMs);
    EXPECT_FALSE(simulation->stopped());
    EXPECT_GE(simulation->now(), kMs);
    EXPECT_EQ(board_->resets, 1);
}

TEST_F(SimulationTest, TheReportIsValidWhateverNamesHold) {
    options_.duration = 7 * kMs;
    const auto simulation = start();
    board_->system().diagnostics().warn(Blame::NotModelled, "a \"register\"");
    board_->system().diagnostics().warn(Blame::Firmware, "no clock");
    simulation->runUntil(kNever);

    const auto report = nlohmann::json::parse(reportOf(*simulation));
    EXPECT_EQ(report["stop"]["reason"], "time");
    EXPECT_EQ(report["seconds"], 0.007);
    EXPECT_EQ(report["cpu"]["cycles"], 140'000);
    EXPECT_EQ(report["cpu"]["instructions"], 20'000);
    EXPECT_EQ(report["indicators"]["LED"], 0);
    EXPECT_TRUE(report["warnings"].at(0).get<std::string>().starts_with("not modelled: a \""));
    EXPECT_TRUE(report["warnings"].at(1).get<std::string>().starts_with("firmware mistake: "));
}

TEST_F(SimulationTest, BadOptionsLeaveOlderFilesAlone) {
    options_.wav = folder_.write("out.wav", "older");
    options_.starved = "cuont == 0";
    EXPECT_THROW(start(), InputError);
    options_.starved.clear();
    options_.report = folder_.pathOf("./out.wav");
    EXPECT_THROW(start(), InputError);
    EXPECT_EQ(readFile(options_.wav), "older");
}

TEST_F(SimulationTest, LiveCommandsAreCarriedOutInOrder) {
    LiveSimulation live(start(), byTheClock(true));
    const auto now = [&live] { return live.ask([](Simulation& run) { return run.now(); }); };
    live.step();
    EXPECT_EQ(now(), PuppetProcessor::kInstructionCycles * PuppetProcessor::kCycle);

    live.setControl(0, 1);
    live.setControl(0, 0);
    live.sendSerial("hi");
    live.advance(70 * kMs);
    EXPECT_EQ(live.ask([this](Simulation&) { return board_->changes.size(); }), 2U);
    EXPECT_EQ(live.takeConsole(), "hi");
    EXPECT_EQ(live.takeConsole(), "");
    EXPECT_THROW(live.ask([](Simulation& run) { run.addProbe("cuont"); }), InputError);
    live.ask([](Simulation& run) { run.addProbe("count"); });
    live.exportCsv(folder_.pathOf("trace.csv"), 0, kNever);
    EXPECT_NE(readFile(folder_.pathOf("trace.csv")).find("count_max"), std::string::npos);

    live.run();
    ASSERT_TRUE(eventually([&] { return live.status().time > 100 * kMs; }));
    live.pause();
    const Time pausedAt = now();
    ASSERT_TRUE(eventually([&] { return live.status().paused; }));
    live.finish();
    EXPECT_EQ(now(), pausedAt);
    EXPECT_EQ(live.status().stop.value().reason, Stop::Reason::User);
}

TEST_F(SimulationTest, SlowMotionNeverOutrunsItsPace) {
    const auto begin = std::chrono::steady_clock::now();
    LiveSimulation live(start(), byTheClock(true));
    live.setPace(0.01);
    live.run();
    ASSERT_TRUE(eventually([&] { return live.status().time >= kMs; }));
    EXPECT_GE(std::chrono::steady_clock::now() - begin, std::chrono::milliseconds(99));
}

} // namespace
} // namespace tonebench
