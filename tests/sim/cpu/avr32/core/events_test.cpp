// Modes, exceptions, interrupts, sleep, COUNT and the debugger's calls.

#include "machine.h"

#include <fmt/core.h>
#include <gmock/gmock.h>

namespace tonebench::avr32 {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

class Avr32Events : public testing::TestWithParam<EngineOptions> {
protected:
    /// Every exception reports its cause and its address less `here`, and then sleeps.
    static std::string withVectors(std::string_view main,
                                   const std::array<std::string_view, 4>& levels = {},
                                   std::string_view supervisorCall = "") {
        std::string source = fmt::format(R"(
            mov r7, DEVICE; mov sp, 0x8000; set r0, vectors; mtsr EVBA, r0; csrf EM; csrf GM
            {}
            sleep 0
            .balign 0x400
        vectors:
            .rept 32; bral report; .endr
        report:
            mfsr r0, ECR; st.w r7[OUT], r0; mfsr r0, RAR_EX; st.w r7[OUT], r0; sleep 0
            .balign 0x100
            {}
            rets
            .balign 0x100
        )",
                                         main, supervisorCall);
        for (unsigned level = 0; level < levels.size(); ++level)
            source += fmt::format("mov r6, {}; st.w r7[PENDING], r6; {}\nrete; .balign 0x40\n",
                                  1 << level, levels[level]);
        return source;
    }

    static void expectException(std::string_view code, uint32_t offset) {
        Machine machine(withVectors(code), GetParam());
        EXPECT_THAT(machine.runTo().output(), ElementsAre(offset / 4, machine.symbol("here")))
            << code << machine.haltMessage();
    }

    static Halt haltOf(std::string_view code) {
        Machine machine(code, GetParam());
        Halt halt = machine.runTo().system.halted().value();
        EXPECT_EQ(halt.pc, machine.symbol("here")) << code;
        return halt;
    }
};

constexpr std::string_view kToApplication = "set r0, 1f - 0x80000000; mov pc, r0; 1: csrf 22;";

TEST_P(Avr32Events, EachExceptionHasItsVector) {
    expectException("here: .short 0xd7e3", 0x20);
    expectException("here: .long 0xfc100001", 0x20); // movh, of a later revision
    expectException("here: .long 0xf8100000", 0x24); // mems
    expectException("here: cop cp2, cr0, cr0, cr0, 0", 0x30);
    expectException("mov r1, 1; here: ld.sh r0, r1[0]", 0x34);
    expectException("mov r1, 2; here: st.d r1, r2", 0x38);
    expectException("set r1, 0x30000000; here: ld.w r0, r1[0]", 0x08);
    expectException("here: rete", 0x28);
    expectException("ssrf EM; mov r1, 1; here: ld.sh r0, r1[0]", 0x00);
    expectException(".equ here, 0x30000000; set r1, here; mov pc, r1", 0x0c);
    expectException(".equ here, 0x101; mov pc, here", 0x14);
}

TEST_P(Avr32Events, ApplicationModeIsFencedIn) {
    for (const auto& [code, offset] :
         std::initializer_list<std::pair<std::string_view, uint32_t>>{{"mtsr EVBA, r0", 0x28},
                                                                      {"ssrf GM", 0x28},
                                                                      {"sleep 0", 0x28},
                                                                      {"ld.w r0, r2[0]", 0x34},
                                                                      {"st.w r2[0], r0", 0x38}}) {
        // The supervisor's accesses put the address within the translator's quick reach.
        Machine machine(withVectors(fmt::format("set r2, 0x80004000; ld.w r0, r2[0];"
                                                "st.w r2[0], r0; {} here: {}",
                                                kToApplication, code)),
                        GetParam());
        EXPECT_THAT(machine.runTo().output(),
                    ElementsAre(offset / 4, machine.symbol("here") - Machine::kCode))
            << code;
    }
}

TEST_P(Avr32Events, AFaultingLoadLeavesItsRegistersAlone) {
    Machine machine(withVectors("mov r1, 1; mov r2, 5; ld.uh r2, r1++"), GetParam());
    EXPECT_EQ(machine.runTo().reg("r1"), 1);
    EXPECT_EQ(machine.reg("r2"), 5);
}

