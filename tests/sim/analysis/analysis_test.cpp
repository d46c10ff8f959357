#include "sim/analysis/analysis.h"
#include "sim/analysis/csv_export.h"
#include "sim/formats/input_file.h"
#include "tests/support/puppet_processor.h"
#include "tests/support/scratch_folder.h"

#include <gtest/gtest.h>

#include <utility>

namespace tonebench {
namespace {

constexpr Time kCycle = PuppetProcessor::kCycle;
constexpr Cycles kPeriod = 256;
constexpr Cycles kMillisecondCycles = 20'000;

/// Acts out firmware beside a converter that takes a sample each 256 cycles.
class AnalysisTest : public testing::Test {
protected:
    enum class Doing : uint8_t { Work, Idling, Sleep };

    AnalysisTest() {
        image_.symbols = {{"level", PuppetProcessor::kMemoryBase, 4, Symbol::Kind::Object}};
        analysis_.converterRateChanged(0, {78'125});
    }

    Time now() const { return cpu_.time(); }
    void pass(Cycles cycles, Doing doing = Doing::Work) {
        while (cycles != 0) {
            Cycles& clock = cpu_.totals.cycles;
            const Cycles part = std::min({cycles, kPeriod - clock % kPeriod,
                                          kMillisecondCycles - clock % kMillisecondCycles});
            cycles -= part;
            clock += part;
            cpu_.totals.idleCycles += doing == Doing::Idling ? part : 0;
            cpu_.totals.sleepCycles += doing == Doing::Sleep ? part : 0;
            if (clock % kPeriod == 0) {
                analysis_.sampleTaken(now(), std::exchange(fresh_, false));
                analysis_.interruptLineChanged(now(), dac_, !masked_);
            }
            if (clock % kMillisecondCycles == 0)
                analysis_.tick();
        }
    }
    void awaitDeadline(Doing doing = Doing::Idling) {
        pass(kPeriod - cpu_.totals.cycles % kPeriod, doing);
    }
    void enter(InterruptSource source) { analysis_.handlerEntered(now(), source, cpu_.totals); }
    void leave() { analysis_.handlerLeft(now(), cpu_.totals); }
    void write() {
        analysis_.sampleWritten(now());
        analysis_.interruptLineChanged(now(), dac_, false);
        fresh_ = true;
    }
    /// Enters 6 cycles from now, writes after `work`, and leaves 10 cycles later.
    void serve(Cycles work = 50) {
        pass(6);
        enter(dac_);
        pass(work);
        write();
        pass(10);
        leave();
    }
    /// Ends at the deadline that takes the last sample.
    void play(int samples) {
        for (int sample = 0; sample < samples; ++sample) {
            serve();
            awaitDeadline();
        }
    }
    void setLevel(uint32_t level) { cpu_.store(PuppetProcessor::kMemoryBase, 4, level); }
    uint64_t lost(Loss kind) const { return analysis_.audio().losses[kind]; }

    System system_{ByteOrder::Big};
    PuppetProcessor cpu_{system_};
    InterruptSource dac_ = system_.addInterruptSource("DAC");
    InterruptSource button_ = system_.addInterruptSource("=Button, 1");
    Analysis analysis_{system_};
    Image image_;
    bool fresh_ = false;
    bool masked_ = false;
};

TEST_F(AnalysisTest, MeasuresSlackLatencyAndLoadOfFirmwareThatKeepsUp) {
    play(100);
    const AudioTotals audio = analysis_.audio();
    EXPECT_EQ(audio.samples, 100U);
    EXPECT_EQ(audio.losses, PerLoss<uint64_t>{});
    EXPECT_EQ(audio.minSlackCycles, 256 - 56);
    const InterruptStatistics dac = analysis_.interrupts().at(0);
    EXPECT_EQ(dac.latency.count, 100U);
    EXPECT_EQ(dac.latency.max, 6U);
    EXPECT_EQ(dac.run.mean(), 60);
    EXPECT_DOUBLE_EQ(analysis_.recentLoad(), 66.0 / 256);
}

TEST_F(AnalysisTest, SlackRunsFromTheLastOfSeveralWrites) {
    play(2);
    write();
    pass(100);
    write();
    awaitDeadline();
    EXPECT_EQ(analysis_.audio().minSlackCycles, 156);
    EXPECT_EQ(analysis_.audio().samples, 3U);
}

TEST_F(AnalysisTest, ADeadlineBetweenTheTwoChannelsOfASampleIsMissed) {
    play(2);
    enter(dac_);
    pass(200);
    write();
    pass(100);
    write();
    leave();
    awaitDeadline();
    EXPECT_EQ(lost(Loss::Underrun), 1U);
    EXPECT_EQ(analysis_.audio().samples, 3U);
    EXPECT_EQ(analysis_.audio().minSlackCycles, 256 - 300);
}

TEST_F(AnalysisTest, AHandlerMayOutlastTheDeadlineOnceItHasWritten) {
    play(2);
    serve(245);
    EXPECT_EQ(lost(Loss::Underrun), 0U);
    EXPECT_EQ(analysis_.audio().minSlackCycles, 256 - 251);
}

TEST_F(AnalysisTest, ASlowHandlerMissesDeadlinesBySoMuch) {
    play(2);
    serve(15 * kPeriod);
    EXPECT_EQ(lost(Loss::Underrun), 15U);
    EXPECT_EQ(analysis_.audio().minSlackCycles, -(14 * 256 + 6));
    EXPECT_EQ(analysis_.log().nextLoss(0).value().time, 3 * kPeriod * kCycle);
    awaitDeadline();
    EXPECT_EQ(analysis_.log().slack().latest(), -6) << "a late sample is not also an early one";
}

TEST_F(AnalysisTest, AnotherHandlerThatBlocksFeedingCausesUnderrunsHoweverLong) {
    uint64_t expected = 0;
    for (const Cycles periods : {3000, 40'000}) { // 38 ms and half a second
        play(2);
        enter(button_);
        pass(periods * kPeriod);
        leave();
        play(1);
        EXPECT_EQ(lost(Loss::Underrun), expected += periods);
    }
}

TEST_F(AnalysisTest, AHandlerThatNeverEndsIsCountedAtTheRunsEnd) {
    play(2);
    enter(dac_);
    pass(50 * kPeriod);
    analysis_.conclude();
    EXPECT_EQ(lost(Loss::Underrun), 50U);
}

TEST_F(AnalysisTest, IsSilentUntilFedInEarnest) {
    pass(10 * kPeriod);
    write();
    pass(11 * kPeriod);
    play(3);
    EXPECT_EQ(lost(Loss::Underrun), 0U);
    EXPECT_EQ(analysis_.audio().silent, 20U);
}

TEST_F(AnalysisTest, MaskingTheInterruptForARestIsSilent) {
    play(2);
    masked_ = true;
    analysis_.interruptLineChanged(now(), dac_, false);
    pass(1000 * kPeriod);
    EXPECT_FALSE(analysis_.sounding());
    masked_ = false;
    play(2);
    EXPECT_TRUE(analysis_.sounding());
    EXPECT_EQ(lost(Loss::Underrun), 0U);
    EXPECT_EQ(analysis_.audio().silent, 1000U);
}

TEST_F(AnalysisTest, AHandlerThatReturnsWithoutWritingIsSilent) {
    play(2);
    for (int call = 0; call < 5000; ++call) {
        enter(dac_);
        pass(64);
        leave();
    }
    play(2);
    EXPECT_EQ(lost(Loss::Underrun), 0U);
    EXPECT_EQ(analysis_.interrupts().at(0).latency.max, 6U);
}

TEST_F(AnalysisTest, LoneWritesOnlyRenewARestingLevelButABurstCameLate) {
    const auto decline = [this](int periods) {
        for (int period = 0; period < periods; ++period) {
            enter(dac_);
            leave();
            awaitDeadline();
        }
    };
    play(10);
    for (int renewal = 0; renewal < 4; ++renewal) {
        decline(200); // 2.6 ms
        play(1);
    }
    decline(200);
    play(10);
    EXPECT_EQ(lost(Loss::Underrun), 0U);
    EXPECT_EQ(analysis_.audio().silent, 1000U);
    decline(200);
    play(10);
    EXPECT_EQ(lost(Loss::Underrun), 200U);
    EXPECT_EQ(analysis_.audio().minSlackCycles, -(199 * 256 + 56));
}

TEST_F(AnalysisTest, JudgesGapsOfMainCodeByTheirLengthAndByWhatTheCpuDid) {
    const auto underrunsOf = [this](Cycles periods, Doing doing) {
        const uint64_t before = lost(Loss::Underrun);
        for (int sample = 0; sample < 2; ++sample) {
            write();
            awaitDeadline();
        }
        pass(periods * kPeriod, doing);
        write();
        return lost(Loss::Underrun) - before;
    };
    EXPECT_EQ(underrunsOf(3, Doing::Sleep), 3U);
    EXPECT_EQ(underrunsOf(2000, Doing::Work), 2000U);
    EXPECT_EQ(underrunsOf(2000, Doing::Idling), 0U);
    EXPECT_EQ(underrunsOf(2000, Doing::Sleep), 0U);
    EXPECT_EQ(underrunsOf(10'000, Doing::Work), 0U);
}

TEST_F(AnalysisTest, SwitchingTheConverterOffEndsAGapInSilence) {
    play(2);
    pass(3 * kPeriod);
    analysis_.converterRateChanged(now(), {});
    write();
    EXPECT_EQ(lost(Loss::Underrun), 0U);
    EXPECT_EQ(analysis_.audio().sampleRate, 78'125);
}

TEST_F(AnalysisTest, CountsStarvedSamplesButNotTheLastGoodOneOrAnUnfilledBuffer) {
    analysis_.setStarvedCondition(Expression("level == 0", image_, cpu_));
    play(5);
    setLevel(1);
    play(1);
    setLevel(0); // The handler takes the last sample.
    play(1);
    EXPECT_EQ(lost(Loss::Starved), 0U);
    write();
    play(3);
    EXPECT_EQ(lost(Loss::Starved), 3U);
    EXPECT_EQ(lost(Loss::Underrun), 0U);
}

TEST_F(AnalysisTest, RunCyclesLeaveOutNestedHandlers) {
    enter(button_);
    pass(20);
    serve(30);
    pass(4);
    leave();
    EXPECT_EQ(analysis_.interrupts().at(0).run.max, 30U);
    EXPECT_EQ(analysis_.interrupts().at(1).run.max, 40U);
    const TraceView view = analysis_.view({0, now(), 100});
    ASSERT_EQ(view.handlers.at(0).spans.size(), 2U);
    EXPECT_EQ(view.handlers[0].spans[1].from, 66 * kCycle);
}

TEST_F(AnalysisTest, ViewsOneSampleAndTheWholeRun) {
    analysis_.addProbe(Expression("level", image_, cpu_));
    setLevel(9);
    analysis_.outputChanged(0, {0.5F, -0.25F});
    analysis_.controlChanged(0, 3, true);
    play(10'000);

    const Time start = 5000 * kPeriod * kCycle;
    const TraceView close = analysis_.view({start, start + kPeriod * kCycle, kPeriod});
    ASSERT_TRUE(close.exact);
    ASSERT_EQ(close.samples.size(), 1U);
    EXPECT_EQ(close.samples[0].slackCycles, 200);
    EXPECT_FLOAT_EQ(close.samples[0].slackSeconds, 10e-6F);
    const HandlerSpan span = close.handlers.at(0).spans.at(0);
    EXPECT_EQ(span.requested, start);
    EXPECT_EQ(span.to, start + 66 * kCycle);
    EXPECT_EQ(close.mainLoad[5], 1);
    EXPECT_EQ(close.handlers[0].load[6], 1);
    EXPECT_NEAR(close.idleLoad[66], 190.0 / 196, 0.01); // It lasts until the next entry.
    EXPECT_EQ(close.right[100].min, -0.25F);
    EXPECT_EQ(close.probes.at(0).values[100].max, 9);
    EXPECT_EQ(close.presses.at(0).control, 3U);

    const TraceView whole = analysis_.view({0, 2 * now(), 4});
    EXPECT_FALSE(whole.exact);
    EXPECT_NEAR(whole.handlers[0].load[0], 60.0 / 256, 1e-3);
    EXPECT_NEAR(whole.idleLoad[1], 190.0 / 256, 1e-3);
    EXPECT_FLOAT_EQ(whole.slackCycles[1].mean, 200);
    EXPECT_FALSE(whole.left[3].present);
    EXPECT_EQ(whole.idleLoad[3], 0);
}

TEST_F(AnalysisTest, ExportsARowForEachDeadline) {
    play(3000);
    enter(button_);
    pass(kPeriod);
    leave();
    play(1);
    const ScratchFolder folder;
    const std::string path = folder.pathOf("trace.csv");
    writeCsv(path, 0, kNever, {}, [this](const auto& read) { read(analysis_); });

    const std::string text = readFile(path);
    const auto lines = trimmedLines(text);
    EXPECT_NE(lines.at(0).find(R"(,DAC_load,"'=Button, 1_load",)"), std::string::npos);
    EXPECT_TRUE(lines.at(2).starts_with("0.000025600,0.000012800,200,200,200,")) << lines[2];
    EXPECT_TRUE(lines.at(3001).starts_with("0.038412800,0.000012800,-56,-56,-56,")) << lines[3001];
}

} // namespace
} // namespace tonebench
