// What instructions do: random streams against Unicorn, and then what those cannot reach, with
// expected values from Arm's architecture manual.

#include "../batch.h"
#include "machine.h"
#include "sim/cpu/arm/cortex_a9/emitter.h"
#include "sim/kernel/debug_port.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cstring>

namespace tonebench::cortex_a9 {
namespace {

using arm::Batch;
using testing::HasSubstr;
using Expected = std::initializer_list<std::pair<std::string_view, uint32_t>>;

// Random streams.

/// Odd seeds draw Thumb code. Every other pair runs with the caches on.
class Streams {
public:
    explicit Streams(unsigned seed)
        : batch({arm::Dialect::Core::A9, tablesOf(seed % 2 == 1), seed % 2 == 1, seed % 4 >= 2},
                setUp(seed % 4 >= 2), seed) {}

    std::unique_ptr<Machine> start(EngineOptions options) const {
        auto machine = std::make_unique<Machine>(Program{Batch::kCode, batch.code}, options);
        std::memcpy(ramOf(*machine).data(), batch.ram.data(), Batch::kBytes);
        return machine;
    }
    static std::span<uint8_t> ramOf(const Machine& machine) {
        return machine.ddr.bytes().subspan(Batch::kRam, Batch::kBytes);
    }

    Batch batch;

private:
    static const std::vector<uint8_t>& setUp(bool cached) {
        constexpr std::string_view kSource = R"(
            {}
            ldr r0, =_start; mcr p15, 0, r0, c12, c0, 0
            cps #0x12; mvn sp, #7; cps #0x13
            peek r1, TICK; ldr r0, =PERIOD; str r1, [r0]
            cpsie i
            blx next
        irq:
            push {{r0, r1}}
            peek r1, TICKS; add r1, #1; str r1, [r0]
            poke CLEAR, 0
            pop {{r0, r1}}
            subs pc, lr, #4
            .ltorg
            {})";
        static const std::array both = {
            assemble(fmt::format(kSource, "", Batch::harness()), Batch::kCode),
            assemble(fmt::format(kSource, "caches_on; poke L2_CONTROL, 1", Batch::harness()),
                     Batch::kCode)};
        return both[cached ? 1 : 0].bytes;
    }
};

void compareWithUnicorn(unsigned seed, size_t instructions) {
    for (size_t done = 0; done < instructions; ++seed) {
        SCOPED_TRACE(fmt::format("seed {}", seed));
        const Streams streams(seed);
        const std::vector<uint8_t> expected = streams.batch.ramAfterUnicorn();
        std::vector<CpuCounters> counters;
        for (const EngineKind kind : {EngineKind::Interpreter, kFastestEngine}) {
            const auto machine = streams.start({kind, true});
            ASSERT_EQ(machine->runTo(100'000'000).outcome(), "done");
            const std::string difference =
                streams.batch.difference(Streams::ramOf(*machine), expected);
            ASSERT_TRUE(difference.empty())
                << "engine " << static_cast<int>(kind) << ": " << difference;
            counters.push_back(machine->counters());
        }
        ASSERT_EQ(counters[0], counters[1]);
        done += streams.batch.instructions;
    }
}

TEST(CortexA9Reference, AgreesWithUnicorn) {
    compareWithUnicorn(0, 140'000);
}

class LongCortexA9Reference : public testing::TestWithParam<unsigned> {};

TEST_P(LongCortexA9Reference, AMillionInstructionsAgreeWithUnicorn) {
    compareWithUnicorn(1000 * (GetParam() + 1), 1'000'000);
}

INSTANTIATE_TEST_SUITE_P(LongRun, LongCortexA9Reference, testing::Range(0U, 10U));

TEST(CortexA9Reference, TheEnginesAgreeUnderInterruptsCutsAndRestores) {
    for (unsigned seed = 100; seed < 104; ++seed) {
        Streams streams(seed);
        streams.batch.ram[1] = 1597; // The ticker's period.
        const auto expected = streams.start(kEveryEngine.front());
        ASSERT_EQ(expected->runTo(100'000'000).outcome(), "done");
        ASSERT_GT(expected->handlings.size(), 200);

        const auto first = streams.start(kEveryEngine.back());
        for (Cycles cycle = 0; cycle < expected->counters().cycles * 3 / 4; cycle += 1013)
            first->runTo(cycle);
        const auto second = streams.start(kEveryEngine.back());
        second->system.savedState().restore(first->system.savedState().save());
        second->handlings = first->handlings;
        second->runTo(100'000'000);
        EXPECT_EQ(streams.batch.difference(Streams::ramOf(*second), Streams::ramOf(*expected)), "")
            << seed;
        EXPECT_EQ(second->counters(), expected->counters()) << seed;
        EXPECT_TRUE(second->handlings == expected->handlings) << seed;
    }
}

/// Most of it is unpredictable, so there is no right answer, but there must be only one.
void compareOnGarbage(unsigned seed, int trials) {
    constexpr uint32_t kStart = 0x100;
    const Program program = assemble(R"(
        .irp number, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12
            mov r\number, #\number << 12
        .endr
        ldr r0, start; bx r0
    undefined: svcall: data_abort: prefetch_abort:
        movs pc, lr
        .org 0xfc
    start:
    )");
    Machine expected(program, kEveryEngine.front());
    Machine actual(program, kEveryEngine.back());
    std::mt19937 random(seed);
    for (int trial = 0; trial < trials; ++trial) {
        std::vector<uint8_t> image = program.bytes;
        image.resize(kStart + 128);
        storeValue(&image[kStart - 4], 4, ByteOrder::Little, kStart + trial % 2);
        std::generate(image.begin() + kStart, image.end(), [&] { return random(); });
        const Cycles end = expected.counters().cycles + 6000;
        for (Machine* machine : {&expected, &actual}) {
            machine->system.resume();
            machine->system.processor().debugPort()->writeMemory(0, image);
            machine->cpu.reset();
            machine->runTo(end);
        }
        ASSERT_EQ(actual.counters(), expected.counters()) << trial;
        ASSERT_TRUE(actual.system.processor().registers() ==
                    expected.system.processor().registers())
            << trial;
    }
}

TEST(CortexA9Reference, TheEnginesAgreeOnRandomBytes) {
    compareOnGarbage(1, 300);
}

TEST(LongCortexA9Garbage, TheEnginesAgreeOnRandomBytes) {
    compareOnGarbage(2, 10'000);
}

// The rest.

void expectRun(std::string_view source, Expected registers, std::string_view nesting = "") {
    const Program program = assemble(source);
    std::vector<CpuCounters> counters;
    for (const EngineOptions& options : kBothEngines) {
        Machine machine(program, options);
        ASSERT_EQ(machine.runTo().outcome(), "done");
        for (const auto& [name, value] : registers)
            EXPECT_EQ(machine.reg(name), value) << name;
        EXPECT_EQ(machine.nesting(), nesting);
        counters.push_back(machine.counters());
    }
    EXPECT_EQ(counters[0], counters[1]);
}

void expectStop(std::string_view source, std::string_view message, Blame blame = Blame::Firmware) {
    const Program program = assemble(source);
    for (const EngineOptions& options : kBothEngines) {
        Machine machine(program, options);
        EXPECT_THAT(machine.runTo().outcome(), HasSubstr(message)) << source;
        EXPECT_EQ(machine.system.halted().value_or(Halt{}).blame, blame) << source;
    }
}

TEST(CortexA9, StartsAsTheDebuggerLeavesIt) {
    expectRun("mrc p15, 0, r4, c1, c0, 0; mrc p15, 0, r5, c0, c0, 5; vmrs r6, fpexc; done",
              {{"r4", 0x00c5187a}, {"r5", 0x80000000}, {"r6", 0x40000000}, {"cpsr", 0x1d3}});
}

TEST(CortexA9, JumpsBetweenArmAndThumb) {
    expectRun(R"(
        mov r4, #0
        blx add1
        ldr r0, =add1; blx r0
        mov lr, pc; ldr pc, =add1
        mov lr, pc; orr pc, r0, #1
        cmp r4, #4; blne add16; bleq add16
        mov r0, #1; add pc, pc, r0, lsl #2; udf; udf
        blx outer
        done
    add16: add r4, #16; mov pc, lr
        .type add16, %function
        .thumb
        .thumb_func
    add1: adds r4, #1; bx lr
        .thumb_func
    outer: push {r5, lr}; blx add16; nop; blx add16; pop {r5, pc}
    )",
              {{"r4", 52}, {"sp", 0x20040000}});
}

TEST(CortexA9, EachModeHasItsOwnRegisters) {
    expectRun(R"(
        .irp mode, 0x11, 0x12, 0x17, 0x1b, 0x13, 0x1f
            cps #\mode; mov r8, #\mode; mov sp, #\mode * 4; mov lr, #\mode * 8
        .endr
        msr cpsr_c, #0xd1; mov r4, r8; mov r5, sp
        ldr r0, =RAM; stm r0, {r8, sp, lr}^; ldr r6, [r0]; ldr r7, [r0, #4]
        ldmib r0, {r9, lr}^
        msr cpsr_c, #0x10; msr cpsr_c, #0xd3; cpsid i
        done
    )",
              {{"r4", 0x11},
               {"r5", 0x44},
               {"r6", 0x1f},
               {"r7", 0x7c},
               {"r9", 0x7c},
               {"lr", 0xf8},
               {"sp_irq", 0x48},
               {"lr_abt", 0xb8},
               {"sp_und", 0x6c},
               {"lr_svc", 0x98},
               {"r8_fiq", 0x11},
               {"cpsr", 0x110}});
}

TEST(CortexA9, SupervisorCallsReturnIntoAnItBlock) {
    expectRun(R"(
        mov r4, #0; mov r5, #0
        cps #0x10
        svc 1
        blx 1f
    svcall:
        add r4, #1; mrs r6, spsr; cmp r4, #0; movs pc, lr
        .thumb
        .thumb_func
    1:  cmp r5, #0; itet eq; svceq 2; addne r5, #1; addeq r5, #2
        done
    )",
              // The saved state has Z and C, ITSTATE 0x14, Thumb, all masks and User mode.
              {{"r4", 2}, {"r5", 2}, {"r6", 0x600015f0}}, "SVC()SVC()");
}

TEST(CortexA9, FiqInterruptsIrqAndEveryWayBackWorks) {
    expectRun(
        R"(
        cps #0x11; ldr sp, =RAM + 0x100; cps #0x1f; ldr sp, =STACK
        poke PERIOD, 5000
        mov r4, #0
        cpsie if
        wfi
        done
    irq:
        sub lr, #4; srsdb sp!, #0x1f; cps #0x1f
        poke CLEAR, 0; poke FIQ, 1
        add r4, r4, r4
        rfeia sp!
    fiq:
        sub lr, #4; push {r0, r1, lr}
        poke FIQ, 0; mrs r5, cpsr; add r4, #3
        ldm sp!, {r0, r1, pc}^
    )",
        {{"r4", 6}, {"r5", 0x1d1}, {"sp", 0x20040000}, {"sp_fiq", 0x20000100}, {"cpsr", 0x11f}},
        "tick(fast())");
}