TEST_P(Avr32Events, SupervisorCallSwitchesStacksAndReturns) {
    Machine machine(
        withVectors(fmt::format("{} mov sp, 0x6000; scall; mov r3, sp; 2: rjmp 2b", kToApplication),
                    {}, "mov r1, sp; stmts --sp, sp; ld.w r2, sp++"),
        GetParam());
    EXPECT_EQ(machine.runTo(1000).reg("r1"), 0x8000);
    EXPECT_EQ(machine.reg("r2"), 0x6000);
    EXPECT_EQ(machine.reg("r3"), 0x6000);
    EXPECT_EQ(machine.reg("sr") >> 22, 0);
}

TEST_P(Avr32Events, OnlyHigherLevelsInterruptAHandler) {
    const auto raising = [](int own, int other) {
        return fmt::format("mov r6, 0; st.w r7[{}], r6; mov r6, 1; st.w r7[{}], r6; nop;"
                           "mov r6, {}; st.w r7[OUT], r6",
                           4 * own, 4 * other, own);
    };
    const std::string last = "mov r6, 0; st.w r7[PERIOD0], r6; mov r6, 1; st.w r7[PENDING], r6;"
                             "mov r6, 0; st.w r7[OUT], r6";
    const auto once = [](const std::string& body, int level) {
        return fmt::format("{}; mov r6, {}; st.w r7[PENDING], r6", body, 1 << level);
    };
    // 1 raises 2, which raises 3, which raises 0.
    Machine machine(
        withVectors("mov r0, 1; st.w r7[PERIOD1], r0; 1: rjmp 1b",
                    {last, once(raising(1, 2), 1), once(raising(2, 3), 2), once(raising(3, 0), 3)}),
        GetParam());
    EXPECT_THAT(machine.runTo(2000).output(), ElementsAre(3, 2, 1, 0));
}

TEST_P(Avr32Events, LevelThreeHasItsOwnRegisters) {
    constexpr std::string_view kClobber = "mov r5, 1; mov r8, 1; mov r12, 1; mov lr, 1";
    for (const int level : {2, 3}) {
        Machine machine(
            withVectors(fmt::format("mov r0, 100; st.w r7[{}], r0; sleep 0; ssrf GM", 4 * level),
                        {"", "", kClobber, kClobber}),
            GetParam());
        EXPECT_EQ(machine.runTo(1000).reg("r5"), 1);
        for (const char* name : {"r8", "r12", "lr"})
            EXPECT_EQ(machine.reg(name), level == 3 ? 0 : 1) << name;
    }
}

TEST_P(Avr32Events, AHandlerKeepsTheFlagsAndClearsTheLock) {
    Machine machine(withVectors("mov r0, 100; st.w r7[PERIOD0], r0; mov r0, 9; musfr r0; ssrf 5;"
                                "sleep 0; ssrf GM",
                                {"cp.w r0, r0"}),
                    GetParam());
    EXPECT_EQ(machine.runTo(1000).reg("sr") & 0x3f, 9);
}

TEST_P(Avr32Events, AMaskedRequestIsTakenRightAfterTheUnmask) {
    Machine machine(withVectors("ssrf GM; mov r0, 20; st.w r7[PERIOD0], r0; .rept 30; nop; .endr;"
                                "csrf GM; here: nop",
                                {"mfsr r6, RAR_INT0; st.w r7[OUT], r6"}),
                    GetParam());
    EXPECT_EQ(machine.runTo(200).output().at(0), machine.symbol("here"));
}

TEST_P(Avr32Events, NmiIgnoresTheMasks) {
    Machine machine(withVectors("ssrf GM; here: rjmp here"), GetParam());
    machine.runTo(500).cpu.setNmi(true);
    EXPECT_EQ(machine.runTo(1000).output().at(0), 0x10 / 4);
    EXPECT_EQ(machine.reg("sr") >> 22, 7);
}

TEST_P(Avr32Events, SleepLastsUntilTheInterruptAndStopsCount) {
    Machine machine(withVectors("ssrf GM; mov r0, 5000; st.w r7[PERIOD0], r0; mfsr r1, COUNT;"
                                "sleep 0x80; mfsr r2, COUNT; ssrf GM"),
                    GetParam());
    machine.runTo(6000);
    ASSERT_EQ(machine.handlings.size(), 2);
    EXPECT_NEAR(machine.handlings[0].counters.sleepCycles, 5000, 10);
    EXPECT_LT(machine.reg("r2") - machine.reg("r1"), 50);
}

