// Latencies are those of Atmel's pipeline description for GCC. Where the model estimates, the
// expected value is the one in docs/processors.md.

#include "machine.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

namespace tonebench::avr32 {
namespace {

/// The cycles that `code` adds between two reads of COUNT, on each of eight passes.
std::vector<uint32_t> passes(std::string_view code, std::string_view setUp = "") {
    const auto measure = [&](std::string_view body, const EngineOptions& options) {
        Machine machine(fmt::format(R"(
            mov r7, DEVICE; mov r6, 8; mov sp, 0x8000; mov r1, 1; mov r2, 1; set r10, SLOW; {}
         0: mfsr r8, COUNT
            {}
       end: mfsr r9, COUNT
            sub r9, r8; st.w r7[OUT], r9; sub r6, 1; brne 0b; sleep 0
          leaf: retal 0)",
                                    setUp, body),
                        options);
        return machine.runTo().output();
    };
    const uint32_t overhead = measure("", kInterpreter).back();
    std::vector<uint32_t> cycles = measure(code, kInterpreter);
    EXPECT_EQ(measure(code, {}), cycles) << code;
    for (uint32_t& count : cycles)
        count -= overhead;
    return cycles;
}

uint32_t warm(std::string_view code) {
    return passes(code).back();
}

/// How long after an instruction starts the next can use r0.
uint32_t latency(std::string_view instruction) {
    return warm(fmt::format("{}; mov r3, r0", instruction)) - 1;
}

TEST(Avr32Timing, ResultLatencies) {
    EXPECT_EQ(latency("add r0, r1"), 1);
    EXPECT_EQ(latency("satadd.w r0, r1, r2"), 2);
    EXPECT_EQ(latency("mulhh.w r0, r1:b, r2:b"), 2);
    EXPECT_EQ(latency("mul r0, r1, r2"), 3);
    EXPECT_EQ(latency("mulu.d r0, r2, r2"), 5);
    EXPECT_EQ(latency("machh.w r0, r1:b, r2:b"), 3);
    EXPECT_EQ(latency("mac r0, r1, r2"), 4);
    EXPECT_EQ(latency("macs.d r0, r2, r2"), 6);
    EXPECT_EQ(latency("divu r0, r2, r2"), 33);
    EXPECT_EQ(latency("ld.w r0, sp[0]"), 2);
    EXPECT_EQ(latency("ld.ub r0, sp[0]"), 3);
    EXPECT_EQ(latency("ld.d r0, sp"), 3);
    EXPECT_EQ(latency("ldm sp, r0-r3"), 4);
}

TEST(Avr32Timing, IndependentWorkHidesALatency) {
    EXPECT_EQ(warm("ld.w r0, sp[0]; add r1, r2; mov r3, r0"), 3);
    EXPECT_EQ(warm("divu r0, r2, r2; .rept 20; add r4, r5; .endr; mov r3, r1"), 34);
    EXPECT_EQ(warm("ld.w r0, sp[0]; st.w sp[4], r0"), 2);
}

TEST(Avr32Timing, TheMultiplierTakesOneJobAtATime) {
    EXPECT_EQ(warm("divu r0, r2, r2; mul r3, r2, r2"), 33);
    EXPECT_EQ(warm("mul r0, r2, r2; mul r3, r2, r2"), 3);
    EXPECT_EQ(warm("machh.w r0, r1:b, r2:b; machh.w r0, r1:b, r2:b"), 4);
}

TEST(Avr32Timing, AnInterlockReachesAcrossABranch) {
    EXPECT_EQ(warm("divu r0, r2, r2; rjmp 1f; nop; 1: mov r3, r0"), 34);
}

TEST(Avr32Timing, ABranchCostsUntilItIsLearnt) {
    const std::vector<uint32_t> cycles = passes("rjmp 1f; nop; 1:");
    EXPECT_EQ(cycles[0], 4);
    EXPECT_EQ(cycles[1], 0);
    EXPECT_EQ(warm("cp.w r1, 0; breq 1f; 1:"), 2);
    EXPECT_EQ(warm("rcall leaf"), 2);
    EXPECT_EQ(passes("mov pc, r5", "set r5, end").back(), 4);
}

TEST(Avr32Timing, LeavingALoopIsMispredicted) {
    // A mov, ten subs, nine folded branches and the one that falls through.
    EXPECT_EQ(warm("mov r0, 10; 1: sub r0, 1; brne 1b"), 1 + 10 + 4);
}

constexpr uint32_t kLineFill = 3 + 16 * 2;

TEST(Avr32Timing, ADataMissFillsALineOnce) {
    const std::vector<uint32_t> cycles = passes("ld.w r0, r10[0]; ld.w r3, r10[28]");
    EXPECT_EQ(cycles[0], 2 + kLineFill);
    EXPECT_EQ(cycles[1], 2);
}

TEST(Avr32Timing, TheDataCacheHasFourWaysAndEvictsTheOldest) {
    const std::string four = "ld.w r0, r10[0]; ld.w r0, r10[0x1000]; ld.w r0, r10[0x2000];"
                             "ld.w r0, r10[0x3000];";
    EXPECT_EQ(warm(four), 4);
    EXPECT_EQ(warm(four + "ld.w r0, r10[0x4000]"), 5 + 5 * kLineFill);
    EXPECT_EQ(warm(four + "ld.w r0, r10[0x4020]"), 5);
}

TEST(Avr32Timing, AStoreMissDoesNotAllocate) {
    const std::vector<uint32_t> cycles = passes("st.w r10[0], r1; ld.w r0, r10[4]");
    // The read waits for the buffered word to be written, and then fills the line.
    EXPECT_EQ(cycles[0], 2 + (3 + 2 * 4) + kLineFill);
    EXPECT_EQ(cycles[1], 2);
}

TEST(Avr32Timing, InvalidatingALineMakesItMissAgain) {
    EXPECT_EQ(warm("cache r10[0], 0x0b; ld.w r0, r10[0]"), 2 + 1 + kLineFill);
}

TEST(Avr32Timing, UncachedAccessesPayTheirWaitStates) {
    EXPECT_EQ(passes("ld.w r0, r5[0]", "set r5, 0xb0000000").back(), 1 + 3 + 2 * 2);
    EXPECT_EQ(passes("st.h r5[0], r0", "set r5, 0xb0000000").back(), 1 + 3 + 4);
    EXPECT_EQ(warm("ld.w r0, r7[LATCH]"), 1 + 5);
}

TEST(Avr32Timing, CodeIsFetchedByLineWhenCachedAndByWordWhenNot) {
    // 31 nops and a return, two lines in all, copied to the slow memory.
    const auto callAt = [](uint32_t address) {
        return passes("icall r5", fmt::format(R"(
            set r5, 0xb0000000; set r0, 0xd703d703; .rept 15; st.w r5++, r0; .endr
            set r0, 0xd7035efd; st.w r5[0], r0; set r5, {})",
                                              address));
    };
    const std::vector<uint32_t> cached = callAt(0x90000000);
    EXPECT_EQ(cached[0], 4 + 32 + 2 * kLineFill);
    EXPECT_EQ(cached[1], 4 + 32);
    EXPECT_EQ(callAt(0xb0000000).back(), 4 + 32 + 16 * (3 + 2 * 2));
}

} // namespace
} // namespace tonebench::avr32