TEST(CortexA9, WfiEndsAtAMaskedInterruptAndWfeAtAnEvent) {
    Machine machine(assemble("sev; wfe; poke PERIOD, 100000; wfi; done"));
    EXPECT_EQ(machine.runTo().outcome(), "done");
    EXPECT_NEAR(machine.counters().sleepCycles, 100'000, 10);
    EXPECT_EQ(Machine(assemble("poke PERIOD, 100000; wfe; done")).runTo().outcome(), "running");
}

TEST(CortexA9, FaultsGoToHandlersThatCanRestartThem) {
    expectRun(R"(
        mov r0, #0; vmsr fpexc, r0
        vmov.f64 d17, #1.5
        ldr r2, =0x50000004; str r0, [r2]
        adr r7, 1f; bx r2
    1:  done
    undefined:
        mov r0, #0x40000000; vmsr fpexc, r0; subs pc, lr, #4
    data_abort:
        mrc p15, 0, r4, c5, c0, 0; mrc p15, 0, r5, c6, c0, 0; subs pc, lr, #4
    prefetch_abort:
        mov r6, lr; movs pc, r7
    )",
              {{"s35", 0x3ff80000}, {"r4", 0x808}, {"r5", 0x50000004}, {"r6", 0x50000008}},
              "Undefined instruction()Data abort()Prefetch abort()");
}