TEST_P(Avr32Events, CompareMatchesWithoutClearingCount) {
    Machine machine("mov r0, 1000; mtsr COMPARE, r0; 1: mfsr r1, COUNT; rjmp 1b", GetParam());
    EXPECT_THAT(machine.runTo(3000).compareRises, ElementsAre(1000 * Machine::kCycle));
    EXPECT_NEAR(machine.reg("r1"), 3000, 4);
}

TEST_P(Avr32Events, WritingCountMovesTheMatch) {
    Machine machine("mov r0, 50; mtsr COMPARE, r0; mov r0, -950; mtsr COUNT, r0; 1: rjmp 1b",
                    GetParam());
    // The write is four cycles into the program.
    EXPECT_THAT(machine.runTo(3000).compareRises, ElementsAre(1004 * Machine::kCycle));
}

TEST_P(Avr32Events, ResetStartsOver) {
    Machine machine("mov r7, DEVICE; st.w r7[OUT], r1; mov r1, 5; csrf GM; sleep 0", GetParam());
    machine.runTo(100).cpu.reset(Machine::kCode);
    EXPECT_THAT(machine.runTo(200).output(), ElementsAre(0, 0));
}

TEST_P(Avr32Events, TlbEntriesCanBeWrittenSearchedAndRead) {
    Machine machine(R"(
        set r0, 5 << 14 | 0x10; mtsr 288, r0
        set r0, 0x12345207; mtsr 272, r0; mov r0, 0x4004; mtsr 276, r0; tlbw
        mov r0, 0x10; mtsr 288, r0; mtsr 276, r0
        set r0, 0x12345c07; mtsr 272, r0; tlbs; mfsr r1, 288; tlbr; mfsr r2, 276
        set r0, 0x12346007; mtsr 272, r0; tlbs; mfsr r3, 288; sleep 0)",
                    GetParam());
    EXPECT_EQ(machine.runTo().reg("r1"), 5 << 14 | 0x10);
    EXPECT_EQ(machine.reg("r2"), 0x4004);
    EXPECT_EQ(machine.reg("r3") & 8, 8);
}

/// Turns paging on, with the 1 KB page at 0x5000 mapped to 0x4400 under these TLBELO flags.
std::string withPage(uint32_t flags, std::string_view code) {
    return fmt::format("set sp, 0x80008000; set r0, 0x80004400; set r1, 0x5efd1234;"
                       "st.w r0[0], r1; mov r2, 0x5000; ld.w r1, r2[0]; st.w r2[0], r1;"
                       "mov r0, 0x5200; mtsr 272, r0; mov r0, {}; mtsr 276, r0; tlbw;"
                       "mov r0, 0x11; mtsr 288, r0; {}",
                       0x4400 | flags, code);
}

TEST_P(Avr32Events, PagesTranslateCodeAndData) {
    Machine machine(withVectors(withPage(0x232, "ld.w r3, r2[0]; st.w r2[4], r2; icall r2;"
                                                "set r0, 0x80004404; ld.w r4, r0[0]")),
                    GetParam());
    EXPECT_THAT(machine.runTo().output(), ElementsAre());
    EXPECT_EQ(machine.reg("r3"), 0x5efd1234);
    EXPECT_EQ(machine.reg("r4"), 0x5000);
}

TEST_P(Avr32Events, PagesRefuseWhatTheyDoNotAllow) {
    expectException(withPage(0x232, "here: ld.w r0, r2[0x400]"), 0x60);
    expectException(withPage(0x232, "here: ld.w r0, r2[0x3fe]"), 0x60);
    expectException(withPage(0x232, "here: st.w r2[-4], r0"), 0x70);
    expectException(withPage(0x232, ".equ here, 0x5400; mov pc, here"), 0x50);
    expectException(withPage(0x222, ".equ here, 0x5000; icall r2"), 0x18);
    expectException(withPage(0x212, "ld.w r0, r2[0]; here: st.w r2[0], r0"), 0x40);
    expectException(withPage(0x230, "ld.w r0, r2[0]; here: st.w r2[0], r0"), 0x44);
    expectException(withPage(0x232, "ld.w r0, r2[0]; mov r0, 1; mtsr 272, r0;"
                                    "here: ld.w r0, r2[0]"),
                    0x60);
}

