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
/// Stands for a knob's step among the changes.
constexpr double kClockwise = 9;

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
    void stepKnob(size_t /*control*/, bool clockwise) override {
        changes.emplace_back(system_.now(), clockwise ? kClockwise : -kClockwise);
    }
    Picture picture(size_t /*indicator*/) override { return {2, 2, {0, 0xffffff, 0, 0}}; }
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
    /// Gives the board a knob, an axis and a display, by way of its settings.
    void extend() {
        info_.panelFor = [](const Settings&) {
            Panel panel;
            panel.controls = {
                {.name = "KNOB", .kind = ControlInfo::Kind::Knob, .area = {}, .stepsPerDetent = 2},
                {.name = "Y", .kind = ControlInfo::Kind::AxisY, .area = {}}};
            panel.indicators = {{"LCD", IndicatorInfo::Kind::Display, {}}};
            panel.shortestTouch = 60 * kMs;
            return panel;
        };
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

TEST_F(SimulationTest, ATurnIsSpreadOverItsTimeAndAHandKeepsItsPace) {
    extend();
    options_.turns = {{"knob", 2, 100 * kMs, 400 * kMs}};
    const auto simulation = start();
    simulation->runUntil(kSecond);
    const Time now = simulation->now();
    simulation->turnKnob(0, -1);
    simulation->runUntil(2 * kSecond);
    EXPECT_EQ(board_->changes, (Buzzer::Changes{{100 * kMs, kClockwise},
                                                {200 * kMs, kClockwise},
                                                {300 * kMs, kClockwise},
                                                {400 * kMs, kClockwise},
                                                {now, -kClockwise},
                                                {now + 60 * kMs, -kClockwise}}));
    EXPECT_EQ(simulation->status().knobPositions.at(0), 1);
    const std::vector<PressSpan> spans = simulation->trace({0, 2 * kSecond, 10}).presses;
    ASSERT_EQ(spans.size(), 2U);
    EXPECT_EQ(std::pair(spans[0].turn, spans[1].turn), std::pair(1, -1));
}

TEST_F(SimulationTest, AnAxisStaysWhereItWasMovedUnlessTheHandHoldsIt) {
    extend();
    options_.moves = {{"Y", -0.5, kMs}};
    const auto simulation = start();
    simulation->runUntil(2 * kMs);
    const Time now = simulation->now();
    simulation->setControl(1, 0.25);
    simulation->setControl(1, 0);
    EXPECT_EQ(board_->changes, (Buzzer::Changes{{kMs, -0.5}, {now, 0.25}, {now, -0.5}}));
}

TEST_F(SimulationTest, RefusesAGestureThatDoesNotSuitItsControl) {
    extend();
    for (const Gestures& gestures :
         {Gestures{{{"Y", 0, 1}}, {}, {}}, Gestures{{}, {{"Y", 1}}, {}},
          Gestures{{}, {}, {{"KNOB", 1}}}, Gestures{{{"2.KNOB", 0, 1}}, {}, {}}}) {
        static_cast<Gestures&>(options_) = gestures;
        EXPECT_THROW(start(), InputError);
    }
}

TEST_F(SimulationTest, DisplaysAndFramesAreReportedAndTraced) {
    extend();
    const auto simulation = start();
    for (const Time start : {kMs, 2 * kMs, 3 * kMs, 7 * kMs})
        board_->system().monitor().frameSent(
            "CAN", {.start = start, .end = start + kMs, .acknowledged = start != 3 * kMs});
    simulation->runUntil(10 * kMs);
    EXPECT_EQ(simulation->trace({0, 10 * kMs, 100}).frames.size(), 4U);
    EXPECT_EQ(simulation->trace({0, 10 * kMs, 2}).frames.size(), 3U);
    EXPECT_EQ(simulation->trace({5 * kMs, 6 * kMs, 100}).frames.size(), 0U);

    const auto report = nlohmann::json::parse(reportOf(*simulation));
    EXPECT_EQ(report["indicators"]["LCD"], 0.25);
    EXPECT_EQ(report["displays"]["LCD"]["rows"].dump(), R"([".#",".."])");
    EXPECT_EQ(report["buses"].dump(), R"([{"frames":4,"name":"CAN","unacknowledged":1}])");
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