TEST(CortexA9, AFaultWithNoHandlerStopsTheRunAndSaysWhy) {
    expectStop("peek r1, 0x50000000", "Data abort: there is no memory or peripheral at 0x50000000");
    expectStop("ldr r0, =RAM + 2; ldm r0, {r1, r2}", "0x20000002 is not aligned for `ldm r0");
    expectStop("peek r1, PERIOD + 2", "is not aligned");
    expectStop("caches_on; peek r1, ON_CHIP + 2", "is not aligned");
    expectStop("caches_on; control 2; peek r1, RAM + 2", "is not aligned");
    expectStop("cps #0x12; mov sp, #0x80000000; push {r0}", "stack pointer of this mode");
    expectStop("ldr pc, =0x60000000", "execution reached 0x60000000");
    expectStop("ldr pc, =0x102", "lacks the Thumb bit");
    expectStop("nop", "execution ran into empty memory");
    expectStop(".inst 0xe710f011", "the Cortex-A9 lacks `sdiv r0, r1, r0`");
    expectStop("udf; undefined: push {fp}; add fp, sp, #0; b .", "it reached `udf`");
    expectStop("mov r0, #0; mcr p15, 0, r0, c1, c0, 2; vadd.f32 s0, s0, s0", "needs the FPU");
    expectStop("cps #0x10; mrc p15, 0, r0, c1, c0, 0", "out of reach of User mode");
    expectStop("swp r0, r1, [sp]", "set SCTLR.SW");
    expectStop("subs pc, lr, #4", "SPSR was never set");
    expectStop("poke PERIOD, 999; cpsie i; b .; irq: b .", "the tick exception came");
    expectStop("svc 0; svcall: b .", "the SVC exception came");
}

