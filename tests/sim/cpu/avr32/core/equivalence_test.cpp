// Speed never changes a result: every engine, every way of slicing a run and every restored
// snapshot must agree with the plain interpreter, to the cycle.

#include "machine.h"

#include "sim/cpu/avr32/isa/instruction.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <cstring>
#include <random>

namespace tonebench::avr32 {
namespace {

/// Exceptions skip their instruction. Each level's handler reports the time and a register of the
/// code that it interrupted, and counts itself in the word at 0x7000.
std::string withHandlers(std::string_view main, std::array<uint32_t, 4> periods) {
    std::string source =
        "mov r11, DEVICE; mov sp, 0x8000; set r0, vectors; mtsr EVBA, r0; csrf EM; csrf GM\n";
    for (unsigned level = 0; level < 4; ++level)
        source += fmt::format("mov r0, {}; st.w r11[{}], r0\n", periods[level], 4 * level);
    source += fmt::format(R"(bral main
        .balign 0x400
    vectors:
        .rept 16; bral skip; .endr
    skip:
        pushm r0-r3; mfsr r0, RAR_EX; ld.ub r1, r0[0]; sub r0, -2; cp.w r1, 0xe0; subhs r0, -2
        mtsr RAR_EX, r0; popm r0-r3; rete
        .balign 0x200
    )");
    for (unsigned level = 0; level < 4; ++level)
        source += fmt::format(R"(
            pushm r0-r3; mov r1, DEVICE; st.w r1[OUT], r{}; mov r2, {}; st.w r1[PENDING], r2
            mov r1, 0x7000; ld.w r2, r1[0]; sub r2, -1; st.w r1[0], r2; popm r0-r3; rete
            .balign 0x40
        )",
                              level + 2, 1 << level);
    return source + fmt::format("main: {}", main);
}

/// Draws from the encoding table. R0-R7 hold data, R8 counts loops, R9 is an index, R10 a pointer.
class RandomProgram {
public:
    explicit RandomProgram(unsigned seed) : random_(seed) {
        for (const Encoding& row : encodings())
            if (isSelfContained(row))
                rows_.push_back(&row);
    }

    std::string source() {
        std::string main;
        for (int number = 0; number < 8; ++number)
            main += fmt::format("set r{}, {}\n", number, random_());
        main += "again:\n";
        for (int part = 0; part < 30; ++part)
            main += piece();
        main += "bral again\n";
        for (int leaf = 0; leaf < 4; ++leaf)
            main += fmt::format("leaf{}: pushm r4-r7, lr\n{}popm r4-r7, pc\n", leaf, straight());
        return withHandlers(main, {period(), period(), period(), period()});
    }

private:
    static bool isSelfContained(const Encoding& row) {
        constexpr std::array<std::string_view, 16> kOthers = {
            "br{",  "rjmp", "rcall", "acall", "icall",      "mcall", "ret",   "scall",
            "push", "popm", "mtsr",  "sleep", "breakpoint", "ssrf",  "csrf ", "sub sp"};
        return row.extension <= Extension::simd && row.op != Op::stdsp &&
               std::none_of(kOthers.begin(), kOthers.end(),
                            [&](std::string_view start) { return row.syntax.starts_with(start); });
    }

    uint32_t below(size_t limit) { return random_() % limit; }
    uint32_t period() { return below(4) == 0 ? 0 : 600 + below(2500); }

    std::string instruction() {
        const Encoding& row = *rows_[below(rows_.size())];
        Instruction drawn = decode(row.pattern | (random_() & ~row.mask));
        size_t position = 0;
        for (size_t index = 0; index < row.operands.size(); ++index) {
            position = row.syntax.find('{', position) + 1;
            const char letter = row.syntax[position];
            int32_t& operand = drawn.operands[index];
            const OperandType type = row.operands[index].type;
            const bool isPointer =
                letter == 'p' || letter == 'b' || (row.op == Op::xchg && index == 1);
            if (type == OperandType::reg)
                operand = isPointer ? 10 : letter == 'i' ? 9 : operand % 8;
            if (type == OperandType::pair ||
                (index == 0 && type == OperandType::reg && !isPointer &&
                 (row.op == Op::divs || row.op == Op::divu || row.op == Op::mulsD)))
                operand &= 6;
            if (type == OperandType::list16)
                operand &= 0xff;
            if (type == OperandType::s && row.operands[index].prefix == "[" && below(8) != 0)
                operand &= 0x303c;
        }
        const uint32_t word = encode(row.op, drawn.operands);
        return row.length == 2 ? fmt::format(".short {}\n", word >> 16)
                               : fmt::format(".short {}, {}\n", word >> 16, word & 0xffff);
    }

