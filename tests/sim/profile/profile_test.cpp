#include "planted.h"
#include "sim/profile/code_names.h"
#include "sim/profile/share.h"

namespace tonebench {
namespace {

constexpr double kCyclesPerMillisecond = 80'000;

Firmware tasksProgram() {
    return catalogue().open(PROGRAMS "/tasks.elf", "stacksynth");
}

Firmware program(const std::string& name) {
    return name == "tasks" ? tasksProgram() : planted(name, DEBOUNCE_LOOP);
}

RunOptions profiled(RunOptions options) {
    options.profile = true;
    return options;
}

Cycles checkedTotal(const CallNode& node) {
    Cycles total = node.self;
    for (const CallNode& child : node.children)
        total += checkedTotal(child);
    EXPECT_EQ(node.total, total) << node.name;
    return total;
}

void expectTotal(const Profile& profile, Cycles cycles) {
    Cost byFunction;
    Cost byLine;
    for (const FunctionProfile& function : profile.functions)
        byFunction += function.self;
    for (const LineProfile& line : profile.lines)
        byLine += line.self;
    EXPECT_EQ(profile.cost.cycles, cycles);
    EXPECT_EQ(byFunction, profile.cost);
    EXPECT_EQ(byLine, profile.cost);
    EXPECT_EQ(checkedTotal(profile.tree), cycles);
}

const CallNode* below(const CallNode& node, std::initializer_list<std::string_view> path) {
    const CallNode* at = &node;
    for (const std::string_view name : path) {
        const auto child = std::find_if(at->children.begin(), at->children.end(),
                                        [name](const CallNode& each) { return each.name == name; });
        if (child == at->children.end())
            return nullptr;
        at = &*child;
    }
    return at;
}

const TaskRow& rowOf(const TaskTable& table, std::string_view name) {
    const auto row = std::find_if(table.rows.begin(), table.rows.end(),
                                  [name](const TaskRow& each) { return each.name == name; });
    return table.rows.at(row - table.rows.begin());
}

class Profiling : public testing::TestWithParam<std::string> {};

TEST_P(Profiling, CountsEveryCycleAlikeOnEveryEngineAndChangesNone) {
    RunOptions options = optionsFor(GetParam(), (GetParam() == "de1soc" ? 4 : 12) * kMillisecond);
    const auto plain = ran(program(GetParam()), options);
    const CpuCounters counters = plain->status().counters;
    expectTotal(Insight::of(*plain).profile(), counters.cycles);

    std::optional<Profile> first;
    for (const EngineKind kind : {kFastestEngine, EngineKind::Interpreter}) {
        for (const bool skipIdle : {true, false}) {
            SCOPED_TRACE(testing::Message() << int(kind) << skipIdle);
            options.engine = {kind, skipIdle};
            const auto simulation = ran(program(GetParam()), profiled(options));
            EXPECT_EQ(simulation->status().counters, counters);
            EXPECT_EQ(simulation->processor().registers(), plain->processor().registers());
            const Profile profile = Insight::of(*simulation).profile();
            EXPECT_TRUE(profile.exact);
            expectTotal(profile, counters.cycles);
            const auto rest = static_cast<double>(counters.idleCycles + counters.sleepCycles);
            EXPECT_GT(rest, 0);
            EXPECT_NEAR(static_cast<double>(profile.cost.idle), rest, rest / 20);
            if (!first)
                first = profile;
            EXPECT_TRUE(profile.functions == first->functions);
            EXPECT_TRUE(profile.lines == first->lines);
            EXPECT_TRUE(profile.tree == first->tree);
        }
    }
}

TEST_P(Profiling, AgreesWithTheTraceOnEachHandler) {
    const auto simulation =
        ran(program(GetParam()), profiled(optionsFor(GetParam(), 60 * kMillisecond)));
    const Profile profile = Insight::of(*simulation).profile();
    size_t handlers = 0;
    for (const TaskRow& row : Insight::of(*simulation).tasks().rows) {
        if (row.kind != TaskRow::Kind::Interrupt)
            continue;
        ++handlers;
        const CallNode* box = below(profile.tree, {row.name});
        ASSERT_NE(box, nullptr) << row.name;
        // The trace books the entry of a nested handler to the one that it interrupts.
        const bool nests = GetParam() == "tasks";
        EXPECT_LE(row.cycles - box->total, nests ? row.cycles / 50 : 0) << row.name;
        EXPECT_TRUE(row.stackIsExact);
    }
    EXPECT_GE(handlers, 2U);
}

INSTANTIATE_TEST_SUITE_P(, Profiling,
                         testing::Values("stk1000", "stacksynth", "psoc4", "de1soc", "tasks"),
                         [](const auto& test) { return test.param; });

TEST(Profile, KeepsEachTasksCallsApart) {
    const auto simulation = ran(tasksProgram(), profiled(optionsFor("", 99 * kMillisecond)));
    const Profile profile = Insight::of(*simulation).profile();
    const CallNode* inQuick = below(profile.tree, {"quick", "quick", "work_for_1_ms"});
    const CallNode* inSlow = below(profile.tree, {"<slow>", "slow", "work_for_1_ms"});
    ASSERT_TRUE(inQuick != nullptr && inSlow != nullptr);
    EXPECT_EQ(inQuick->calls, 20U);
    EXPECT_EQ(inSlow->calls, 30U);

    // Neither interrupts nor the other task count in a call.
    const FunctionProfile& work = *profile.find("work_for_1_ms");
    EXPECT_EQ(work.perCall.count, 50U);
    EXPECT_NEAR(work.perCall.min, kCyclesPerMillisecond, 400);
    EXPECT_NEAR(work.perCall.max, kCyclesPerMillisecond, 400);
    EXPECT_EQ(profile.lines.at(0).function, "work_for_1_ms");
    EXPECT_THAT(profile.lines.at(0).place(), testing::StartsWith("tasks.c:"));
}

TEST(Profile, OfAPastStretchEqualsTheOneTakenThen) {
    const RunOptions options = optionsFor("stk1000", 30 * kMillisecond);
    const Firmware firmware = planted("stk1000", DIVISION);
    const Profile live = Insight::of(*ran(firmware, profiled(options))).profile();
    const auto later = ran(firmware, optionsFor("stk1000", 60 * kMillisecond));
    const Profile replayed = Insight::of(*later).profile(0, options.duration)(nullptr);
    EXPECT_EQ(replayed.cost, live.cost);
    EXPECT_TRUE(replayed.tree == live.tree);

    // A division keeps the AVR32 waiting for 32 cycles, and a call makes 2 * (427 / 16) of them.
    const FunctionProfile& dividing = *live.find("divide_phases");
    EXPECT_NEAR(static_cast<double>(dividing.self.division) / static_cast<double>(dividing.calls),
                52 * 32, 52 * 6);
    EXPECT_GT(live.cost.cacheMisses, 0U);
    EXPECT_GT(live.cost.waitStates, 0U);
}

TEST(Profile, OfARunThatWasRewoundCoversItAll) {
    const RunOptions options = profiled(optionsFor("stacksynth", 30 * kMillisecond));
    const Firmware firmware = planted("stacksynth", DIVISION);
    Simulation simulation(firmware, options);
    simulation.runUntil(20 * kMillisecond);
    simulation.rewind(10 * kMillisecond);
    simulation.runUntil(kNever);
    simulation.finish();
    const Profile profile = Insight::of(simulation).profile();
    EXPECT_EQ(profile.cost.cycles, simulation.processor().counters().cycles);
    EXPECT_TRUE(profile.tree == Insight::of(*ran(firmware, options)).profile().tree);
}

TEST(Profile, TakesNoResetForUseOfTheStack) {
    const Firmware firmware = catalogue().open("wavetable");
    RunOptions options = profiled(optionsFor("de1soc", 40 * kMillisecond));
    const auto mainStack = [&] {
        return Insight::of(*ran(firmware, options)).tasks().rows.at(0).stackBytes;
    };
    const std::optional<uint32_t> plain = mainStack();
    options.resets = {options.duration};
    options.duration *= 2;
    EXPECT_EQ(mainStack(), plain);
}

TEST(Profile, ThatStartsWithinACallFindsTheCallers) {
    const auto simulation = std::make_unique<Simulation>(tasksProgram(), optionsFor(""));
    simulation->runUntil(3 * kMillisecond); // The slow task is at work.
    Insight::of(*simulation).setProfiling(true);
    simulation->runUntil(19 * kMillisecond);
    const Profile profile = Insight::of(*simulation).profile();
    EXPECT_EQ(below(profile.tree, {"<slow>"})->children.size(), 1U);
    EXPECT_NE(below(profile.tree, {"<slow>", "slow", "work_for_1_ms"}), nullptr);
}

TEST(Profile, TheEstimateFindsTheWork) {
    const auto simulation = ran(tasksProgram(), optionsFor("", kSecond));
    const Profile profile = Insight::of(*simulation).profile();
    EXPECT_FALSE(profile.exact);
    // 1 ms in 5 and 6 ms in 20. Of 500 looks, the share has a standard deviation of 0.022.
    EXPECT_EQ(profile.functions.at(0).name, "work_for_1_ms");
    EXPECT_NEAR(static_cast<double>(profile.functions[0].self.cycles) / 80e6, 0.5, 0.07);
}

TEST(Profile, TheEstimateBooksEntryAndReturnAsTheExactOneDoes) {
    const Firmware firmware = catalogue().open(PROGRAMS "/interrupts.elf", "stacksynth");
    const auto sharesOf = [&firmware](const RunOptions& options) {
        const Profile profile = Insight::of(*ran(firmware, options)).profile();
        std::vector<double> shares;
        for (const char* name : {"(interrupt entry)", "on_tick", "main"}) {
            const FunctionProfile* function = profile.find(name);
            shares.push_back(
                function != nullptr ? shareOf(function->self.cycles, profile.cost.cycles) : 0);
        }
        return shares;
    };
    const std::vector<double> exact = sharesOf(profiled(optionsFor("", 20 * kMillisecond)));
    EXPECT_NEAR(exact[0], 12.0 / 50, 0.01);
    // Of 1,000 looks a share has a standard deviation of 0.016, and a look is up to 2 cycles late.
    EXPECT_THAT(sharesOf(optionsFor("", 2 * kSecond)),
                testing::Pointwise(testing::DoubleNear(0.08), exact));
}

class Tasks : public testing::TestWithParam<bool> {};

TEST_P(Tasks, AreTimedAsWritten) {
    const auto simulation = ran(GetParam() ? tasksProgram() : stripped(tasksProgram()),
                                optionsFor("", 400 * kMillisecond));
    const TaskTable table = Insight::of(*simulation).tasks();
    const TaskRow& quick = rowOf(table, "quick");
    const TaskRow& slow = rowOf(table, "<slow>");
    const auto milliseconds = [](auto cycles) {
        return static_cast<double>(cycles) / kCyclesPerMillisecond;
    };
    EXPECT_EQ(quick.function, GetParam() ? "quick" : "");
    EXPECT_EQ(quick.priority, 2U);
    EXPECT_NEAR(milliseconds(quick.period.mean()), 5, 0.01);
    EXPECT_NEAR(milliseconds(slow.period.mean()), 20, 0.01);
    // Entering the audio handler 20 times a millisecond counts to the task.
    EXPECT_NEAR(milliseconds(quick.run.min), 1, 0.02);
    EXPECT_NEAR(milliseconds(quick.run.max), 1, 0.02);
    EXPECT_NEAR(milliseconds(slow.run.min), 6, 0.12);
    EXPECT_LT(milliseconds(quick.latency.max), 0.02);
    EXPECT_NEAR(milliseconds(slow.latency.mean()), 1, 0.1); // They wake at the same tick.
    EXPECT_NEAR(quick.share, 0.2, 0.01);
    EXPECT_NEAR(slow.share, 0.3, 0.01);

    EXPECT_EQ(slow.stackSize, 1024U);
    EXPECT_TRUE(slow.stackIsExact);
    EXPECT_THAT(slow.stackBytes.value_or(0), testing::AllOf(testing::Ge(400U), testing::Lt(520U)));
    EXPECT_LT(quick.stackBytes.value_or(~0U), 200U);
    EXPECT_NEAR(rowOf(table, "TIM6_DAC").period.mean(), 4000, 1);
    EXPECT_LT(rowOf(table, "idle").share, 0.01);
    EXPECT_LT(rowOf(table, "main").stackBytes.value_or(0), 1024U);

    double shares = 0;
    for (const TaskRow& row : table.rows)
        shares += row.share;
    const CpuCounters counters = simulation->status().counters;
    EXPECT_NEAR(shares,
                1 - static_cast<double>(counters.sleepCycles + counters.idleCycles) /
                        static_cast<double>(counters.cycles),
                0.001);
}

INSTANTIATE_TEST_SUITE_P(, Tasks, testing::Bool(),
                         [](const auto& test) { return test.param ? "WithSymbols" : "Without"; });

TEST(TaskSpans, FollowOneAnother) {
    const auto simulation = ran(tasksProgram(), optionsFor("", 60 * kMillisecond));
    const Insight& insight = Insight::of(*simulation);
    const TaskTable table = insight.tasks();
    std::vector<std::string> names;
    Time reached = 21 * kMillisecond;
    for (const TaskSpan& span : insight.taskSpans(reached, 31 * kMillisecond, 100)) {
        EXPECT_EQ(std::exchange(reached, span.to), span.from);
        names.push_back(table.rows.at(span.row).name);
    }
    EXPECT_EQ(reached, 31 * kMillisecond);
    EXPECT_THAT(names, testing::ElementsAre("quick", "<slow>", "quick", "<slow>", "idle", "quick"));
    EXPECT_EQ(insight.taskSpans(0, kNever, 3).size(), 3U);
}

TEST(Energy, TellsSleepFromSpinningAndFindsIdleClocks) {
    const Energy sleeper =
        Insight::of(*ran(tasksProgram(), optionsFor("", 400 * kMillisecond))).energy();
    EXPECT_EQ(sleeper.working + sleeper.spinning + sleeper.asleep, 400 * kMillisecond);
    EXPECT_NEAR(toSeconds(sleeper.asleep), 0.2, 0.015);
    EXPECT_NEAR(static_cast<double>(sleeper.wakeUps), 0.2 * 21'000, 400);

    // The AP7000 starts with every peripheral's clock running.
    const Energy spinner =
        Insight::of(*ran(planted("stk1000", NO_FAULT), optionsFor("stk1000"))).energy();
    EXPECT_EQ(spinner.asleep, 0U);
    EXPECT_GT(spinner.spinning, 0U);
    std::vector<std::string> wasted;
    for (const ClockUse& clock : spinner.clocks) {
        if (clock.wasted())
            wasted.push_back(clock.name);
    }
    EXPECT_THAT(wasted, testing::IsSupersetOf({"PIOD", "USART2"}));
    EXPECT_THAT(wasted, testing::Not(testing::Contains(testing::AnyOf("ABDAC", "PIOB"))));
}

TEST(CodeNames, AreThoseThatTheAuthorWrote) {
    EXPECT_EQ(plainName("_ZN4Knob4readEPFviE"), "Knob::read");
    EXPECT_EQ(plainName("_Z9sampleISRv.part.0"), "sampleISR");
    EXPECT_EQ(plainName("mix.constprop.0"), "mix");
    EXPECT_EQ(plainName("_Znot mangled"), "_Znot mangled");
}

TEST(CodeNames, KnowTheCompilersHelpers) {
    for (const char* name :
         {"__aeabi_dmul", "__aeabi_ui2f", "__divsf3", "__avr32_f64_div", "__fixdfsi"})
        EXPECT_EQ(kindOfRoutine(name), Routine::Kind::SoftFloat) << name;
    for (const char* name : {"__aeabi_uidivmod", "__udivsi3", "__moddi3", "__avr32_udiv64"})
        EXPECT_EQ(kindOfRoutine(name), Routine::Kind::Division) << name;
    for (const char* name : {"sinf", "memcpy", "__ieee754_pow"})
        EXPECT_EQ(kindOfRoutine(name), Routine::Kind::Library) << name;
    for (const char* name : {"sine", "divide", "mix_f32", "__libc_init_array"})
        EXPECT_EQ(kindOfRoutine(name), Routine::Kind::Own) << name;
}

} // namespace
} // namespace tonebench
