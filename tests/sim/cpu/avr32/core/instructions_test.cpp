// Expected values are worked out from the operations in the AVR32 Architecture Document.

#include "machine.h"

#include <fmt/core.h>
#include <gtest/gtest.h>

#include <sstream>

namespace tonebench::avr32 {
namespace {

/// States are written as "r0=ff f=NZ", in hexadecimal. Whatever `after` leaves out must not change.
/// Before each case, sp is 1000 and the memory there holds 81 92 a3 b4 05 16 27 38.
struct Case {
    std::string_view code;
    std::string_view before;
    std::string_view after;
};

using State = std::map<std::string, uint32_t>;

State changed(State state, std::string_view changes) {
    constexpr std::string_view kFlags = "CZNVQ";
    std::istringstream words{std::string(changes)};
    for (std::string word; words >> word;) {
        const std::string value = word.substr(word.find('=') + 1);
        uint32_t& entry = state.at(word.substr(0, word.find('=')));
        entry = word[0] == 'f' ? 0 : std::stoul(value, nullptr, 16);
        for (const char flag : word[0] == 'f' ? value : "")
            entry |= 1U << kFlags.find(flag);
    }
    return state;
}

void check(std::initializer_list<Case> cases) {
    const State initial = {{"r0", 0},  {"r1", 0},      {"r2", 0}, {"r3", 0},
                           {"r12", 0}, {"sp", 0x1000}, {"f", 0}};
    for (const Case& test : cases) {
        const State before = changed(initial, test.before);
        std::string source = "mov r5, 0x1000; set r6, 0x8192a3b4; st.w r5[0], r6\n"
                             "set r6, 0x05162738; st.w r5[4], r6\n";
        for (const auto& [name, value] : before)
            if (name != "f")
                source += fmt::format("set {}, {}\n", name, value);
        // mtsr ends the block, so the translator cannot fold the operands as constants.
        source += fmt::format("set r5, {}; mtsr SR, r5\n{}\nsleep 0", 0x00610000 | before.at("f"),
                              test.code);
        const toolchain::FlatProgram program = Machine::assemble(source);
        for (const EngineOptions& options : {kInterpreter, EngineOptions{}}) {
            Machine machine(program, options);
            machine.runTo(500);
            State after;
            for (const auto& entry : initial)
                after[entry.first] =
                    entry.first == "f" ? machine.reg("sr") & 0x1f : machine.reg(entry.first);
            EXPECT_EQ(machine.haltMessage(), "") << test.code;
            EXPECT_EQ(after, changed(before, test.after)) << test.code << " with " << test.before;
        }
    }
}

TEST(Avr32Instructions, AddAndSubtract) {
    check({
        {"add r0, r1", "r0=7fffffff r1=1", "r0=80000000 f=NV"},
        {"add r0, r1", "r0=ffffffff r1=1", "r0=0 f=CZ"},
        {"add r0, r1, r2 << 3", "r1=1 r2=2 f=CZNV", "r0=11 f="},
        {"adc r0, r1, r2", "r1=ffffffff f=CZ", "f=CZ"},
        {"adc r0, r1, r2", "r1=ffffffff f=C", "f=C"},
        {"acr r0", "r0=7fffffff f=C", "r0=80000000 f=NV"},
        {"abs r0", "r0=fffffffb f=Z", "r0=5 f="},
        {"abs r0", "r0=80000000", ""},
        {"addabs r0, r1, r2", "r1=fffffffd r2=fffffffd", "f=Z"},
        {"addhh.w r0, r1:t, r2:b", "r1=fffe0000 r2=1", "r0=ffffffff f=N"},
        {"subhh.w r0, r1:b, r2:t", "r1=5 r2=ffff0000", "r0=6 f=C"},
        {"sub r0, r1", "r0=80000000 r1=1", "r0=7fffffff f=V"},
        {"sub r0, r1, r2 << 1", "r1=1 r2=1", "r0=ffffffff f=CN"},
        {"sub r0, -1", "r0=1", "r0=2 f=C"},
        {"sub r0, r1, 1000", "r1=3e8", "f=Z"},
        {"sub sp, 8", "", "sp=ff8"},
        {"rsub r0, r1", "r0=1 r1=3", "r0=2"},
        {"rsub r0, r1, -1", "r1=1", "r0=fffffffe f=N"},
        {"neg r0", "r0=80000000", "f=CNV"},
        {"sbc r0, r1, r2", "r1=5 r2=5 f=CZ", "r0=ffffffff f=CN"},
        {"scr r0", "r0=80000000 f=C", "r0=7fffffff f=V"},
        {"subeq r0, 1", "f=Z", "r0=ffffffff"},
        {"subfeq r0, 1", "f=Z", "r0=ffffffff f=CN"},
        {"subfeq r0, 1", "f=V", ""},
    });
}

TEST(Avr32Instructions, CompareAndMove) {
    check({
        {"cp.w r0, -1", "r0=1", "f=C"},
        {"cp.h r0, r1", "r0=12348000 r1=1", "f=V"},
        {"cp.b r0, r1", "r0=105 r1=205", "f=Z"},
        {"cpc r0, r1", "r0=2 r1=1 f=CZ", "f=Z"},
        {"cpc r0", "r0=1 f=C", "f="},
        {"tst r0, r1", "r0=80000001 r1=80000000 f=CV", "f=CNV"},
        {"tnbz r0", "r0=01000101", "f=Z"},
        {"tnbz r0", "r0=01800101 f=Z", "f="},
        {"max r0, r1, r2", "r1=ffffffff r2=1", "r0=1"},
        {"min r0, r1, r2", "r1=ffffffff r2=1", "r0=ffffffff"},
        {"mov r0, -1048576", "", "r0=fff00000"},
        {"movlt r0, r1; movge r2, 7", "r1=3 f=V", "r0=3"},
        {"srls r0; srhi r1; srgt r2; srle r3", "f=CNV", "r0=1 r2=1"},
        {"srls r0; srhi r1; srgt r2; srle r3", "f=N", "r1=1 r3=1"},
        {"srqs r0; srvs r1; srvc r2; sral r3", "f=Q", "r0=1 r2=1 r3=1"},
        {"cp.w r0, r1; srlt r2; srlo r3", "r0=80000000 r1=1", "r2=1 f=V"},
        {"mustr r0", "f=CNQ", "r0=5"},
        {"musfr r0", "r0=1a", "f=ZV"},
        {"ssrf 4; csrf 0", "f=C", "f=Q"},
        {"csrfcz 16", "", "f=CZ"},
    });
}

TEST(Avr32Instructions, LogicShiftsAndFields) {
    check({
        {"and r0, r1, r2 >> 4", "r1=ff r2=3c0", "r0=3c"},
        {"or r0, r1, r2 << 31", "r1=1 r2=1", "r0=80000001 f=N"},
        {"eor r0, r1", "r0=5 r1=5 f=C", "r0=0 f=CZ"},
        {"andn r0, r1", "r0=f r1=5", "r0=a"},
        {"com r0", "", "r0=ffffffff"},
        {"andl r0, 0xff", "r0=87654321", "r0=87650021 f=N"},
        {"andl r0, 0xff, COH", "r0=87654321", "r0=21"},
        {"andh r0, 0xff", "r0=87654321", "r0=654321"},
        {"andh r0, 0xff, COH", "r0=87654321", "r0=650000"},
        {"orl r0, 0x8000; eorh r0, 1", "r0=30000", "r0=28000"},
        {"lsl r0, 1", "r0=c0000000", "r0=80000000 f=CN"},
        {"lsl r0, r1, r2", "r1=80000001 r2=20 f=C", "r0=80000001 f=N"},
        {"lsr r0, r1, r2", "r1=6 r2=22", "r0=1 f=C"},
        {"asr r0, r1, 31", "r1=80000000", "r0=ffffffff f=N"},
        {"rol r0", "r0=80000000", "r0=0 f=CZ"},
        {"ror r0", "r0=2 f=C", "r0=80000001 f=N"},
        {"bfexts r0, r1, 4, 4", "r1=180", "r0=fffffff8 f=CN"},
        {"bfextu r0, r1, 28, 4", "r1=f0000000 f=C", "r0=f f="},
        {"bfextu r0, r1, 0, 0", "r1=12345678", "r0=12345678"},
        {"bfins r0, r1, 28, 4", "r0=123 r1=19", "r0=90000123 f=CN"},
        {"bld r0, 3", "r0=8", "f=CZ"},
        {"bst r0, 31", "f=C", "r0=80000000"},
        {"sbr r0, 31", "f=Z", "r0=80000000 f="},
        {"cbr r0, 0", "r0=1", "r0=0 f=Z"},
        {"clz r0, r1", "", "r0=20 f=C"},
        {"clz r0, r1", "r1=10000", "r0=f"},
        {"brev r0", "r0=12345678", "r0=1e6a2c48"},
        {"casts.b r0; castu.h r1", "r0=180 r1=ffff8000", "r0=ffffff80 r1=8000"},
        {"castu.b r0; casts.h r1", "r0=180 r1=8000", "r0=80 r1=ffff8000 f=CN"},
        {"swap.b r0; swap.h r1; swap.bh r2", "r0=11223344 r1=11223344 r2=11223344",
         "r0=44332211 r1=33441122 r2=22114433"},
    });
}

TEST(Avr32Instructions, MultiplyAndDivide) {
    check({
        {"mul r0, r1, -2", "r1=3", "r0=fffffffa"},
        {"mac r0, r1, r2", "r0=1 r1=10001 r2=10001", "r0=20002"},
        {"muls.d r0, r2, r3", "r2=ffffffff r3=2", "r0=fffffffe r1=ffffffff"},
        {"mulu.d r0, r2, r3", "r2=ffffffff r3=2", "r0=fffffffe r1=1"},
        {"macu.d r0, r2, r3", "r0=2 r2=ffffffff r3=2", "r0=0 r1=2"},
        {"macs.d r0, r2, r3", "r0=2 r2=ffffffff r3=2", "r0=0"},
        {"divs r0, r2, r3", "r2=fffffff9 r3=2", "r0=fffffffd r1=ffffffff"},
        {"divs r0, r2, r3", "r2=80000000 r3=ffffffff", "r0=80000000"},
        {"divu r0, r0, r1", "r0=fffffff9 r1=2", "r0=7ffffffc r1=1"},
        {"mulhh.w r0, r1:t, r1:b", "r1=fffe0003", "r0=fffffffa"},
        {"mulnhh.w r0, r1:t, r1:b", "r1=fffe0003", "r0=6"},
        {"machh.w r0, r1:t, r1:t", "r0=1 r1=fffe0003", "r0=5"},
        {"machh.d r0, r2:t, r2:b", "r0=1ffff r2=fffe0003", "r0=fffb0000 r1=ffffffff"},
        {"mulwh.d r0, r2, r3:b", "r2=12345678 r3=100", "r0=78000000 r1=123456"},
        {"mulnwh.d r0, r2, r3:t", "r2=1 r3=80000000", "r0=80000000"},
        {"macwh.d r0, r2, r3:b", "r0=ffff0001 r2=1 r3=1", "r0=0 r1=1"},
    });
}

TEST(Avr32Instructions, FractionsAndSaturation) {
    check({
        {"mulsathh.h r0, r1:b, r1:b", "r1=8000", "r0=7fff f=Q"},
        {"mulsathh.h r0, r1:t, r1:b", "r1=c0004000", "r0=ffffe000"},
        {"mulsatrndhh.h r0, r1:t, r1:b", "r1=14000", "r0=1"},
        {"mulsathh.w r0, r1:b, r1:b", "r1=8000", "r0=7fffffff f=Q"},
        {"mulsathh.w r0, r1:b, r1:b", "r1=4000 f=Q", "r0=20000000"},
        {"macsathh.w r0, r1:b, r1:b", "r0=70000000 r1=4000", "r0=7fffffff f=Q"},
        {"mulsatwh.w r0, r1, r2:b", "r1=80000000 r2=8000", "r0=7fffffff f=Q"},
        {"mulsatwh.w r0, r1, r2:b", "r1=80000000 r2=4000", "r0=c0000000"},
        {"mulsatrndwh.w r0, r1, r2:b", "r1=3 r2=4000", "r0=2"},
        {"satadd.w r0, r1, r1", "r1=40000000 f=C", "r0=7fffffff f=VQ"},
        {"satadd.h r0, r1, r1", "r1=1234b000", "r0=ffff8000 f=NVQ"},
        {"satsub.h r0, r1, r2", "r1=7000 r2=9000", "r0=7fff f=VQ"},
        {"satsub.w r0, r1, 1", "r1=80000000", "r0=80000000 f=NVQ"},
        {"satsub.w r0, r1, r1", "r1=5", "f=Z"},
        {"sats r0 >> 4, 8", "r0=fffff000", "r0=ffffff80 f=Q"},
        {"sats r0 >> 4, 0", "r0=fffff000", "r0=ffffff00"},
        {"satu r0 >> 0, 8", "r0=100", "r0=ff f=Q"},
        {"satu r0 >> 1, 8", "r0=fffffffe", "r0=0 f=Q"},
        {"satrnds r0 >> 1, 8", "r0=ff", "r0=7f f=Q"},
        {"satrndu r0 >> 2, 8", "r0=6", "r0=2"},
    });
}

TEST(Avr32Instructions, Simd) {
    constexpr std::string_view kBytes = "r1=ff7f0180 r2=01010280";
    constexpr std::string_view kHalves = "r1=7fff8000 r2=00010002";
    check({
        {"padd.b r0, r1, r2", kBytes, "r0=00800300"},
        {"psub.b r0, r1, r2", kBytes, "r0=fe7eff00"},
        {"padds.ub r0, r1, r2", kBytes, "r0=ff8003ff f=Q"},
        {"padds.sb r0, r1, r2", kBytes, "r0=007f0380 f=Q"},
        {"psubs.ub r0, r1, r2", kBytes, "r0=fe7e0000 f=Q"},
        {"psubs.sb r0, r1, r2", kBytes, "r0=fe7eff00"},
        {"paddh.ub r0, r1, r2", kBytes, "r0=80400180"},
        {"psubh.ub r0, r1, r2", kBytes, "r0=7f3fff00"},
        {"pavg.ub r0, r1, r2", kBytes, "r0=80400280"},
        {"pmax.ub r0, r1, r2", kBytes, "r0=ff7f0280 f=CZ"},
        {"pmin.ub r0, r1, r2", kBytes, "r0=01010180 f=N"},
        {"psad r0, r1, r2", kBytes, "r0=17d"},
        {"pabs.sb r0, r1", kBytes, "r0=017f0180"},
        {"pasr.b r0, r1, 1; plsr.b r3, r1, 1", kBytes, "r0=ff3f00c0 r3=7f3f0040"},
        {"plsl.b r0, r1, 1", kBytes, "r0=fefe0200"},
        {"punpcksb.h r0, r1:t; punpckub.h r3, r1:b", kBytes, "r0=ffff007f r3=00010080"},
        {"padd.h r0, r1, r2; psub.h r3, r1, r2", kHalves, "r0=80008002 r3=7ffe7ffe"},
        {"paddx.h r0, r1, r2; psubx.h r3, r1, r2", kHalves, "r0=80018001 r3=7ffd7fff"},
        {"padds.sh r0, r1, r2; psubs.sh r3, r1, r2", kHalves, "r0=7fff8002 r3=7ffe8000 f=Q"},
        {"padds.uh r0, r1, r1; psubs.uh r3, r2, r1", kHalves, "r0=fffeffff f=Q"},
        {"paddxs.sh r0, r1, r2; psubxs.uh r3, r1, r2", kHalves, "r0=7fff8001 r3=7ffd7fff f=Q"},
        {"paddh.sh r0, r1, r2; psubxh.sh r3, r1, r2", kHalves, "r0=4000c001 r3=3ffebfff"},
        {"pavg.sh r0, r1, r2", kHalves, "r0=4000c001"},
        {"paddsub.h r0, r1:t, r2:b; psubadd.h r3, r1:t, r2:b", kHalves, "r0=80017ffd r3=7ffd8001"},
        {"paddsubs.sh r0, r1:t, r2:b", kHalves, "r0=7fff7ffd f=Q"},
        {"psubadds.uh r0, r2:t, r2:b", kHalves, "r0=00000003 f=Q"},
        {"paddsubh.sh r0, r1:b, r2:b", kHalves, "r0=c001bfff"},
        {"pmax.sh r0, r1, r2", kHalves, "r0=7fff0002 f=C"},
        {"pabs.sh r0, r1; pasr.h r3, r1, 8", kHalves, "r0=7fff8000 r3=007fff80"},
        {"packw.sh r0, r2, r3", "r2=fffffffe r3=8000", "r0=fffe7fff f=Q"},
        {"packsh.ub r0, r1, r2", kHalves, "r0=ff000102 f=Q"},
        {"packsh.sb r0, r1, r2", kHalves, "r0=7f800102 f=Q"},
    });
}

TEST(Avr32Instructions, LoadsAndStores) {
    check({
        {"ld.w r0, sp++; ld.ub r1, --sp", "", "r0=8192a3b4 r1=b4 sp=1003"},
        {"ld.sh r0, sp[2]; ld.uh r1, sp[0]; ld.sb r2, sp[1]", "",
         "r0=ffffa3b4 r1=8192 r2=ffffff92"},
        {"ld.w r0, sp[1]; ld.w r1, sp[3]", "", "r0=92a3b405 r1=b4051627"},
        {"ld.w r0, sp[r1 << 2]; ld.w r2, sp[r3:u << 2]", "r1=1 r3=ff01ffff",
         "r0=05162738 r2=05162738"},
        {"ld.d r0, sp++", "", "r1=8192a3b4 r0=05162738 sp=1008"},
        {"lddsp r0, sp[4]", "sp=1003", "r0=05162738"},
        {"nop; lddpc r0, 1f; rjmp 2f; .align 2; 1: .long 77; 2:", "", "r0=4d"},
        {"ldins.b r0:u, sp[1]; ldins.h r1:b, sp[2]", "r0=11111111 r1=11111111",
         "r0=11921111 r1=1111a3b4"},
        {"ldswp.sh r0, sp[0]; ldswp.uh r1, sp[0]; ldswp.w r2, sp[0]", "",
         "r0=ffff9281 r1=9281 r2=b4a39281"},
        {"st.b sp[0], r1; st.h sp[2], r1; ld.w r0, sp[0]", "r1=11223344", "r0=44923344"},
        {"st.w sp[3], r2; ld.d r0, sp", "r2=11223344", "r1=8192a311 r0=22334438"},
        {"st.w sp[2], r2; ld.d r0, sp", "r2=11223344", "r1=81921122 r0=33442738"},
        {"st.d --sp, r2; ld.w r0, sp[0]", "r2=2 r3=3", "r0=3 sp=ff8"},
        {"stswp.h sp[0], r1; ld.w r0, sp[0]", "r1=11223344", "r0=4433a3b4"},
        {"sthh.w sp[0], r1:b, r1:t; ld.w r0, sp[0]", "r1=11223344", "r0=33441122"},
        {"xchg r0, sp, r1; ld.w r2, sp[0]", "r1=7", "r0=8192a3b4 r2=7"},
        {"stcond sp[0], r1; ld.w r0, sp[0]", "r1=7 f=Z", "r0=8192a3b4 f="},
        {"ssrf 5; stcond sp[0], r1; ld.w r0, sp[0]", "r1=7", "r0=7 f=Z"},
        {"ldm sp++, r0, r3", "", "r3=8192a3b4 r0=05162738 sp=1008"},
        {"stm sp, r1, r2; ld.w r0, sp[0]", "r1=1 r2=2", "r0=2"},
        {"pushm r0-r3; ld.w r12, sp[0]; ld.w r0, sp[4]", "r2=2 r3=3", "r12=3 r0=2 sp=ff0"},
    });
}

TEST(Avr32Instructions, CallsAndReturns) {
    check({
        {"rcall 1f; rjmp 2f; 1: retal r0; 2:", "r0=80000000 f=CV", "r12=80000000 f=N"},
        {"rcall 1f; rjmp 2f; 1: retne 1; reteq -1; 2:", "f=Z", "r12=ffffffff f=N"},
        {"rcall 1f; rjmp 2f; 1: pushm r0-r3, lr; mov r0, 1; popm r0-r3, pc, r12=0; 2:", "r12=5",
         "r12=0 f=Z"},
        {"rcall 1f; rjmp 2f; 1: stm --sp, r4, lr; ldm sp++, r4, pc; 2:", "r12=5 f=CZ", "f="},
        {"set r5, 1f; icall r5; rjmp 2f; 1: mov r0, 1; mov pc, lr; 2: cp.w r0, 0", "", "r0=1"},
        {"set r5, 1f; st.w sp[4], r5; mcall sp[4]; rjmp 2f; 1: retal 1; 2:", "", "r12=1"},
        {"set r5, 1f; st.w sp[4], r5; mtsr ACBA, sp; acall 1; rjmp 2f; 1: retal 1; 2:", "",
         "r12=1"},
        {"add pc, r0; mov r1, 1; mov r2, 1; cp.w r0, 0", "r0=4", "r2=1"},
        {"brhi 1f; mov r0, 1; 1: brls 2f; mov r1, 1; 2:", "f=C", "r0=1"},
    });
}

} // namespace
} // namespace tonebench::avr32
