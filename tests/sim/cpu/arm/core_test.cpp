// What random streams cannot reach: jumps, exceptions, the system blocks, and what things cost.
// Expected values are from Arm's architecture and technical reference manuals.

#include "machine.h"
#include "sim/cpu/arm/cortex_m/flash_reader.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include <random>

namespace tonebench::cortex_m {
namespace {

using testing::HasSubstr;
using Expected = std::initializer_list<std::pair<std::string_view, uint32_t>>;

constexpr std::array<EngineOptions, 2> kBothEngines = {kEveryEngine.front(), kEveryEngine.back()};

void expectRun(std::string_view source, Expected registers, std::string_view nesting = "",
               Model model = Model::M4F) {
    const Program program = assemble(source, model);
    for (const EngineOptions& options : kBothEngines) {
        Machine machine(program, options);
        ASSERT_EQ(machine.runTo().outcome(), "done");
        for (const auto& [name, value] : registers)
            EXPECT_EQ(machine.reg(name), value) << name;
        EXPECT_EQ(machine.nesting(), nesting);
    }
}

/// From the end of `setup` to the end of `code`, which starts on a cache line.
Cycles cyclesOf(std::string_view code, Model model = Model::M4F, const FlashTiming& timing = {}) {
    const Program program = assemble(fmt::format(R"(
        .ifdef M4
            poke CPACR, 0xf00000
            vmov s0, r0
        .endif
        ldr r7, =RAM; movs r6, #0; ldr r5, =1f + 1; mov sp, r7; add sp, #256
        b 0f
        .ltorg
        .org 0x11e
    0:  nop
        {}
    1:  done
    )",
                                                 code),
                                     model);
    std::vector<Cycles> results;
    for (const EngineOptions& options : kBothEngines) {
        Machine machine(program, options, timing);
        while (machine.system.processor().pc() != Machine::kFlash + 0x120)
            machine.system.step(kNever);
        const Cycles start = machine.counters().cycles;
        EXPECT_EQ(machine.runTo().outcome(), "done") << code;
        results.push_back(machine.counters().cycles - start);
    }
    EXPECT_EQ(results[0], results[1]) << code;
    return results[0];
}

// Instructions.

TEST(CortexM, JumpsThroughRegistersMemoryAndTables) {
    expectRun(R"(
        movs r4, #0
        ldr r0, =add1; blx r0
        bl add2
        ldr r0, =1f + 1; push {r0}; ldr pc, [sp], #4; udf
    1:  adr r0, 2f; mov pc, r0; udf
        .balign 4
    2:  movs r0, #1; tbb [pc, r0]
    3:  .byte (4f - 3b) / 2, (5f - 3b) / 2
    4:  udf
    5:  tbh [pc, r0, lsl #1]
    6:  .hword 0, (7f - 6b) / 2
        .space 600
    7:  movs r0, #2; add pc, r0; udf; udf
        cmp r0, #3; it eq; bleq add1
        cmp r0, #2; ite ne; addne r4, #8; bleq add1
        done
        handler add1
        adds r4, #1; bx lr
        handler add2
        push {r5, lr}; adds r4, #2; it ne; popne {r5, pc}; udf
    )",
              {{"r4", 4}, {"sp", 0x20040000}});
}

TEST(CortexM, ConversionFromFixedPointAlwaysRoundsToNearest) {
    expectRun(R"(
        poke CPACR, 0xf00000
        ldr r0, =0xc00000; vmsr fpscr, r0; mvn r0, #0; vmov s0, s1, r0, r0
        vcvt.f32.u32 s0, s0, #20; vcvt.f32.u32 s1, s1
        done
    )",
              {{"s0", 0x45800000}, {"s1", 0x4f7fffff}});
}

TEST(CortexM, SmladSetsQOnlyIfTheWholeSumOverflows) {
    expectRun(R"(
        ldr r0, =0x80008000; mvn r1, #0
        smlad r2, r0, r0, r1; mrs r4, apsr
        smlad r3, r0, r0, r2; mrs r5, apsr
        done
    )",
              {{"r2", 0x7fffffff}, {"r4", 0}, {"r3", 0xffffffff}, {"r5", 1U << 27}});
}

TEST(CortexM, BitBandsReachSingleBits) {
    expectRun(R"(
        poke RAM + 4, 0x80000001
        poke 0x22000000 + 4 * 32 + 9 * 4, 1
        poke 0x22000000 + 4 * 32, 0xfffffffe
        peek r4, RAM + 4
        peek r5, 0x22000000 + 7 * 32 + 7 * 4
        done
    )",
              {{"r4", 0x80000200}, {"r5", 1}});
}

