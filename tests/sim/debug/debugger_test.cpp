#include "sim/kernel/error.h"
#include "sim/kernel/peripheral.h"
#include "subject.h"

#include <set>

namespace tonebench::debug {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsSupersetOf;
using testing::ThrowsMessage;
using Reason = Pause::Reason;

class DebuggerTest : public SubjectTest {
protected:
    std::optional<Reason> reason() const {
        return debugger.pause() ? std::optional(debugger.pause()->reason) : std::nullopt;
    }
    std::optional<Reason> resume() {
        run->runUntil(run->now() + kSecond);
        return reason();
    }
    void runTo(const std::string& place, int times = 1) {
        const unsigned number = debugger.addBreakpoint(place).number;
        while (times-- > 0)
            ASSERT_EQ(resume(), Reason::Breakpoint) << place;
        debugger.removeBreakpoint(number);
    }
    uint32_t line() const { return callStack(debugger)[0].source.value_or(SourceLine{}).line; }
    uint32_t step(Step step) {
        debugger.step(step);
        EXPECT_EQ(resume(), Reason::Step);
        return line();
    }
    std::optional<Reason> search() {
        while (debugger.search()) {
        }
        return reason();
    }
    uint32_t stepBack(Step step) {
        debugger.stepBack(step);
        EXPECT_EQ(search(), Reason::Step);
        return line();
    }
    std::optional<Reason> continueBack() {
        debugger.continueBack();
        return search();
    }
    std::vector<std::string> functions() const {
        std::vector<std::string> names;
        for (const StackFrame& frame : callStack(debugger))
            names.push_back((frame.interrupted ? "!" : "") + frame.function);
        return names;
    }
    void write(std::string_view name, uint32_t value) {
        std::array<uint8_t, 4> bytes{};
        storeValue(bytes.data(), 4, variable(name).order, value);
        ASSERT_TRUE(debugger.writeMemory(variable(name).address, bytes));
    }
    uint32_t sp() const { return callStack(debugger)[0].sp; }
};

TEST_P(DebuggerTest, BreakpointsGoByFunctionLineAndAddress) {
    runTo("work");
    const uint32_t work = run->processor().pc();
    EXPECT_EQ(valueOf("rounds"), 0);
    runTo(placeOf("adding"), 3);
    EXPECT_EQ(line(), lineOf("adding"));
    EXPECT_THAT(debugger.pause()->text, HasSubstr(placeOf("adding")));
    EXPECT_EQ(valueOf("total"), 2 * kSum);
    run->reset();
    runTo(fmt::format("{:#x}", work));
    EXPECT_EQ(valueOf("total"), 0);

    if (run->firmware().image->findSymbol("unused") == nullptr) {
        EXPECT_GT(debugger.addBreakpoint(placeOf("discarded")).source->line,
                  lineOf("discarded") + 2);
    }

    const auto failure = [this](const char* place, const char* text) {
        EXPECT_THAT([&] { debugger.addBreakpoint(place); },
                    ThrowsMessage<InputError>(HasSubstr(text)));
    };
    failure("sqare", "did you mean 'square'?");
    failure("subjekt.c:3", "did you mean 'subject.c'?");
    failure("subject.c:9999", "no code at line 9999");
    failure("0x7000000g", "there is no memory");
    failure("", "has no function");
}

TEST_P(DebuggerTest, DebuggingChangesNoCycleAndNoSample) {
    const Time end = (isOn("de1soc") ? 4 : 40) * kMillisecond;
    run->runUntil(end);
    ASSERT_GT(run->processor().counters().idleCycles, 0);
    for (const EngineKind kind : {EngineKind::Interpreter, kFastestEngine}) {
        RunOptions options;
        options.engine.kind = kind;
        const auto other = start(options);
        Debugger& busy = Debugger::of(*other);
        busy.addBreakpoint("on_tick");
        int pauses = 0;
        for (; other->now() < end; other->runUntil(end), ++pauses) {
            if (pauses % 3 == 1)
                busy.step(static_cast<Step>(pauses / 3 % 3));
            if (pauses % 50 == 9)
                readPeripheral(busy, peripherals(busy)[pauses / 50 % 8].name);
            if (pauses == 100)
                busy.addWatchpoint({variable("total").address, 4, false, true});
            if (pauses == 200 || pauses == 300)
                (busy.*(pauses == 200 ? &Debugger::addWatchpoint : &Debugger::removeWatchpoint))(
                    {variable("ticks").address, 4, true, true});
            if (pauses == 400)
                busy.removeBreakpoint(1);
            if (pauses > 400)
                busy.cancel();
        }
        EXPECT_GT(pauses, 400);
        EXPECT_EQ(other->processor().counters(), run->processor().counters());
        EXPECT_EQ(other->processor().registers(), run->processor().registers());
        EXPECT_EQ(other->recentAudio(1000), run->recentAudio(1000));
        EXPECT_EQ(other->notices().size(), run->notices().size());
    }
}

TEST_P(DebuggerTest, AnIdleLoopStopsAtEveryTurn) {
    runTo(placeOf("counting"), 4);
    runTo(placeOf("waiting"));
    const CpuCounters before = run->processor().counters();
    for (const double ticks = valueOf("ticks"); valueOf("ticks") < ticks + 20;)
        run->runUntil(run->now() + 10 * kMicrosecond);
    ASSERT_GT(run->processor().counters().idleCycles, before.idleCycles);

    // The shortest gap is one turn, and skipping would stretch most to a whole tick.
    const auto expectEveryTurn = [this](Reason expected) {
        std::multiset<uint64_t> gaps;
        for (int turn = 0; turn < 60; ++turn) {
            const uint64_t from = run->processor().counters().instructions;
            EXPECT_EQ(resume(), expected);
            gaps.insert(run->processor().counters().instructions - from);
        }
        EXPECT_LT(*std::next(gaps.begin(), 40), 10);
    };
    const Watchpoint reads{variable("ticks").address, 4, true, false};
    debugger.addWatchpoint(reads);
    expectEveryTurn(Reason::Watchpoint);
    while (line() != lineOf("waiting"))
        ASSERT_EQ(resume(), Reason::Watchpoint);
    debugger.removeWatchpoint(reads);
    debugger.addBreakpoint(fmt::format("{:#x}", run->processor().pc()));
    expectEveryTurn(Reason::Breakpoint);
}

TEST_P(DebuggerTest, AWatchpointStopsAfterTheStoreAndGoingBackBeforeIt) {
    run->runUntil(12 * kMillisecond); // So that the store has its fast path.
    const double total = valueOf("total");
    debugger.addWatchpoint({variable("total").address + 1, 1});
    EXPECT_EQ(resume(), Reason::Watchpoint);
    EXPECT_EQ(valueOf("total"), total + kSum);
    const uint64_t after = run->processor().counters().instructions;
    EXPECT_EQ(resume(), Reason::Watchpoint);
    EXPECT_EQ(continueBack(), Reason::Watchpoint);
    EXPECT_EQ(valueOf("total"), total + kSum);
    EXPECT_EQ(continueBack(), Reason::Watchpoint);
    EXPECT_EQ(valueOf("total"), total);
    EXPECT_EQ(line(), lineOf("adding"));
    EXPECT_EQ(run->processor().counters().instructions, after - 1);
}

TEST_P(DebuggerTest, InstructionStepsPassOverInterruptsBothWays) {
    runTo(placeOf("calling"), 2);
    const double ticks = valueOf("ticks");
    const uint32_t top = sp();
    std::vector<std::pair<uint32_t, uint32_t>> path;
    size_t sinceTick = 0;
    while (sinceTick < 5) {
        path.emplace_back(run->processor().pc(), sp());
        step(Step::Instruction);
        ASSERT_THAT(functions(), IsSupersetOf({"work"}));
        ASSERT_LT(top - sp(), 100);
        sinceTick += valueOf("ticks") > ticks ? 1 : 0;
    }
    for (int count = 0; count < 10 && !path.empty(); ++count, path.pop_back()) {
        stepBack(Step::Instruction);
        ASSERT_EQ(std::pair(run->processor().pc(), sp()), path.back());
    }
    EXPECT_EQ(valueOf("ticks"), ticks);
}

TEST_P(DebuggerTest, LineStepsGoIntoOverAndOut) {
    runTo(placeOf("counting"), 2);
    EXPECT_EQ(step(Step::Into), lineOf("calling"));
    const double ticks = valueOf("ticks");
    EXPECT_EQ(step(Step::Over), lineOf("adding"));
    EXPECT_GT(valueOf("ticks"), ticks);
    EXPECT_EQ(step(Step::Over), lineOf("triangular"));
    step(Step::Into);
    EXPECT_EQ(functions()[0], "triangle");

    // The same line runs in deeper calls first.
    runTo(placeOf("recursing"));
    const uint32_t frame = sp();
    EXPECT_EQ(step(Step::Over), lineOf("returning"));
    EXPECT_EQ(sp(), frame);
    EXPECT_EQ(stepBack(Step::Over), lineOf("recursing"));
    EXPECT_EQ(sp(), frame);
    EXPECT_EQ(step(Step::Out), lineOf("triangular"));

    runTo(placeOf("summing"));
    EXPECT_EQ(step(Step::Out), lineOf("calling"));
    EXPECT_EQ(step(Step::Over), lineOf("adding"));
    EXPECT_EQ(stepBack(Step::Over), lineOf("calling"));
    EXPECT_EQ(stepBack(Step::Over), lineOf("counting"));
    EXPECT_EQ(valueOf("rounds"), 2);
    runTo(placeOf("summing"), 200);
    EXPECT_EQ(stepBack(Step::Out), lineOf("calling"));
    runTo(placeOf("adding"));
    stepBack(Step::Into);
    stepBack(Step::Into);
    EXPECT_EQ(functions()[0], "sum_of_squares");
}

TEST_P(DebuggerTest, ReverseContinueVisitsEachHitAndThenTheStart) {
    debugger.addBreakpoint(placeOf("adding"));
    std::vector<CpuCounters> hits;
    for (int round = 0; round < 3; ++round) {
        ASSERT_EQ(resume(), Reason::Breakpoint);
        hits.push_back(run->processor().counters());
    }
    for (const int round : {1, 0}) {
        ASSERT_EQ(continueBack(), Reason::Breakpoint);
        EXPECT_EQ(run->processor().counters(), hits[round]);
    }
    EXPECT_EQ(continueBack(), Reason::StartOfHistory);
    EXPECT_EQ(run->processor().counters().instructions, 0);
    debugger.stepBack(Step::Instruction);
    EXPECT_EQ(search(), Reason::StartOfHistory);
    EXPECT_EQ(resume(), Reason::Breakpoint);
    EXPECT_EQ(run->processor().counters(), hits[0]);
}

TEST_P(DebuggerTest, WritesAreRepeatedByReplays) {
    // The reset that comes first takes no time, and must not undo this.
    step(Step::Instruction);
    ASSERT_TRUE(debugger.writeRegister("r6", 0x1234));
    EXPECT_FALSE(debugger.writeRegister("r99", 1));
    step(Step::Instruction);
    step(Step::Instruction);
    stepBack(Step::Instruction);
    EXPECT_THAT(run->processor().registers(), Contains(RegisterValue{"r6", 0x1234}));

    debugger.addBreakpoint(placeOf("counting"));
    resume();
    resume();
    write("scale", 3);
    resume();
    resume();
    EXPECT_EQ(valueOf("total"), 7 * kSum);
    for (const uint32_t sums : {4, 1, 0}) {
        ASSERT_EQ(continueBack(), Reason::Breakpoint);
        EXPECT_EQ(valueOf("total"), sums * kSum);
    }
    EXPECT_EQ(valueOf("scale"), 1);
    resume();
    resume();
    EXPECT_EQ(valueOf("total"), 4 * kSum);
}

TEST_P(DebuggerTest, AFaultCanBeLeftBackwards) {
    runTo(placeOf("counting"));
    write("wild", 0x70000001);
    resume();
    ASSERT_TRUE(run->stopped());
    // The AVR32's library has a handler, which gives up in its turn.
    EXPECT_EQ(functions()[0], isOn("stk1000") ? "panic" : "work");
    if (isOn("stk1000")) {
        const unsigned number = debugger.addBreakpoint(placeOf("crashing")).number;
        continueBack();
        debugger.removeBreakpoint(number);
        step(Step::Over);
        EXPECT_EQ(functions()[0], "__exception_table");
    }
    debugger.addBreakpoint(placeOf("adding"));
    EXPECT_EQ(continueBack(), Reason::Breakpoint);
    write("wild", 0);
    EXPECT_EQ(resume(), Reason::Breakpoint);
    EXPECT_EQ(valueOf("rounds"), 2);
}

TEST_P(DebuggerTest, TheCallStackHoldsAtEveryInstructionAndCrossesHandlers) {
    runTo(placeOf("bottom"));
    std::vector<StackFrame> frames = callStack(debugger);
    ASSERT_GE(frames.size(), 7);
    EXPECT_EQ(frames[4].source->line, lineOf("recursing"));
    EXPECT_EQ(frames[5].source->line, lineOf("triangular"));
    EXPECT_EQ(frames[6].function, hasTasks() ? "worker" : "main");
    runTo("triangle");
    for (; functions()[0] != "work"; step(Step::Instruction)) {
        std::vector<std::string> names = functions();
        std::erase(names, "triangle");
        ASSERT_THAT(names, testing::AllOf(testing::SizeIs(testing::Ge(2)), Contains("work")));
    }

    runTo(placeOf("waiting"));
    runTo(hasTasks() ? "kernel_tick" : placeOf("ticking"));
    EXPECT_THAT(functions(), IsSupersetOf({"!work", hasTasks() ? "worker" : "main"}));
}

TEST_P(DebuggerTest, TheCallStackNeedsOnlySymbols) {
    Firmware firmware = run->firmware();
    auto bare = std::make_shared<Image>(*firmware.image);
    bare->path = "gone.elf";
    bare->debug = {};
    firmware.image = bare;
    Simulation other(firmware, {});
    const auto callers = [](const Debugger& of) {
        std::vector<uint32_t> addresses;
        for (const StackFrame& frame : callStack(of))
            if (!frame.inlined)
                addresses.push_back(frame.pc);
        return addresses;
    };
    runTo("work");
    for (int sample = 0; sample < 400; ++sample) {
        run->runUntil(run->now() + (isOn("de1soc") ? 37'000 : 3'700'000));
        other.runUntil(run->now());
        ASSERT_EQ(callers(Debugger::of(other)), callers(debugger))
            << testing::PrintToString(functions());
    }
}

TEST_P(DebuggerTest, CodeAndSourceAreListed) {
    runTo("sum_of_squares");
    const uint32_t pc = run->processor().pc();
    const std::vector<ListedInstruction> rows = disassembleAround(debugger, pc, 3, 40);
    ASSERT_EQ(rows.size(), 44);
    EXPECT_EQ(rows[3].address, pc);
    EXPECT_EQ(rows[3].label, "sum_of_squares");
    EXPECT_THAT(rows, Contains(testing::Field(&ListedInstruction::text, HasSubstr("<square>"))));
    step(Step::Instruction);
    EXPECT_EQ(rows[4].address, run->processor().pc());

    const auto lines = readSource(*run->firmware().image, rows[3].source->file);
    ASSERT_TRUE(lines);
    EXPECT_THAT((*lines)[rows[3].source->line - 1], HasSubstr("uint32_t sum_of_squares("));
    Image moved;
    moved.path = SUBJECT_SOURCE ".elf";
    EXPECT_EQ(readSource(moved, "C:\\work\\debug\\subject.c"), lines);
    EXPECT_FALSE(readSource(moved, "/nowhere/other.c"));
}

TEST_P(DebuggerTest, GlobalsHaveTypesAndValues) {
    runTo("work");
    std::map<std::string, VariableNode> all;
    for (const VariableNode& node : globals(debugger))
        all[node.name] = node;
    EXPECT_EQ(all.at("scale").typeName, "volatile uint32_t");
    EXPECT_EQ(formatValue(debugger, all.at("scale")), "1");
    EXPECT_EQ(formatValue(debugger, all.at("wild")), "0x0");
    const VariableNode& voices = all.at("voices");
    EXPECT_EQ(voices.typeName, "struct Voice[2]");
    EXPECT_EQ(formatValue(debugger, voices),
              "{{level = -5, mode = 2, gain = 0.5}, {level = 7, mode = 5, gain = 1.25}}");
    EXPECT_EQ(voices.child(1).typeName, "struct Voice");
    EXPECT_EQ(voices.child(1).child(2).expression, "voices[1].gain");
    EXPECT_EQ(voices.child(1).child(2).address, variable("voices[1].gain").address);
}

TEST_P(DebuggerTest, ReadingEveryRegisterLeavesTheMachineAlone) {
    run->runUntil(10 * kMillisecond);
    const Snapshot before = run->save();
    const size_t warnings = run->system().diagnostics().warnings().size();
    size_t fields = 0;
    for (const PeripheralInfo& peripheral : peripherals(debugger)) {
        for (const RegisterReading& reading : readPeripheral(debugger, peripheral.name))
            fields += reading.fields.size();
        debugger.readMemory(peripheral.base, 64);
    }
    EXPECT_GT(fields, 20);
    EXPECT_TRUE(run->save() == before);
    EXPECT_EQ(run->system().diagnostics().warnings().size(), warnings);
    EXPECT_THROW(readPeripheral(debugger, "nothing"), InputError);
}

TEST_P(DebuggerTest, FieldTablesAreWellFormed) {
    for (const Region& region : run->system().bus().regions()) {
        for (const Register& entry : region.peripheral != nullptr ? region.peripheral->registers()
                                                                  : std::span<Register>()) {
            const std::vector<RegisterField> fields = decodeFields(entry.fields, ~0U);
            EXPECT_EQ(fields.size(), std::count(entry.fields.begin(), entry.fields.end(), ':'));
            uint32_t taken = 0;
            for (const RegisterField& field : fields) {
                EXPECT_EQ(taken & field.value << field.position, 0) << entry.fields;
                taken |= field.value << field.position;
            }
        }
    }
}

TEST(RegisterFields, AreTakenApart) {
    std::vector<std::string> seen;
    for (const RegisterField& field : decodeFields("EN:0 MODE:3-1 TOP:31-16", 0x8001000b))
        seen.push_back(fmt::format("{}={}", field.name, field.value));
    EXPECT_THAT(seen, ElementsAre("EN=1", "MODE=5", "TOP=32769"));
}

INSTANTIATE_TEST_SUITE_P(Boards, DebuggerTest, allBoardNames(), boardName);

} // namespace
} // namespace tonebench::debug
