// What things cost, read as firmware would read it: from the performance counters.

#include "machine.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace tonebench::cortex_a9 {
namespace {

struct Counts {
    uint32_t cycles;
    uint32_t dataMisses;
    uint32_t loads;
    uint32_t mispredictions;
    bool operator==(const Counts&) const = default;
};

/// The last of so many runs of `code`, which may use R0 to R11.
Counts countsOf(std::string_view setUp, std::string_view code, unsigned runs = 1) {
    const Program program = assemble(fmt::format(R"(
        {}
        counter = 0
        .irp event, 0x03, 0x06, 0x10
            mov r0, #counter; mcr p15, 0, r0, c9, c12, 5
            mov r0, #\event; mcr p15, 0, r0, c9, c13, 1
            counter = counter + 1
        .endr
        mov r0, #0x80000007; mcr p15, 0, r0, c9, c12, 1
        mov r12, #{}
        b again
        .ltorg
        .balign 32
    again:
        mov r0, #7; mcr p15, 0, r0, c9, c12, 0
        {}
        mov r0, #0; mcr p15, 0, r0, c9, c12, 0
        subs r12, #1; bne again
        mrc p15, 0, r4, c9, c13, 0
        .irp into, r5, r6, r7
            mcr p15, 0, r0, c9, c12, 5; mrc p15, 0, \into, c9, c13, 2; add r0, #1
        .endr
        done
    )",
                                                 setUp, runs, code));
    std::vector<Counts> results;
    for (const EngineOptions& options : kBothEngines) {
        Machine machine(program, options);
        EXPECT_EQ(machine.runTo(1'000'000'000).outcome(), "done") << code;
        results.push_back(
            {machine.reg("r4"), machine.reg("r5"), machine.reg("r6"), machine.reg("r7")});
    }
    EXPECT_TRUE(results[0] == results[1]) << code;
    return results[0];
}

/// For each of 100 repeats, once the caches are warm.
double cyclesOf(std::string_view code, std::string_view setUp = "caches_on") {
    return countsOf(setUp, fmt::format("ldr r11, =RAM; .rept 100; {}; .endr", code), 4).cycles /
           100.0;
}

// Programs of the same shape as those measured on silicon, which docs/accuracy.md lists.

/// Reads 256 words twice, in a loop of four instructions.
constexpr std::string_view kLoadLoop = R"(
        mov r8, #0x400000; mov r9, #2
    1:  mov r10, #0
    2:  ldr r0, [r8, r10, lsl #2]
        add r10, #1; cmp r10, #256; blo 2b
        subs r9, #1; bne 1b
)";

/// The schoolbook product of square matrices of doubles, as a compiler would leave it that keeps
/// tests at the top of loops and computes each address anew: 14 instructions for each term.
std::string product(unsigned size) {
    return fmt::format(R"(
        .macro element base, row, column
            mul r0, r1, \row; add r0, \column; add r0, \base, r0, lsl #3
        .endm
        mov r1, #{}; ldr r9, =RAM; add r10, r9, #{}; add r11, r10, #{}
        mov r2, #0
    1:  cmp r2, r1; bhs 6f
        mov r3, #0
    2:  cmp r3, r1; bhs 5f
        vldr d7, [sp, #-8]; mov r8, #0
    3:  cmp r8, r1; bhs 4f
        element r9, r2, r8; vldr d4, [r0]
        element r10, r8, r3; vldr d5, [r0]
        vmul.f64 d6, d4, d5; vadd.f64 d7, d7, d6
        add r8, #1; b 3b
    4:  element r11, r2, r3; vstr d7, [r0]
        add r3, #1; b 2b
    5:  add r2, #1; b 1b
    6:
    )",
                       size, 8 * size * size, 8 * size * size);
}

void expectNearSilicon(uint32_t ours, double silicon) {
    EXPECT_NEAR(ours, silicon, 0.15 * silicon);
}

TEST(CortexA9Timing, TheLoadLoopIsNearSilicon) {
    const Counts uncached = countsOf("", kLoadLoop);
    expectNearSilicon(uncached.cycles, 57'729);
    EXPECT_EQ(uncached.loads, 512);
    EXPECT_EQ(uncached.dataMisses, 0);
    EXPECT_EQ(countsOf("caches_on", kLoadLoop).dataMisses, 256 * 4 / 32);
    const Counts warm = countsOf("caches_on", kLoadLoop, 3);
    expectNearSilicon(warm.cycles, 1'097);
    EXPECT_EQ(warm.dataMisses, 0);
}

TEST(CortexA9Timing, TheSmallProductIsNearSilicon) {
    expectNearSilicon(countsOf("", product(16)).cycles, 1'046'777);
    expectNearSilicon(countsOf("caches_on", product(16)).cycles, 69'688);
}

TEST(LongCortexA9Timing, TheLargeProductIsNearSilicon) {
    expectNearSilicon(countsOf("", product(128)).cycles, 527'954'669);
    const Counts cached = countsOf("caches_on", product(128));
    expectNearSilicon(cached.cycles, 137'569'913);
    expectNearSilicon(cached.dataMisses, 2'110'834);
}

// The parts of the model. The counters' own instructions add up to 0.1 to each figure.

TEST(CortexA9Timing, IndependentInstructionsShareACycle) {
    EXPECT_NEAR(cyclesOf("add r0, #1; add r1, #1"), 1, 0.1);
    EXPECT_NEAR(cyclesOf("add r0, #1; add r0, #1"), 2, 0.1);
    EXPECT_NEAR(cyclesOf("ldr r0, [r11]; add r1, #1"), 1, 0.1);
    EXPECT_NEAR(cyclesOf("ldr r0, [r11]; ldr r1, [r11]"), 2, 0.1);
    EXPECT_NEAR(cyclesOf("ldr r0, [r11]; add r0, #1; add r0, #1"), 3, 0.1);
    EXPECT_NEAR(cyclesOf("ldm r11, {r0-r7}"), 4, 0.1);
    EXPECT_NEAR(cyclesOf("mul r0, r1, r2"), 2, 0.1);
}

TEST(CortexA9Timing, ACostDoesNotDependOnWhatTheTranslatorKnows) {
    // The shift may share its cycle with the comparison, whether or not its amount is known.
    EXPECT_NEAR(cyclesOf("mov r2, #3; nop; cmp r0, r1; movs r3, r4, lsl r2"), 2, 0.1);
    EXPECT_NEAR(cyclesOf("mov r2, #3; cmp r0, r1; movs r3, r4, lsl r2"), 1.5, 0.1);
}

TEST(CortexA9Timing, TheFpuHasTheManualsThroughputsAndLatencies) {
    EXPECT_NEAR(cyclesOf("vadd.f32 s0, s1, s2"), 1, 0.2);
    EXPECT_NEAR(cyclesOf("vadd.f32 s0, s0, s2"), 4, 0.2);
    EXPECT_NEAR(cyclesOf("vmul.f64 d0, d1, d2"), 2, 0.2);
    EXPECT_NEAR(cyclesOf("vmul.f64 d0, d0, d2"), 6, 0.2);
    EXPECT_NEAR(cyclesOf("vdiv.f32 s0, s0, s2"), 15, 0.2);
    EXPECT_NEAR(cyclesOf("vdiv.f64 d0, d1, d2"), 20, 0.2);
}

TEST(CortexA9Timing, OnlyTheExitOfALearntLoopIsMispredicted) {
    constexpr std::string_view kLoop = "mov r1, #100; 1: subs r1, #1; bne 1b";
    const Counts learnt = countsOf("", kLoop, 3);
    EXPECT_EQ(learnt.mispredictions, 1);
    EXPECT_NEAR(learnt.cycles, 100 + 11, 8);
    EXPECT_NEAR(countsOf("control 0, 0x800", kLoop, 3).cycles, 100 + 99 * 11, 8);
}

TEST(CortexA9Timing, EachRouteHasItsLatency) {
    EXPECT_NEAR(cyclesOf("ldr r0, [r11]", ""), 1 + 110, 0.1);
    EXPECT_NEAR(cyclesOf("str r0, [r10]", "ldr r10, =ON_CHIP"), 1 + 52, 0.1);
    for (const std::string_view setUp : {"ldr r10, =PERIOD", "caches_on; ldr r10, =PERIOD"})
        EXPECT_NEAR(cyclesOf("ldr r0, [r10]", setUp), 1 + 152, 0.1);
}

TEST(CortexA9Timing, TheSecondLevelHoldsWhatTheFirstCannot) {
    // 64 KB, a line at a time, with so much in between that no two misses overlap.
    constexpr std::string_view kSweep = R"(
        ldr r8, =RAM; mov r9, #2048
    1:  ldr r0, [r8], #32; .rept 30; nop; .endr; subs r9, #1; bne 1b)";
    const Counts without = countsOf("caches_on; poke L2_CONTROL, 0", kSweep, 2);
    const Counts with = countsOf("caches_on; poke L2_CONTROL, 1", kSweep, 2);
    EXPECT_GE(with.dataMisses, 1024);
    EXPECT_EQ(without.cycles - with.cycles, with.dataMisses * (108 + 4 * 2 - 25));
}

TEST(CortexA9Timing, MaintenanceTakesLinesOutOfTheCaches) {
    const auto missesWith = [](std::string_view operation) {
        return countsOf("caches_on; ldr r8, =RAM; mov r9, #0",
                        fmt::format("ldr r0, [r8]; mcr p15, 0, {}", operation), 2)
            .dataMisses;
    };
    EXPECT_EQ(missesWith("r8, c7, c10, 1"), 0); // Cleaning keeps the line.
    EXPECT_EQ(missesWith("r8, c7, c14, 1"), 1);
    EXPECT_EQ(missesWith("r9, c7, c6, 2"), 1);
    EXPECT_GT(countsOf("", "mcr p15, 0, r0, c7, c5, 0; .rept 16; nop; .endr", 2).cycles, 2 * 110);
}

TEST(CortexA9Timing, SkippingAPollingLoopChangesNothing) {
    for (const std::string_view setUp : {"", "caches_on"}) {
        const Program program = assemble(fmt::format(R"(
            {}
            poke PERIOD, 40001; cpsie i
            ldr r4, =RAM
        1:  mov r2, #3
        2:  subs r2, #1; bne 2b
            ldr r2, [r4]; cmp r2, #100; blo 1b
            done
        irq:
            poke CLEAR, 0; ldr r1, [r4]; add r1, #1; str r1, [r4]; subs pc, lr, #4
        )",
                                                     setUp));
        Machine expected(program, kEveryEngine.front());
        ASSERT_EQ(expected.runTo().outcome(), "done");
        EXPECT_GT(expected.counters().idleCycles, 3'500'000);
        for (const EngineOptions& options : std::span(kEveryEngine).subspan(1)) {
            Machine machine(program, options);
            EXPECT_EQ(machine.runTo().counters(), expected.counters());
            EXPECT_TRUE(machine.handlings == expected.handlings);
        }
    }
}

} // namespace
} // namespace tonebench::cortex_a9