TEST(CortexM, AnExceptionBreaksAnExclusiveAccess) {
    expectRun(R"(
        ldr r2, =RAM
        ldrex r3, [r2]; svc 0; strex r4, r2, [r2]; ldr r6, [r2]
        ldrex r3, [r2]; strex r5, r2, [r2]; ldr r7, [r2]
        done
        handler svcall
        bx lr
    )",
              {{"r4", 1}, {"r6", 0}, {"r5", 0}, {"r7", 0x20000000}}, "SVCall()");
}

TEST(CortexM, CodeInRamMayBeRewritten) {
    expectRun(R"(
        ldr r5, =RAM + 1
        poke RAM, 0x47702401 @ movs r4, #1; bx lr
        blx r5; mov r6, r4
        poke RAM, 0x47702402
        blx r5
        done
    )",
              {{"r6", 1}, {"r4", 2}});
}

TEST(CortexM, AWatcherOfMemorySeesEachStore) {
    const Program program =
        assemble("ldr r0, =RAM; 1: str r2, [r0], #4; lsls r1, r0, #22; bne 1b; done");
    for (const EngineOptions& options : kBothEngines) {
        Machine machine(program, options);
        unsigned stores = 0;
        machine.ram.onWatchedStore([&](uint32_t /*offset*/, uint32_t /*size*/) { ++stores; });
        machine.runTo(20).ram.watchStores(0x100, 40);
        machine.cpu.codeChanged();
        machine.runTo();
        EXPECT_EQ(stores, 10);
    }
}

// Exceptions.

TEST(CortexM, EntryStacksAnAlignedFrameOnTheProcessStack) {
    for (const Model model : {Model::M0, Model::M4F})
        expectRun(R"(
            ldr r0, =RAM + 0x104; msr psp, r0; movs r0, #2; msr control, r0
            movs r3, #33; cmp r3, r3
            svc 0
            mov r8, sp
            done
            handler svcall
            mov r4, lr; mrs r5, psp; ldr r6, [r5, #28]; mrs r7, ipsr; mov r9, sp
            movs r3, #0
            bx lr
        )",
                  {{"r3", 33},
                   {"r4", 0xfffffffd},
                   {"r5", 0x200000e0},
                   {"r6", 0x61000200},
                   {"r7", 11},
                   {"r8", 0x20000104},
                   {"r9", 0x20040000},
                   {"xpsr", 0x61000000}},
                  "SVCall()", model);
}

constexpr std::string_view kFourHandlers = R"(
    done
    handler irq0
    poke ISPR, 0xe
    bx lr
    handler irq1
    handler irq2
    handler irq3
    bx lr
)";

TEST(CortexM, PrioritiesDecideWhatNestsAndWhatFollows) {
    const std::string start = "poke IPR, 0x40604050; poke ISER, 0xf\n";
    const std::string end = "\npoke ISPR, 1" + std::string(kFourHandlers);
    expectRun(start + end, {}, "IRQ 0(IRQ 1()IRQ 3())IRQ 2()");
    // With the priority's top two bits as its group, the rest only orders those that wait.
    expectRun(start + "poke AIRCR, 0x05fa0500" + end, {}, "IRQ 0()IRQ 1()IRQ 3()IRQ 2()");
    expectRun(start + "movs r0, #0x60; msr basepri, r0" + end, {}, "IRQ 0(IRQ 1()IRQ 3())");
    expectRun(start + "movs r0, #0x50; msr basepri, r0; movs r0, #0x70; msr basepri_max, r0" + end,
              {{"basepri", 0x50}});
    expectRun(start + "cpsid i" + end, {{"primask", 1}});
    expectRun("ldr r0, =IPR; movs r1, #0xff; strb r1, [r0, #2]; strb r1, [r0]; ldr r4, [r0]; done",
              {{"r4", 0xf000f0}});
}