    std::string straight() {
        std::string text;
        for (uint32_t count = below(14); count-- > 0;)
            text += instruction();
        return text;
    }

    std::string piece() {
        constexpr std::array<uint32_t, 4> kPointers = {0x14000, 0x10010000, 0x90010000, 0xb0010000};
        const std::string_view condition = conditionName(static_cast<int32_t>(below(16)));
        const std::string setUp = fmt::format("set r10, {}; mov r9, r{}; andl r9, 0x3fc, COH\n",
                                              kPointers[below(4)], below(8));
        switch (below(9)) {
        case 0:
            return setUp +
                   fmt::format("mov r8, {}; 1: {}sub r8, 1; brne 1b\n", 1 + below(20), straight());
        case 1: return setUp + fmt::format("{}br{} 1f\n{}1:\n", straight(), condition, straight());
        case 2:
            return fmt::format("cp.w r{}, r{}; br{} 1f; rcall leaf{}; 1:\n", below(8), below(8),
                               condition, below(4));
        case 3: return setUp + fmt::format("ssrf GM\n{}csrf GM\n", straight());
        case 4: return fmt::format("mfsr r{}, COUNT; ld.w r{}, r11[NOW]\n", below(8), below(8));
        case 5:
            // Waits for the next interrupt, or for ever if the seed chose none.
            return below(3) != 0 ? "mov r9, 0x7000; ld.w r8, r9[0]; 1: ld.w r12, r9[0];"
                                   "cp.w r8, r12; breq 1b; mov r9, 0\n"
                                 : "sleep 0\n";
        case 6:
            return fmt::format("set r9, 1f; bfextu r8, r{}, 0, 11; orl r8, 0x3000; cbr r8, 3;"
                               "st.h r9[0], r8; mov r9, 0; 1: nop\n",
                               below(8));
        default: return setUp + straight() + straight();
        }
    }