TEST_P(Avr32Events, AnExceptionWithoutAHandlerStopsTheRunAtItsCause) {
    const Halt halt = haltOf("mov r1, 3; here: ld.uh r0, r1[0]");
    EXPECT_EQ(halt.reason, Halt::Reason::Fault);
    EXPECT_EQ(halt.blame, Blame::Firmware);
    EXPECT_THAT(halt.message, HasSubstr("0x00000003 is not aligned"));
    EXPECT_EQ(halt.registers.at(1), (RegisterValue{"r1", 3}));

    EXPECT_THAT(haltOf("here: .long 0xfc100001").message, HasSubstr("-mpart=ap7000"));
    EXPECT_THAT(haltOf("here: .long -1").message, HasSubstr("erased flash"));
    EXPECT_THAT(haltOf("here: breakpoint").message, HasSubstr("breakpoint"));
    for (const char* handler : {"1: rjmp 1b", "bral 1f; 1: breakpoint"})
        EXPECT_THAT(
            haltOf(fmt::format("set r0, 2f; mtsr EVBA, r0; here: rete; .balign 64; 2: {}", handler))
                .message,
            HasSubstr("privilege violation"));
}

TEST_P(Avr32Events, WhatIsNotModelledSaysSo) {
    for (const char* code : {"here: pushjc", "here: cop cp1, cr0, cr0, cr0, 0"}) {
        const Halt halt = haltOf(code);
        EXPECT_EQ(halt.blame, Blame::NotModelled);
        EXPECT_THAT(halt.message, HasSubstr("not modelled"));
    }
}

TEST_P(Avr32Events, NewlibCallsWriteAndExit) {
    Machine machine(R"(
        .macro ask number; mov r8, \number; breakpoint; mov r12, -1; mov r11, 88; .endm
        mov r12, 1; set r11, text; mov r10, 3; ask 4; mov r0, r12
        mov r12, 1; mov r11, 0x4000; ask 9; mov r1, 0x4000; ld.w r1, r1[8]
        mov r12, 7; ask 4; mov r2, r12
        set r12, text; ask 1; mov r3, r12
        mov r12, 42; ask 13
        text: .ascii "hi\n!")",
                    GetParam());
    EXPECT_EQ(machine.runTo().console, "hi\n");
    EXPECT_EQ(machine.reg("r0"), 3);
    EXPECT_EQ(machine.reg("r1") & 0170000, 0020000);
    EXPECT_EQ(machine.reg("r2"), ~0U);
    EXPECT_EQ(machine.reg("r3"), ~0U);
    EXPECT_EQ(machine.system.halted().value().reason, Halt::Reason::Exit);
    EXPECT_EQ(machine.system.halted().value().exitCode, 42);
}

TEST_P(Avr32Events, CodeWrittenAtRunTimeIsRun) {
    // 0x3000 + 16 n is `mov r0, n`. The first store is just ahead, the second through an alias.
    Machine machine(R"(
        mov r7, DEVICE; set r1, 2f; set r2, leaf + 0x20000000; mov r3, 0x3000; ld.w r0, r1[0]
     1: sub r3, -16; st.h r1[0], r3
     2: mov r0, 0
        st.w r7[OUT], r0; st.h r2[0], r3; rcall leaf; st.w r7[OUT], r0
        cp.w r0, 3; brne 1b; sleep 0
     leaf: mov r0, 0; retal 0)",
                    GetParam());
    EXPECT_THAT(machine.runTo().output(), ElementsAre(1, 1, 2, 2, 3, 3));
}

TEST_P(Avr32Events, DataThatBecomesCodeIsWatchedFromThenOn) {
    Machine machine(R"(
        mov r7, DEVICE; mov r1, 0x4000; ld.w r0, r1[0]; set r3, 0x30005efd; st.w r1[0], r3
     1: set r2, 0x00100000; add r3, r2; st.w r1[0], r3; icall r1; st.w r7[OUT], r0
        cp.w r0, 3; brne 1b; sleep 0)",
                    GetParam());
    EXPECT_THAT(machine.runTo().output(), ElementsAre(1, 2, 3));
}

INSTANTIATE_TEST_SUITE_P(, Avr32Events, testing::Values(kInterpreter, EngineOptions{}),
                         [](const auto& test) {
                             return test.index == 0 ? "Reference" : "Fastest";
                         });

} // namespace
} // namespace tonebench::avr32