TEST(CortexM, EntryTailChainAndReturnTakeTheirDocumentedCycles) {
    const std::string_view source = R"(
        poke ISER, 3; cpsid i; poke ISPR, 3; cpsie i
        done
        handler irq0
        handler irq1
        bx lr
    )";
    for (const auto& [model, entry] : {std::pair(Model::M4F, 12), {Model::M0, 16}}) {
        Machine machine(assemble(source, model));
        Cycles before = 0;
        while (machine.handlings.empty()) {
            before = machine.counters().cycles;
            machine.system.step(kNever);
        }
        machine.runTo();
        const auto at = [&machine](size_t index) {
            return machine.handlings.at(index).counters.cycles;
        };
        EXPECT_EQ(at(0) - before, entry);
        if (model == Model::M4F) {
            EXPECT_EQ(at(2) - at(0), 6);
            EXPECT_EQ(at(3) - at(2), 10);
        }
    }
}

TEST(CortexM, ALineIsALevelAndALateArrivalGoesFirst) {
    Machine machine(
        assemble("poke IPR, 0x80; poke ISER, 3; 1: wfi; b 1b; handler irq0; handler irq1; bx lr"));
    Event late(machine.system.scheduler(), "late", [&] {
        machine.cpu.setInterruptLine(1, true);
        machine.cpu.setInterruptLine(1, false);
    });
    machine.runTo(100).cpu.setInterruptLine(0, true);
    late.scheduleAt(105 * Machine::kCycle);
    machine.runTo(119).cpu.setInterruptLine(0, false);
    EXPECT_EQ(machine.runTo(1000).nesting(), "IRQ 1()IRQ 0()IRQ 0()");
    EXPECT_EQ(machine.handlings[0].counters.cycles, 112);
}

TEST(CortexM, AnItBlockGoesOnAfterAnInterrupt) {
    expectRun(R"(
        poke ISER, 1; ldr r0, =ISPR; movs r4, #0; cmp r4, #0
        itete eq; streq r1, [r0]; addne r4, #1; addeq r4, #2; addne r4, #4
        done
        handler irq0
        movs r0, #1; bx lr
    )",
              {{"r4", 2}}, "IRQ 0()");
}

TEST(CortexM, FloatsAreStackedOnlyOnceAHandlerUsesThem) {
    expectRun(R"(
        poke CPACR, 0xf00000
        vmov.f32 s0, #1.0; ldr r0, =0xc00000; vmsr fpscr, r0
        svc 0
        vmov r9, s0
        done
        handler svcall
        mov r4, lr; ldr r5, [sp, #32]; peek r6, FPCCR
        vmov.f32 s0, #2.0
        ldr r7, [sp, #32]; vmrs r8, fpscr; mov r10, sp
        bx lr
    )",
              {{"r4", 0xffffffe9},
               {"r5", 0},
               {"r6", 0xc0000001},
               {"r7", 0x3f800000},
               {"r8", 0},
               {"r9", 0x3f800000},
               {"r10", 0x20040000 - 104},
               {"fpscr", 0xc00000},
               {"control", 4}},
              "SVCall()");
}

TEST(CortexM, TheVectorTableCanMove) {
    const std::string table = "svc 0; done; handler moved; bx lr; .org 0x200 + 44; .word moved";
    expectRun("poke VTOR, 0x08000200;" + table, {}, "SVCall()");
    Machine machine(assemble(table, Model::M0));
    machine.cpu.setVectorTable(0x200);
    EXPECT_EQ(machine.runTo().outcome(), "done");
}

TEST(CortexM, FaultsReachTheirHandlerOrEscalate) {
    const std::string rest = R"(
        ldr r2, =0x60000000; ldr r3, [r2]
        handler bus_fault
        handler hard_fault
        peek r4, CFSR; peek r5, HFSR; peek r6, BFAR
        cpsid f
        done
    )";
    expectRun("poke SHCSR, 0x20000" + rest, {{"r4", 0x8200}, {"r5", 0}, {"r6", 0x60000000}},
              "BusFault(");
    expectRun(rest, {{"r4", 0x8200}, {"r5", 0x40000000}}, "HardFault(");
}