TEST(CortexA9, WithTheMmuOffAnUnalignedAccessAbortsOnlyToAHandler) {
    constexpr std::string_view kAccess = "poke RAM + 1, 0x44332211; peek r4, RAM; done";
    expectRun(fmt::format("{}; data_abort: mrc p15, 0, r5, c5, c0, 0; subs pc, lr, #4", kAccess),
              {{"r4", 0}, {"r5", 0x801}}, "Data abort()");
    Machine machine(assemble(kAccess));
    EXPECT_EQ(machine.runTo().reg("r4"), 0x33221100);
    EXPECT_THAT(machine.system.diagnostics().warnings().at(0).message,
                HasSubstr("-mno-unaligned-access"));
}

TEST(CortexA9, WhatIsNotModelledStopsTheRun) {
    for (const std::string_view neon :
         {"vadd.i16 q0, q1, q2", "vld1.8 {d0}, [r0]", "vdup.8 d0, r0"})
        for (const std::string_view state : {"", "blx 1f; .thumb; .thumb_func; 1:"})
            expectStop(fmt::format("{} {}", state, neon), "NEON is not modelled",
                       Blame::NotModelled);
    expectStop("setend be", "big-endian", Blame::NotModelled);
}

TEST(CortexA9, SwapsOnceAllowed) {
    expectRun("control 0x400; poke RAM, 7; mov r2, #9; swp r4, r2, [r0]; ldr r5, [r0]; done",
              {{"r4", 7}, {"r5", 9}});
}

TEST(CortexA9, SectionsAndPagesMoveAddresses) {
    expectRun(R"(
        poke RAM, 11; poke RAM + 0x100000, 22; poke RAM + 0x5004, 33
        caches_on
        poke TABLE + 4 * 0x300, RAM + CACHED
        peek r4, 0x30000000; peek r4, 0x30000000
        poke TABLE + 4 * 0x300, RAM + 0x100000 + CACHED
        peek r5, 0x30000000
        poke TABLE + 0x4008, RAM + 0x5000 + 0x7e
        poke TABLE + 4 * 0x300, TABLE + 0x4001
        peek r6, 0x30002004
        poke 0x30002005, 0x44332211; peek r7, RAM + 0x5004
        done
    )",
              {{"r4", 11}, {"r5", 22}, {"r6", 33}, {"r7", 0x33221121}});
}

