#include "checks.h"
#include "firmware/toolchain/builder/builder.h"
#include "sim/cpu/avr32/isa/disassembler.h"
#include "sim/cpu/avr32/isa/instruction.h"
#include "sim/formats/image.h"
#include "sim/kernel/byte_order.h"
#include "tests/support/scratch_folder.h"

#include <random>

namespace tonebench::toolchain {
namespace {

using Cases = std::vector<std::pair<std::string, std::string>>;

/// Each source's .text must be these bytes, or start with them if they end in "...".
void expectBytes(const Cases& cases) {
    for (const auto& [source, expected] : cases) {
        std::string actual = hex(objectOf(source).sections[0].bytes);
        if (expected.ends_with("..."))
            actual = actual.substr(0, expected.size() - 3) + "...";
        EXPECT_EQ(actual, expected) << source;
    }
}

/// "offset type symbol addend" for each relocation of .text.
std::string relocationsOf(const std::string& source) {
    const ElfFile object = objectOf(source);
    std::string text;
    for (const ElfRelocation& relocation : object.sections[0].relocations) {
        const ElfSymbol& symbol = object.symbols[relocation.symbol];
        text += fmt::format(
            "{} {} {}{:+};", relocation.offset, relocationKind(relocation.type)->name.substr(8),
            symbol.type == STT_SECTION ? object.sections[symbol.section].name : symbol.name,
            relocation.addend);
    }
    return text;
}

TEST(Assembler, ReadsBackEveryRowThatTheDisassemblerWrites) {
    constexpr uint32_t kAddress = 0x400000;
    const auto relative = [](uint32_t target) {
        return fmt::format(".+{}", static_cast<int32_t>(target - kAddress));
    };
    std::mt19937 random(2);
    for (const avr32::Encoding& row : avr32::encodings()) {
        for (int round = 0; round < 12; ++round) {
            const uint32_t word = row.pattern | (random() & ~row.mask);
            const std::string text = avr32::disassemble(word, kAddress, relative);
            Bytes bytes = objectOf(text).sections[0].bytes;
            // A shorter row may do the same job.
            ASSERT_LE(bytes.size(), row.length) << text;
            const bool sameLength = bytes.size() == row.length;
            bytes.resize(4);
            if (sameLength) {
                ASSERT_EQ(avr32::disassemble(loadValue(bytes.data(), 4, ByteOrder::Big), kAddress,
                                             relative),
                          text);
            }
        }
    }
}

TEST(Assembler, ChoosesTheShortestForm) {
    expectBytes({
        {"mov r1, 127; mov r1, 128", "37f1 e061 0080"},
        {"mov r1, 0xffffffff", "3ff1"},
        {"mov r1, 1, e", "e061 0001"},
        {"cp r1, -32; cp.w r1, -33", "5a01 fe51 ffdf"},
        {"ld.w r1, r2[124]; ld.w r1, r2[128]; ld.w r1, r2[2]", "65f1 e4f1 0080 e4f1 0002"},
        {"LD.W R1, R2; st.w r13, r1", "6401 9b01"},
        {"ld.d r0, r2; ld.d r0, r2[0]", "a500 e4e0 0000"},
        {"sub sp, 508; sub sp, 2", "27fd e02d 0002"},
        {"pushm r0-r3, lr; pushm r0, lr", "d411 ebcd 4001"},
        {"popm r4-r7, pc, r12=1; popm r7, pc, r12=1", "da2a e3cf 9080"},
        {"ret r12; retne 0", "5efc 5e1d"},
        {"acall 255", "dff0"},
        {"mov r1, later; later = 5", "3051"},
    });
}

TEST(Assembler, LengthensBranchesOnlyWhenTheyMust) {
    expectBytes({
        {"breq 1f; .space 252; 1:", "c7f0..."},
        {"breq 1f; .space 254; 1:", "e080 0081..."},
        {"brgt .", "e089 0000"},
        {"rjmp 1f; .space 1020; 1:", "cff9..."},
        {"rjmp 1f; .space 1022; 1:", "e08f 0201..."},
        // The second branch grows, which pushes the first out of reach.
        {"breq 1f; breq 2f; .space 250; 1: .space 100; 2:", "e080 0081 e080 00b1..."},
        {"back$: brne back$:", "c001"},
        {"r1: call r1; rcall r1", "c00c cfff"},
    });
}

TEST(Assembler, UsesALiteralPoolAsALastResort) {
    expectBytes({
        {"lda.w r1, 5; lda.w r1, 0x12345", "3051 e071 2345 0000"},
        {"lda.w r1, 1f; 1:", "fec1 fffc"},
        {"lda.w r1, 0x12345678; lda.w r2, 0x12345678; nop", "4821 4822 d703 0000 1234 5678"},
        {"lda.w r1, 0x12345678; .cpool; nop", "4811 0000 1234 5678 d703 0000"},
        {"lda.w r1, 0x12345678; .space 510", "fef1 0204..."},
        {"call far", "f01f 0001 0000 0000"},
    });
}

TEST(Assembler, EvaluatesExpressionsAsGnuDoes) {
    expectBytes({
        {".byte 1 + 2 * 3, 1 + 1 << 2, 4 | 1 + 1, 7 / 2, -7 % 3, ~1", "0705 0603 fffe"},
        {".byte 1 < 2, 1 == 2, !0, 1 && 2, 010, 0b11, 'a, '#', '\\n'", "ff00 0101 0803 6123 0a"},
        {".short hi(0x12345678), lo(0x12345678)", "1234 5678"},
        {"x = 1; .byte x; .set x, x + 1; .byte x, y; y = x + 1; x = 9", "0102 03"},
        {"a: breq b; b: .byte (b - a) * 3, . - a", "c010 0603"},
    });
}

TEST(Assembler, LaysOutData) {
    expectBytes({
        {".word 1; .hword 2; .quad -2", "0000 0001 0002 ffff ffff ffff fffe"},
        {".ascii \"a;#\", \"\\101\\x42\"; .asciz \"/*\"", "613b 2341 422f 2a00"},
        {".float 1.5; .double -2", "3fc0 0000 c000 0000 0000 0000"},
        {".uleb128 624485; .sleb128 -123456", "e58e 26c0 bb78"},
        {"a: .uleb128 b - a; .space 127; b:", "8101..."},
        {".byte 1; .align 2; .byte 2; .balignw 4, 0xd703", "0100 0000 0200 d703"},
        {".byte 1; .balign 8,,2; .byte 2", "0102 0000 0000 0000"},
        {".fill 2, 2, 0x1234; .skip 2, 7; .org 8, 0xff; .byte 1", "1234 1234 0707 ffff 01"},
        {".text 1; .byte 2; .text; .byte 1; .pushsection .data; .byte 9; .popsection; .byte 3",
         "0103 02"},
        {"/* a\n b */ nop // c\n# d\n.end\njunk", "d703"},
    });
}

TEST(Assembler, ExpandsMacrosAndConditions) {
    expectBytes({
        {".macro m a, b=7; .byte \\a, \\b; .endm; m 1, 2; m 3; M b=5, a=4; m 1 + 1 6",
         "0102 0307 0405 0206"},
        {".macro m a, rest:vararg; .byte \\rest, \\a; .endm; m 1, 2, 3", "0203 01"},
        {".macro m n; .ifeq \\n; .exitm; .endif; .byte \\n; m \\n-1; .endm; m 3", "0302 01"},
        {".macro m; l\\@: .byte l\\@ - l0; .endm; m; m", "0001"},
        {".rept 2; .irp r, 1, 2; .byte \\r\\()0; .endr; .endr; .irpc c, 34; .byte \\c; .endr",
         "0a14 0a14 0304"},
        {".if 0; .if 1; junk; .endif; .elseif 1; .byte 1; .else; junk; .endif", "01"},
        {"a: .ifdef a; .byte 1; .endif; .ifndef b; .byte 2; .endif; .ifc x, y; junk; .endif",
         "0102"},
    });
}

TEST(Assembler, LeavesTheStandardRelocations) {
    const Cases cases = {
        {"rcall f; breq f + 2", "0 22H_PCREL f+0;4 22H_PCREL f+2;"},
        {".global f; f: rjmp f", "0 22H_PCREL f+0;"},
        {"mov r0, lo(x); orh r0, hi(x); mov r0, x", "0 LO16 x+0;4 HI16 x+0;8 21S x+0;"},
        {"ld.w r0, x; ld.w r0, r1[x]; mcall x", "0 16B_PCREL x+0;4 16S x+0;8 18W_PCREL x+0;"},
        {"sub r0, pc, . - x", "0 16N_PCREL x+0;"},
        {".word x - ., d + 1; .short x; .data; .byte 0; d:",
         "0 32_PCREL x+0;4 32 .data+2;8 16 x+0;"},
        {"lda.w r0, x + 4", "4 32_CPENT x+4;"},
        {"mcall r6[f@got]", "0 GOT18SW f+0;"},
    };
    for (const auto& [source, expected] : cases)
        EXPECT_EQ(relocationsOf(source), expected) << source;
}

TEST(Assembler, DescribesSymbolsThroughAnElfFile) {
    const ElfFile written =
        objectOf(".globl\n.global f; .type f, @function; nop; f: nop; nop; .size f, . - f\n.comm "
                 "c, 6, 2; .lcomm a, 1; .local b; .comm b, 4, 4; .weak w; w = f");
    const ElfFile object = readElf(std::string(asText(writeElf(written))), "t.o");
    const auto describe = [&](const char* name) {
        const ElfSymbol& symbol = symbolOf(object, name);
        return std::tuple(symbol.value, symbol.size, int{symbol.binding}, symbol.section);
    };
    EXPECT_EQ(describe("f"), std::tuple(2U, 4U, STB_GLOBAL, 0));
    EXPECT_EQ(describe("w"), std::tuple(2U, 4U, STB_WEAK, 0));
    EXPECT_EQ(describe("c"), std::tuple(2U, 6U, STB_GLOBAL, kCommonSection));
    EXPECT_EQ(describe("b"), std::tuple(4U, 4U, STB_LOCAL, 2));
    EXPECT_EQ(sectionOf(object, ".bss").size(), 8U);
}

TEST(Assembler, NamesTheLineAndTheCauseOfEachMistake) {
    const Cases cases = {
        {"nop\nfrob r1\n.frob",
         "t.s:2: unknown instruction `frob'\nt.s:3: unknown directive `.frob'"},
        {"add r1, 5", "it takes `reg,reg' or `reg,reg,reg<<n'"},
        {"mov r1, 0x12345678", "use lda.w"},
        {"sbr r1, 32", "from 0 to 31"},
        {"acall 1020", "from 0 to 255"},
        {"ld.d r1, r2", "even register"},
        {"popm lr, pc, r12=0", "not r12, sp or lr"},
        {"a:\na:", "t.s:2: symbol `a' is already defined at t.s:1"},
        {"nop\nrjmp 1f", "t.s:2: the local label `1f' is not defined"},
        {"rjmp 1b", "there is none"},
        {"sbr r1, BIT", "`BIT' is not defined"},
        {".word a * 2", "`a' is not defined"},
        {".word 1 / 0", "division by zero"},
        {".word 09", "not a whole number"},
        {"a = b; b = a; .word a", "in terms of itself"},
        {"a: .space b - a + 1; b:", "depends on itself"},
        {".space 1 << 40", "larger than 256 MB"},
        {"nop; .org 1", "cannot move backwards"},
        {"lda.w r0, x; .space 40000", ".cpool"},
        {".bss; .byte 1", "only zeros"},
        {".macro m; m; .endm; m", "use itself"},
        {".rept 1000000000; nop; .endr", "check the counts"},
        {".macro m\nnop", "t.s:1: this block is never closed"},
        {".if 1", "add .endif"},
        {"/* open", "never closed"},
        {".include \"missing.s\"", "cannot find `missing.s'"},
        {"# 40 \"real.S\"\nfrob", "real.S:40:"},
        {".word " + std::string(5000, '('), "too deeply"},
    };
    for (const auto& entry : cases)
        EXPECT_TRUE(failsWith([&] { objectOf(entry.first); }, entry.second)) << entry.first;

    AssemblerOptions options;
    options.ap7000Only = true;
    EXPECT_TRUE(failsWith([&] { objectOf("movh r0, 1", options); }, "AP7000 does not have"));
}

/// The file and line at each address, as libdw reads them.
std::string linesAt(const std::string& source, std::initializer_list<uint32_t> addresses) {
    const ScratchFolder folder;
    const Image image = loadImage(folder.write("t.elf", asText(buildElf(source))));
    std::string text;
    for (const uint32_t address : addresses) {
        const SourceLine line = image.sourceLineAt(address).value_or(SourceLine{});
        text +=
            fmt::format("{}:{} ", std::filesystem::path(line.file).filename().string(), line.line);
    }
    return text;
}

TEST(Assembler, WritesLineNumbers) {
    EXPECT_EQ(linesAt("nop\n\nbrgt .\n.space 100" + std::string(30, '\n') +
                          "nop\n.section .reset, \"ax\"\nnop",
                      {0, 2, 6, 108, 110}),
              "program.s:36 program.s:1 program.s:3 program.s:34 :0 ");
    EXPECT_EQ(
        linesAt(".file 1 \"a.c\"; .file 2 \"b.h\"; .loc 1 90 0; nop; .loc 2 7 3 prologue_end; nop",
                {0, 2}),
        "a.c:90 b.h:7 ");
}

TEST(Builder, MakesAFlatProgram) {
    const FlatProgram program =
        buildFlat("start: .word value; .data; value: .byte 7; .lcomm zero, 2", 0x24000100);
    EXPECT_EQ(hex(program.bytes), "2400 0108 0000 0000 0700 0000 0000 0000 0000");
    EXPECT_EQ(program.symbols.at("start"), 0x24000100U);
    EXPECT_EQ(program.symbols.at("zero"), 0x24000110U);
}

} // namespace
} // namespace tonebench::toolchain