TEST(CortexM, AFaultWithNoRealHandlerStopsAtItsCause) {
    struct Case {
        std::string_view source, message;
        Model model = Model::M4F;
    };
    for (const Case& test : std::initializer_list<Case>{
             {"ldr r0, =0x60000004; str r0, [r0]", "no memory or peripheral at 0x60000004"},
             {"ldr r0, =RAM + 2; ldrd r2, r3, [r0]", "0x20000002 is not aligned for `ldrd"},
             {"ldr r0, =RAM + 2; ldr r2, [r0]", "not aligned", Model::M0},
             {"poke CCR, 0x10; movs r1, #0; udiv r0, r0, r1", "division by zero"},
             {"vadd.f32 s0, s0, s0", "`vadd.f32 s0, s0, s0` needs the FPU"},
             {".inst.w 0xee300b00", "lacks `vadd.f64"},
             {".inst.w 0xfbb0f0f1", "the Cortex-M0 lacks `udiv", Model::M0},
             {"movs r0, #0; blx r0", "a jump to 0x00000000 lacks the Thumb bit"},
             {"ldr r0, =0x40000001; bx r0", "execution reached 0x40000000"},
             {"b . + 1000", "erased flash"},
             {"cpsid i; svc 0", "`svc` ran while interrupts were masked"},
             {"cpsid f; udf", "lockup"},
             {"movs r0, #1; msr control, r0; peek r1, ICSR", "unprivileged"},
             {"poke ISER, 2; poke ISPR, 2; nop", "the IRQ 1 interrupt came"},
             {"ldr r0, =RAM + 8; mov sp, r0; svc 0; handler svcall; bx lr",
              "the stack has overflowed"},
             {"svc 0; handler svcall; mvn r0, #14; bx r0",
              "0xfffffff1 is no valid way to return"}}) {
        const Program program =
            assemble(std::string(test.source) +
                         "; handler hard_fault; push {r7}; add r7, sp, #0; 1: nop; b 1b",
                     test.model);
        for (const EngineOptions& options : kBothEngines)
            EXPECT_THAT(Machine(program, options).runTo().outcome(), HasSubstr(test.message));
    }
    Machine machine(assemble("movs r0, #3; nop; ldm r0, {r0, r1}"));
    EXPECT_EQ(machine.runTo().reg("pc"), Machine::kFlash + 0x84);
    EXPECT_EQ(machine.reg("r0"), 3);
    EXPECT_THAT(Machine({Model::M4F, {}}).runTo().outcome(), HasSubstr("reset vector"));
}

TEST(CortexM, AResetRequestStartsOverAndKeepsRam) {
    expectRun(R"(
        peek r4, RAM; adds r4, #1; str r4, [r0]; peek r5, ISER
        cmp r4, #3; beq 1f
        poke ISER, 1; poke AIRCR, 0x05fa0004; b .
    1:  done
    )",
              {{"r4", 3}, {"r5", 0}});
}

// Time and sleep.

TEST(CortexM, SysTickInterruptsEveryReloadPlusOneClocks) {
    for (const auto& [control, period] : {std::pair(7, 100), {3, 800}}) {
        Machine machine(assemble(fmt::format(
            "poke SYST_LOAD, 99; poke SYST_CTRL, {}; 1: wfi; b 1b; handler systick; bx lr",
            control)));
        machine.runTo(10'000);
        EXPECT_EQ(machine.handlings.at(8).counters.cycles - machine.handlings.at(0).counters.cycles,
                  4 * period);
        EXPECT_GT(machine.counters().sleepCycles, 7000);
    }
    expectRun(R"(
        poke SYST_LOAD, 999; poke SYST_CTRL, 5
    1:  ldr r4, [r0]; lsls r1, r4, #15; bpl 1b
        ldr r5, [r0]; ldr r1, [r0, #8]; nop; ldr r2, [r0, #8]; subs r6, r1, r2
        done
    )",
              {{"r4", 0x10005}, {"r5", 5}, {"r6", 3}});
}

TEST(CortexM, SleepEndsAsTheArchitectureSays) {
    const std::string tick = "poke SYST_LOAD, 999; poke SYST_CTRL, 7;";
    const std::string handler = "; handler systick; adds r4, #1; bx lr";
    expectRun(tick + "cpsid i; wfi; done" + handler, {{"r4", 0}});
    expectRun(tick + "sev; wfe; mov r5, r4; wfe; done" + handler, {{"r5", 0}, {"r4", 1}},
              "SysTick()");
    expectRun(tick + "poke SCR, 0x10; cpsid i; wfe; done" + handler, {{"r4", 0}});

    Machine onExit(assemble(tick + "poke SCR, 2; wfi; done" + handler));
    EXPECT_EQ(onExit.runTo(5500).outcome(), "running");
    EXPECT_EQ(onExit.reg("r4"), 5);
    EXPECT_EQ(Machine(assemble(tick + "poke SCR, 4; wfi; done" + handler)).runTo().outcome(),
              "running");
}

TEST(CortexM, TheCycleCounterCounts) {
    expectRun(R"(
        poke DEMCR, 1 << 24; poke CYCCNT, 77; peek r6, CYCCNT; poke DWT_CTRL, 1
        ldr r0, =CYCCNT; ldr r1, [r0]; ldr r2, [r0]; nop; nop; ldr r3, [r0]
        subs r4, r2, r1; subs r5, r3, r2
        done
    )",
              {{"r4", 1}, {"r5", 4}, {"r6", 77}});
}