TEST(CortexA9, TheTablesRefuseWhatTheyShould) {
    const auto after = [](std::string_view descriptor, std::string_view access) {
        return fmt::format("caches_on; poke TABLE + 4 * 0x200, {}; {}", descriptor, access);
    };
    expectStop(after("0", "peek r1, RAM"), "do not map 0x20000000");
    expectStop(after("RAM + CACHED + 0x20", "peek r1, RAM"), "DACR denies");
    expectStop(after("RAM + CACHED + 0x8000", "peek r1, RAM; str r1, [r0]"), "mode write 0x2000");
    expectStop(after("RAM + CACHED + 0x10", "ldr pc, =RAM"), "mode run 0x20000000");
    expectStop(after("RAM + CACHED - 0x800", "peek r1, RAM; cps #0x10; ldr r1, [r0]"), "mode read");
}

TEST(CortexA9, RunsCodeThatItHasJustWritten) {
    for (const std::string_view setUp : {"", "caches_on"})
        expectRun(fmt::format(R"(
            {}
            mov r4, #0; mov r5, #100
            poke RAM + 4, 0xe12fff1e; ldr r1, =0xe2844000 @ bx lr; add r4, #0
        1:  add r1, #1; str r1, [r0, #-4]; sub r2, r0, #4; blx r2
            subs r5, #1; bne 1b
            done
        )",
                              setUp),
                  {{"r4", 5050}});
}

TEST(CortexA9, SemihostingPrintsAndExitsInBothStatesAndOpensNoFile) {
    Machine machine(assemble(R"(
        mov r0, #4; adr r1, text; svc 0x123456
        mov r0, #1; adr r1, open; svc 0x123456; mov r4, r0
        blx 1f
    open: .word text, 0, 9
    text: .asciz "README.md"
        .balign 4
        .thumb
        .thumb_func
    1:  movs r0, #0x18; ldr r1, =0x20026; svc 0xab
    )"));
    machine.runTo();
    EXPECT_EQ(machine.console, "README.md");
    EXPECT_EQ(machine.reg("r4"), ~0U);
    EXPECT_EQ(machine.outcome(), ""); // An exit has no message.
    EXPECT_EQ(machine.system.halted().value_or(Halt{}).exitCode, 0);
}

TEST(CortexA9, SemihostingNamesTheStackButLeavesTheHeapToTheLinker) {
    expectRun("poke RAM + 4, 1; mov r0, #0x16; adr r1, 1f; svc 0x123456; ldr r1, [r1]; "
              "ldm r1, {r4-r6}; done; 1: .word RAM",
              {{"r0", 0}, {"r5", 0}, {"r6", 0x20040000}});
}

TEST(CortexA9, AWildLengthInALoopPrintsAboutAByteACycle) {
    Machine machine(assemble(R"(
    1:  mov r0, #5; adr r1, write; svc 0x123456; mov r4, r0; b 1b
    write: .word 1, RAM, 0x18000
    )"));
    machine.runTo(150'000);
    EXPECT_EQ(machine.reg("r4"), 0x8000) << "the bytes that are left";
    EXPECT_EQ(machine.console.size(), 3 * 0x10000);
}

TEST(CortexA9, ADebuggerWritesAnyModesRegisters) {
    Machine machine(assemble("b ."));
    DebugPort& port = *machine.runTo(1000).system.processor().debugPort();
    EXPECT_TRUE(port.writeRegister("sp_irq", 0x1230));
    EXPECT_TRUE(port.writeRegister("cpsr", 0x800001d2));
    EXPECT_FALSE(port.writeRegister("cpsr", 0));
    EXPECT_EQ(machine.runTo(2000).reg("sp"), 0x1230);
    EXPECT_EQ(machine.reg("sp_svc"), 0x20040000);
    EXPECT_EQ(machine.reg("cpsr"), 0x800001d2);
}

TEST(CortexA9, AResetStartsAgainFromTheEntry) {
    Machine machine(
        assemble("peek r4, RAM; add r4, #1; str r4, [r0]; mrc p15, 0, r5, c1, c0, 0; cmp r4, #2; "
                 "beq 1f; control 0, 2; svc 0; svcall: nop; add r6, #1; b .; 1: done"));
    machine.runTo(10'000).cpu.reset();
    EXPECT_EQ(machine.runTo().outcome(), "done");
    EXPECT_EQ(machine.reg("r5"), 0x00c5187a);
    EXPECT_EQ(machine.nesting(), "SVC()");
}

} // namespace
} // namespace tonebench::cortex_a9