    std::mt19937 random_;
    std::vector<const Encoding*> rows_;
};

void expectSameState(const Machine& machine, const Machine& reference) {
    EXPECT_EQ(machine.counters().cycles, reference.counters().cycles);
    EXPECT_EQ(machine.counters().instructions, reference.counters().instructions);
    EXPECT_EQ(machine.counters().idleCycles, reference.counters().idleCycles);
    EXPECT_EQ(machine.counters().sleepCycles, reference.counters().sleepCycles);
    EXPECT_TRUE(machine.system.processor().registers() == reference.system.processor().registers());
    EXPECT_EQ(machine.haltMessage(), reference.haltMessage());
    for (const auto memory : {&Machine::fast, &Machine::slow})
        EXPECT_EQ(std::memcmp((machine.*memory).bytes().data(), (reference.*memory).bytes().data(),
                              (reference.*memory).bytes().size()),
                  0);
}

template <typename Entry>
bool endsWith(const std::vector<Entry>& whole, const std::vector<Entry>& tail, size_t skipped) {
    return std::equal(whole.begin() + skipped, whole.end(), tail.begin(), tail.end());
}

/// Returns the reference's counters.
CpuCounters expectAgreement(const toolchain::FlatProgram& program, Cycles length, unsigned seed) {
    Machine reference(program, kInterpreter);
    reference.runTo(length);
    std::mt19937 random(seed);
    for (size_t engine = 0; engine < kEveryEngine.size(); ++engine) {
        SCOPED_TRACE(fmt::format("engine {}, seed {}", engine, seed));
        Machine machine(program, kEveryEngine[engine]);
        for (Cycles cycle = 0; cycle < length / 2; cycle += random() % (length / 50)) {
            machine.runTo(cycle);
            // A step may sleep up to its limit, and each later one takes a cycle more.
            machine.system.step(length * 3 / 4 * Machine::kCycle);
        }
        const Snapshot snapshot = machine.system.savedState().save();
        const size_t written = machine.device.written.size();
        const size_t handlings = machine.handlings.size();
        expectSameState(machine.runTo(length), reference);
        EXPECT_TRUE(machine.device.written == reference.device.written);
        EXPECT_TRUE(machine.handlings == reference.handlings);

        // Into another engine, which has already translated some other state of the memory.
        Machine restored(program, kEveryEngine[kEveryEngine.size() - 1 - engine]);
        restored.runTo(length / 10).system.savedState().restore(snapshot);
        restored.device.written.clear();
        restored.handlings.clear();
        expectSameState(restored.runTo(length), reference);
        EXPECT_TRUE(endsWith(reference.device.written, restored.device.written, written));
        EXPECT_TRUE(endsWith(reference.handlings, restored.handlings, handlings));
    }
    EXPECT_EQ(reference.haltMessage(), "");
    return reference.counters();
}

void checkRandomPrograms(unsigned firstSeed, unsigned count) {
    constexpr Cycles kLength = 100'000;
    CpuCounters total;
    for (unsigned seed = firstSeed; seed < firstSeed + count && !testing::Test::HasFailure();
         ++seed) {
        const CpuCounters counters =
            expectAgreement(Machine::assemble(RandomProgram(seed).source()), kLength, seed);
        total.instructions += counters.instructions;
        total.idleCycles += counters.idleCycles;
        total.sleepCycles += counters.sleepCycles;
    }
    // The programs must have worked, idled and slept, or they proved little.
    EXPECT_GT(total.instructions, count * kLength / 10);
    EXPECT_GT(total.idleCycles, count * kLength / 100);
    EXPECT_GT(total.sleepCycles, count * kLength / 100);
}

TEST(Avr32Equivalence, RandomProgramsWithInterrupts) {
    checkRandomPrograms(1, 30);
}

TEST(LongAvr32Equivalence, RandomProgramsWithInterrupts) {
    checkRandomPrograms(1000, 1000);
}

/// The share of main code's cycles that were found idle.
double idleShare(std::string_view loop) {
    constexpr Cycles kLength = 300'000;
    const toolchain::FlatProgram program = Machine::assemble(withHandlers(loop, {997, 0, 0, 0}));
    const CpuCounters counters = expectAgreement(program, kLength, 1);
    Machine machine(program, {});
    Cycles inHandlers = 0;
    for (const Machine::Handling& handling : machine.runTo(kLength).handlings)
        inHandlers += handling.source < 0 ? handling.counters.cycles : -handling.counters.cycles;
    if (machine.handlings.back().source >= 0)
        inHandlers += counters.cycles;
    return static_cast<double>(counters.idleCycles) / static_cast<double>(kLength - inHandlers);
}

TEST(Avr32Idle, LoopsThatChangeNothingAreIdle) {
    for (const char* loop : {
             "rjmp main",
             "mov r1, 0x7000; 1: ld.w r0, r1[0]; cp.w r0, -1; brne 1b",
             "ld.w r0, r11[LATCH]; mov r1, 1; st.w r11[LATCH], r1; rjmp main",
             "ssrf GM; ld.w r0, sp[0]; csrf GM; rjmp main",
             "rcall 1f; rcall 1f; rjmp main; 1: pushm r4-r7, lr; mov r4, 1; popm r4-r7, pc",
         })
        EXPECT_GT(idleShare(loop), 0.95) << loop;
}

TEST(Avr32Idle, LoopsThatDoSomethingAreNot) {
    for (const char* loop : {
             "sub r0, 1; rjmp main",
             "ld.w r0, sp[0]; sub r0, 1; st.w sp[0], r0; mov r0, 0; cp.w r0, 0; rjmp main",
             "mfsr r0, COUNT; mov r0, 0; rjmp main",
             "ld.w r0, r11[NOW]; mov r0, 0; rjmp main",
             "st.w r11[LATCH], r11; st.w r11[LATCH], sp; rjmp main",
         })
        EXPECT_EQ(idleShare(loop), 0) << loop;
}

TEST(Avr32Idle, SkippingMakesAnHourOfWaitingAffordable) {
    // Without skipping, these 72 thousand million turns would outlast the test's time limit.
    constexpr Cycles kHour = Cycles{3600} * 20'000'000;
    Machine machine("1: rjmp 1b", {EngineKind::Interpreter, true});
    EXPECT_EQ(machine.runTo(kHour).counters().instructions, kHour - 3);
}

} // namespace
} // namespace tonebench::avr32