TEST(CortexM, ADelayLoopIsIdleAndSkippingItChangesNothing) {
    const Program program = assemble(R"(
        poke SYST_LOAD, 9999; poke SYST_CTRL, 7
    1:  bl millis; cmp r1, #40; blo 1b
        done
        handler millis
        push {r4, lr}; peek r1, RAM; pop {r4, pc}
        handler systick
        peek r1, RAM; adds r1, #1; str r1, [r0]; bx lr
    )");
    Machine expected(program, kEveryEngine.front(), kCachedFlash);
    ASSERT_EQ(expected.runTo(500'000).outcome(), "done");
    EXPECT_GT(expected.counters().idleCycles, 390'000);
    for (const EngineOptions& options : kEveryEngine) {
        Machine machine(program, options, kCachedFlash);
        EXPECT_EQ(machine.runTo(123'457).runTo(500'000).counters(), expected.counters());
        EXPECT_TRUE(machine.handlings == expected.handlings);
    }
}

// The console.

TEST(CortexM, SemihostingAndItmPrintButOpenNoFile) {
    Machine machine(assemble(R"(
        .macro host call, argument
            movs r0, #\call; ldr r1, =\argument; bkpt 0xab
        .endm
        host 4, text
        host 1, file; mov r4, r0
        host 1, terminal; mov r5, r0
        host 5, write
        ldr r0, =0xe0000000; movs r1, #'!'; strb r1, [r0]
        host 0x20, exit
        .balign 4
    file:     .word text, 0, 5
    terminal: .word name, 4, 3
    write:    .word 1, text, 2
    exit:     .word 0x20026, 42
    text:     .asciz "hello"
    name:     .asciz ":tt"
    )"));
    EXPECT_EQ(machine.runTo().console, "hellohe!");
    EXPECT_EQ(machine.reg("r4"), ~0U);
    EXPECT_EQ(machine.reg("r5"), 1);
    EXPECT_EQ(machine.system.halted().value_or(Halt{}).exitCode, 42);
}

TEST(CortexM, AnEnabledMpuIsReportedAsNotEnforced) {
    Machine machine(
        assemble("poke 0xe000ed9c, RAM + 0x13; peek r4, 0xe000ed98; poke 0xe000ed94, 5; done"));
    EXPECT_EQ(machine.runTo().reg("r4"), 3);
    ASSERT_EQ(machine.system.diagnostics().warnings().size(), 1);
    EXPECT_EQ(machine.system.diagnostics().warnings()[0].blame, Blame::NotModelled);
}

// Costs.

using Costs = std::initializer_list<std::pair<std::string_view, Cycles>>;

TEST(CortexMTiming, TheM4PipelinesAsItsManualSays) {
    for (const auto& [code, cycles] :
         Costs{{"adds r0, r1; mla r0, r1, r2, r0; umlal r0, r1, r2, r3", 3},
               {"ldr r0, [r7]; ldr r1, [r7, #4]", 3},
               {"ldr r0, [r7, r6]; str r0, [r7, #20]", 3},
               {"ldr r0, [r7, r6]; str r1, [r7, r6]", 3},
               {"ldr r0, [r7, r6]; ldr r1, [r7]; ldr r2, [r7, #4]", 4},
               {"ldr r0, [r7]; ldr r1, [r7, r0]", 4},
               {"str r0, [r7]; str r0, [r7, r6]", 3},
               {"adds r7, #4; ldr r0, [r7]", 4},
               {"ldr r0, [r7, #2]; nop; ldr r0, [r7, #1]", 3 + 1 + 4},
               {"ldrd r0, r1, [r7]; push {r0-r3}", 3 + 5},
               {"cmp r6, #0; ite eq; moveq r0, #1; ldrne r0, [r7]", 3},
               {"cmp r6, #0; bne 1f; beq 1f; nop", 4},
               {"bx r5", 3},
               {"push {r5}; ldr pc, [sp]", 2 + 5},
               {"b 2f; 2: add.w r0, r0, #1", 4},
               {"movs r0, #1; movs r1, #9; udiv r0, r0, r1", 2 + 2},
               {"mvns r0, r6; movs r1, #1; udiv r0, r0, r1", 2 + 12},
               {"vmul.f32 s1, s2, s2; vadd.f32 s3, s2, s2", 2},
               {"vmul.f32 s1, s2, s2; vadd.f32 s3, s1, s2", 3},
               {"vfma.f32 s1, s2, s2; vfma.f32 s1, s2, s2", 6},
               {"vdiv.f32 s1, s2, s2; nop; nop; vmov r0, s1", 14 + 1}})
        EXPECT_EQ(cyclesOf(code), cycles) << code;
}

TEST(CortexMTiming, TheM0TakesItsDocumentedCycles) {
    for (const auto& [code, cycles] :
         Costs{{"adds r7, #4; ldr r0, [r7]; ldr r1, [r7]; str r1, [r7]", 7},
               {"muls r0, r1; b 1f", 4},
               {"bl 1f", 4},
               {"bx r5", 3},
               {"push {r4, r5}; pop {r4, pc}", 3 + 6},
               {"mrs r0, primask; dmb", 8}})
        EXPECT_EQ(cyclesOf(code, Model::M0), cycles) << code;
}

TEST(CortexMTiming, TheFlashCacheAgreesWithAPlainListOfLines) {
    struct Line {
        uint32_t address, valid;
    };
    for (const uint32_t lineCount : {1, 5, 32}) {
        FlashCache cache;
        cache.configure(lineCount, 32, 8);
        // As translated code does, the test writes the stamps. It starts them near their end.
        auto& tick = const_cast<uint32_t&>(cache.tick());
        tick = (1U << 29) - 5000 * FlashCache::kLines;
        std::vector<Line> lines;
        std::mt19937 random(lineCount);
        for (int count = 0; count < 10'000; ++count) {
            const uint32_t address = random() % 3 * 0x2000 + random() % (2 * lineCount + 2) * 8;
            const uint32_t read = address / 8 % 4;
            const auto found = std::find_if(lines.begin(), lines.end(), [&](const Line& line) {
                return line.address == address / 32;
            });
            const uint32_t valid = found == lines.end() ? 0 : found->valid;
            if (found != lines.end() || lines.size() == lineCount)
                lines.erase(found != lines.end() ? found : lines.begin());
            lines.push_back({address / 32, valid | 1U << read});

            const FlashCache::Hint& hint = cache.hintFor(address);
            const bool listed = hint.reads[read] == address;
            ASSERT_EQ(listed || cache.access(address), (valid >> read & 1) != 0) << count;
            tick += FlashCache::kLines;
            const_cast<uint32_t&>(cache.stamps()[hint.line]) = tick + hint.line;
            cache.rewindTicks();
        }
        EXPECT_LT(tick, 1U << 29);
    }
}

TEST(CortexMTiming, FlashWaitsAreSavedByCachesAndPrefetch) {
    // The closing `done` is fetched too, so this is nine reads of 8 bytes.
    const std::string_view straight = ".rept 32; nop; .endr";
    EXPECT_EQ(cyclesOf(straight, Model::M4F, {.waitStates = 3}), 32 + 9 * 3);
    // Four instructions hide the next read. The first read is needed one cycle after it starts.
    EXPECT_EQ(cyclesOf(straight, Model::M4F, {.waitStates = 3, .prefetch = true}), 32 + 3);

    const auto laterTurn = [](std::string_view body) {
        const auto loop = [&](int turns) {
            return cyclesOf(
                fmt::format("movs r4, #{}; b 2f; .balign 32; 2: {}; subs r4, #1; bne.w 2b", turns,
                            body),
                Model::M4F, kCachedFlash);
        };
        return loop(3) - loop(2);
    };
    // 32 lines fit. With one more, the line least recently used is always the next one needed.
    EXPECT_EQ(laterTurn(".rept 508; nop; .endr"), 508 + 3);
    EXPECT_EQ(laterTurn(".rept 524; nop; .endr"), 524 + 3 + 33 * 4 * 4);
    const auto table = [](int lines) {
        return fmt::format("movs r0, #0; .rept {}; ldr r1, [r0], #32; .endr; .balign 4", lines);
    };
    EXPECT_EQ(laterTurn(table(9)) - laterTurn(table(8)), 2 + 9 * 4);
}

} // namespace
} // namespace tonebench::cortex_m
