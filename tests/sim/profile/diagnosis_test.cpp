#include "planted.h"
#include "sim/profile/wording.h"

#include <fstream>
#include <set>
#include <thread>

namespace tonebench {
namespace {

using testing::HasSubstr;
using testing::Not;

struct Case {
    const char* board;
    const char* name;
    Fault fault;
    Cause cause;
    const char* culprit;
    const char* function;
    const char* words; ///< In the sentence or the detail.
};

// clang-format off
const std::vector<Case> kCases{
    {"stk1000",    "SlowHandler",     SLOW_HANDLER,          Cause::SlowHandler,  "ABDAC",    "mix_voices",        "a sample lasts 427 cycles"},
    {"stk1000",    "Debounce",        DEBOUNCE_LOOP,         Cause::HeldUp,       nullptr,    "debounce",          "held up the ABDAC handler"},
    {"stk1000",    "CriticalSection", LONG_CRITICAL_SECTION, Cause::Masked,       "main",     "rebuild_table",     "masked in change_voice"},
    {"stk1000",    "SlowProducer",    SLOW_PRODUCER,         Cause::SlowProducer, "main",     "render_sample",     "Main code fell behind"},
    {"stk1000",    "SampleDivider",   WRONG_SAMPLE_DIVIDER,  Cause::WrongClock,   "ABDAC",    "mix_voices",        "46,875 Hz, but sample_rate says 5,859 Hz"},
    {"stk1000",    "CpuDivider",      WRONG_CPU_DIVIDER,     Cause::WrongClock,   "ABDAC",    "mix_voices",        "2.5 MHz, slowed down from 20 MHz"},
    {"stk1000",    "TimerDivider",    WRONG_TIMER_DIVIDER,   Cause::WrongClock,   nullptr,    nullptr,             "but the converter takes 46,875"},
    {"stk1000",    "SoftFloat",       SOFT_FLOAT,            Cause::SlowHandler,  "ABDAC",    "filter_in_doubles", "Soft float takes"},
    {"stk1000",    "Division",        DIVISION,              Cause::SlowHandler,  "ABDAC",    "divide_phases",     "Division takes"},
    {"stacksynth", "SlowHandler",     SLOW_HANDLER,          Cause::SlowHandler,  "TIM6_DAC", "mix_voices",        "a sample lasts 2,000 cycles"},
    {"stacksynth", "Debounce",        DEBOUNCE_LOOP,         Cause::HeldUp,       "TIM7",     "debounce",          "caller of debounce is on_button"},
    {"stacksynth", "CriticalSection", LONG_CRITICAL_SECTION, Cause::Masked,       "main",     "rebuild_table",     "masked in change_voice"},
    {"stacksynth", "SlowProducer",    SLOW_PRODUCER,         Cause::SlowProducer, "main",     "render_sample",     "for each sample"},
    {"stacksynth", "SampleDivider",   WRONG_SAMPLE_DIVIDER,  Cause::WrongClock,   "TIM6_DAC", "mix_voices",        "40,000 Hz, but sample_rate says 5,000 Hz"},
    {"stacksynth", "CpuDivider",      WRONG_CPU_DIVIDER,     Cause::WrongClock,   "TIM6_DAC", "mix_voices",        "10 MHz, but SystemCoreClock says 80 MHz"},
    {"stacksynth", "SoftFloat",       SOFT_FLOAT,            Cause::SlowHandler,  "TIM6_DAC", "filter_in_doubles", "Soft float takes"},
    {"stacksynth", "Division",        DIVISION,              Cause::SlowHandler,  "TIM6_DAC", "divide_phases",     "Division takes"},
    {"stacksynth", "DmaRefill",       SLOW_DMA_REFILL,       Cause::SlowHandler,  nullptr,    "mix_voices",        "DMA1"},
    {"psoc4",      "SlowHandler",     SLOW_HANDLER,          Cause::SlowHandler,  nullptr,    "mix_voices",        "a sample lasts 2,400 cycles"},
    {"psoc4",      "Debounce",        DEBOUNCE_LOOP,         Cause::HeldUp,       nullptr,    "debounce",          "held up"},
    {"psoc4",      "CriticalSection", LONG_CRITICAL_SECTION, Cause::Masked,       "main",     "rebuild_table",     "masked in change_voice"},
    {"psoc4",      "SlowProducer",    SLOW_PRODUCER,         Cause::SlowProducer, "main",     "render_sample",     "for each sample"},
    {"psoc4",      "SampleDivider",   WRONG_SAMPLE_DIVIDER,  Cause::WrongClock,   nullptr,    "mix_voices",        "20,000 Hz, but sample_rate says 2,500 Hz"},
    {"psoc4",      "SoftFloat",       SOFT_FLOAT,            Cause::SlowHandler,  nullptr,    "filter_in_doubles", "Soft float takes"},
    {"psoc4",      "Division",        DIVISION,              Cause::SlowHandler,  nullptr,    "divide_phases",     "Division takes"},
    {"de1soc",     "SlowHandler",     SLOW_HANDLER,          Cause::SlowHandler,  nullptr,    "mix_voices",        "a sample lasts 16,667 cycles"},
    {"de1soc",     "Debounce",        DEBOUNCE_LOOP,         Cause::HeldUp,       nullptr,    "debounce",          "held up"},
    {"de1soc",     "CriticalSection", LONG_CRITICAL_SECTION, Cause::Masked,       "main",     "rebuild_table",     "masked in change_voice"},
    {"de1soc",     "SlowProducer",    SLOW_PRODUCER,         Cause::SlowProducer, "main",     "render_sample",     "for each sample"},
    {"de1soc",     "SampleDivider",   WRONG_SAMPLE_DIVIDER,  Cause::WrongClock,   nullptr,    "mix_voices",        "48,000 Hz, but sample_rate says 6,000 Hz"},
    {"de1soc",     "TimerDivider",    WRONG_TIMER_DIVIDER,   Cause::WrongClock,   nullptr,    nullptr,             "but the converter takes 48,000"},
    {"de1soc",     "FastTimer",       FAST_TIMER,            Cause::WrongClock,   nullptr,    nullptr,             "makes 62,"},
    {"de1soc",     "Division",        DIVISION,              Cause::SlowHandler,  nullptr,    "divide_phases",     "Division takes"},
    {"de1soc",     "BlindWrites",     BLIND_WRITES,          Cause::NoRoom,       "main",     nullptr,             "while the FIFO was full"},
};
// clang-format on

void PrintTo(const Case& fault, std::ostream* out) {
    *out << fault.name;
}

RunOptions watching(const Case& fault) {
    RunOptions options = optionsFor(fault.board);
    if (fault.fault == SLOW_PRODUCER)
        options.starved = "made == taken";
    return options;
}

uint64_t lossesOf(const Simulation& simulation) {
    const PerLoss<uint64_t> losses = simulation.status().audio.losses;
    return losses[Loss::Underrun] + losses[Loss::Starved] + losses[Loss::Dropped];
}

class PlantedFault : public testing::TestWithParam<Case> {};

TEST_P(PlantedFault, GetsItsCauseAndFunction) {
    const Case& fault = GetParam();
    const auto simulation = ran(planted(fault.board, fault.fault), watching(fault));
    const std::vector<LossGroup> causes = Insight::of(*simulation).causes();
    ASSERT_FALSE(causes.empty());
    uint64_t explained = 0;
    std::string told;
    for (const LossGroup& group : causes) {
        explained += group.count;
        told += std::to_string(group.count) + ": " + group.example.sentence + " " +
                group.example.detail + " " + group.example.advice + "\n";
    }
    SCOPED_TRACE(told);
    EXPECT_EQ(explained, lossesOf(*simulation));
    EXPECT_GE(causes.front().count, explained * 95 / 100);

    const Diagnosis& example = causes.front().example;
    EXPECT_EQ(nameOf(example.cause), nameOf(fault.cause));
    EXPECT_THAT(example.sentence + example.detail, HasSubstr(fault.words));
    if (fault.culprit != nullptr) {
        EXPECT_EQ(example.culprit, fault.culprit);
    }
    if (fault.function != nullptr) {
        EXPECT_EQ(example.function, fault.function);
        EXPECT_THAT(example.file, testing::EndsWith("faults.c"));
    }
    if (fault.cause != Cause::NoRoom && fault.cause != Cause::WrongClock) {
        EXPECT_GT(example.spent, example.budget);
    }
}

INSTANTIATE_TEST_SUITE_P(, PlantedFault, testing::ValuesIn(kCases), [](const auto& test) {
    return std::string(test.param.board) + "_" + test.param.name;
});

class HealthyFirmware : public testing::TestWithParam<const char*> {};

TEST_P(HealthyFirmware, GetsNoDiagnosis) {
    RunOptions options = optionsFor(GetParam());
    options.starved = "made == taken";
    const auto simulation = ran(planted(GetParam(), NO_FAULT), options);
    EXPECT_GT(simulation->status().audio.samples, 1000U);
    EXPECT_TRUE(Insight::of(*simulation).causes().empty());
}

INSTANTIATE_TEST_SUITE_P(, HealthyFirmware,
                         testing::Values("stk1000", "stacksynth", "psoc4", "de1soc"));

TEST(LongDiagnosis, OnlyBundledFirmwareThatIsMeantToFailGetsOne) {
    for (const BundledFirmware& bundled : catalogue().bundled()) {
        RunOptions options;
        static_cast<Gestures&>(options) = bundled.tour;
        options.duration = bundled.tourDuration != 0 ? bundled.tourDuration : kSecond;
        const auto simulation = ran(catalogue().open(bundled.name), options);
        for (const LossGroup& group : Insight::of(*simulation).causes()) {
            EXPECT_THAT(bundled.name,
                        testing::AnyOf("demo", "jukebox", "piano-O0", "quartet-mistake"))
                << group.example.sentence;
            EXPECT_NE(group.example.function, "");
        }
    }
}

TEST(Diagnosis, AccountsForEachCycleOfTheRunThatHeldTheSampleUp) {
    const auto simulation = ran(planted("stk1000", DEBOUNCE_LOOP), optionsFor("stk1000"));
    const std::optional<LossEvent> loss = simulation->nextLoss(0);
    ASSERT_TRUE(loss);
    const Diagnosis diagnosis = Insight::of(*simulation).explain(*loss)(nullptr);
    EXPECT_EQ(diagnosis.budget, 427U);
    EXPECT_EQ(diagnosis.profile.cost.cycles, diagnosis.spent);
    EXPECT_LT(diagnosis.from, loss->time);
    EXPECT_GT(diagnosis.to, loss->time);
    // The loop has 8 * 427 * 3 / 4 turns, each of two `nop`s and a subtraction at least.
    EXPECT_GE(diagnosis.profile.find("debounce")->self.cycles, 2562U * 3);
    EXPECT_EQ(diagnosis.profile.find("debounce")->calls, 1U);
}

TEST(Diagnosis, FindsADebounceLoopWheneverInASampleItBegins) {
    // If the press comes as the converter's request is taken, the dispatcher serves it in that
    // turn.
    std::set<std::string> culprits;
    for (Time delay = 0; delay < 22 * kMicrosecond; delay += kMicrosecond) {
        RunOptions options = optionsFor("stk1000", 12 * kMillisecond);
        options.presses = {{"SW0", 10 * kMillisecond + delay, kSecond}};
        const auto simulation = ran(planted("stk1000", DEBOUNCE_LOOP), options);
        const std::vector<LossGroup> causes = Insight::of(*simulation).causes();
        ASSERT_EQ(causes.size(), 1U);
        EXPECT_EQ(causes[0].example.cause, Cause::HeldUp) << causes[0].example.sentence;
        EXPECT_EQ(causes[0].example.function, "debounce");
        culprits.insert(causes[0].example.culprit);
    }
    EXPECT_THAT(culprits, testing::ElementsAre("ABDAC", "PIOB"));
}

TEST(Diagnosis, NamesAFunctionThatWasInlined) {
    // What was inlined is read from the file, so the fault must be planted there.
    std::ifstream original(PROGRAMS "/stacksynth.elf", std::ios::binary);
    std::string bytes(std::istreambuf_iterator<char>(original), {});
    bytes.at(bytes.find(kMark) + kMark.size()) = INLINED_WORK;
    std::ofstream(PROGRAMS "/inlined.elf", std::ios::binary) << bytes;

    const auto simulation =
        ran(catalogue().open(PROGRAMS "/inlined.elf"), optionsFor("stacksynth"));
    const Diagnosis diagnosis = Insight::of(*simulation).causes().at(0).example;
    EXPECT_EQ(diagnosis.function, "smooth");
    EXPECT_THAT(diagnosis.detail, HasSubstr("inlined into next_sample"));
}

TEST(Diagnosis, NamesCodeByItsAddressWithoutSymbols) {
    const Firmware firmware = planted("stacksynth", SLOW_HANDLER);
    const auto simulation = ran(stripped(firmware), optionsFor("stacksynth"));
    const Diagnosis diagnosis = Insight::of(*simulation).causes().at(0).example;
    EXPECT_EQ(diagnosis.cause, Cause::SlowHandler);
    const Symbol* blamed = firmware.image->functionAt(std::stoul(diagnosis.function, nullptr, 16));
    ASSERT_NE(blamed, nullptr);
    EXPECT_THAT(blamed->name, testing::StartsWith("mix_voices"));
}

TEST(Diagnosis, AJobOutlivesItsSimulationOnAnotherThread) {
    auto simulation = ran(planted("stacksynth", DEBOUNCE_LOOP), optionsFor("stacksynth"));
    const auto job = Insight::of(*simulation).explain(simulation->previousLoss(kNever).value());
    simulation.reset();
    Diagnosis diagnosis;
    std::thread([&] { diagnosis = job(nullptr); }).join();
    EXPECT_EQ(diagnosis.function, "debounce");

    const std::atomic<bool> cancelled = true;
    EXPECT_EQ(job(&cancelled).cause, Cause::HeldUp);
    EXPECT_EQ(job(&cancelled).function, "");
}

TEST(Diagnosis, DoesNotDependOnQuestionsOrRewindsOnTheWay) {
    const RunOptions options = optionsFor("stacksynth", 500 * kMillisecond);
    const Firmware firmware = planted("stacksynth", DEBOUNCE_LOOP);
    const std::vector<LossGroup> plain = Insight::of(*ran(firmware, options)).causes();

    Simulation simulation(firmware, options);
    for (Time time = 0; time < 450 * kMillisecond; time += 25 * kMillisecond) {
        simulation.runUntil(time);
        Insight::of(simulation).causesSoFar();
    }
    simulation.rewind(230 * kMillisecond);
    EXPECT_LT(Insight::of(simulation).causes().at(0).last, 230 * kMillisecond);
    simulation.runUntil(kNever);
    const std::vector<LossGroup> asked = Insight::of(simulation).causes();
    ASSERT_EQ(asked.size(), plain.size());
    EXPECT_EQ(asked[0].count, plain[0].count);
    EXPECT_EQ(asked[0].example.sentence, plain[0].example.sentence);
    EXPECT_EQ(asked[0].example.detail, plain[0].example.detail);
}

TEST(Diagnosis, DoesNotBlameFirmwareForTheHost) {
    const auto simulation = ran(planted("stk1000", NO_FAULT), optionsFor("stk1000"));
    const Diagnosis diagnosis =
        Insight::of(*simulation).explain({kMillisecond, Loss::HostDropout})(nullptr);
    EXPECT_EQ(diagnosis.cause, Cause::Host);
    EXPECT_THAT(diagnosis.sentence, HasSubstr("not at fault"));
    EXPECT_EQ(diagnosis.function, "");
}

TEST(Diagnosis, TracesTheInsideOfALibraryBackToItsUser) {
    Evidence evidence;
    Profile& profile = evidence.profile;
    profile.cost = {.cycles = 100};
    profile.functions.emplace_back().name = "_write";
    profile.functions[0].self = profile.cost;
    profile.lines.push_back({"_write", "", 0, 0, profile.cost});
    CallNode* node = &profile.tree;
    for (const char* name : {"PIOB", "button_isr", "printf", "_vfprintf_r", "_write"})
        node = &node->children.emplace_back(CallNode{name, 0, 100, 1, {}});
    Diagnosis diagnosis;
    addEvidence(diagnosis, {}, evidence);
    EXPECT_THAT(diagnosis.detail, HasSubstr("_write runs for printf, whose caller is button_isr."));
}

TEST(Diagnosis, CallsOutOnlyCostsThatDominate) {
    const auto simulation = ran(planted("stk1000", SLOW_HANDLER), optionsFor("stk1000"));
    EXPECT_THAT(Insight::of(*simulation).causes().at(0).example.detail, Not(HasSubstr("take")));

    Evidence evidence;
    evidence.profile.cost = {.cycles = 100, .division = 10, .cacheMisses = 30, .waitStates = 40};
    evidence.profile.functions.emplace_back().name = "mix";
    evidence.profile.functions[0].self = evidence.profile.cost;
    evidence.profile.lines.push_back({"mix", "src/synth.c", 7, 0, evidence.profile.cost});
    Diagnosis diagnosis;
    addEvidence(diagnosis, {}, evidence);
    EXPECT_THAT(diagnosis.detail, HasSubstr("mix (100%, most at synth.c:7)"));
    EXPECT_THAT(diagnosis.detail, HasSubstr("Cache misses take 30%"));
    EXPECT_THAT(diagnosis.detail, HasSubstr("Wait states take 40%"));
    EXPECT_THAT(diagnosis.detail, Not(HasSubstr("Division")));
}

} // namespace
} // namespace tonebench
