// Small inputs that describe something huge, or that no compiler would write.

#include "firmware/toolchain/assembler/assembler.h"
#include "firmware/toolchain/builder/builder.h"
#include "sim/formats/elf_details.h"
#include "sim/formats/variable.h"
#include "sim/kernel/error.h"
#include "tests/support/scratch_folder.h"

#include <elf.h>
#include <gmock/gmock.h>

namespace tonebench::fuzz {
namespace {

auto isRefusedWith(const std::string& words) {
    return testing::ThrowsMessage<InputError>(testing::HasSubstr(words));
}

class DamagedElf : public testing::Test {
protected:
    static std::string elfOf(const std::string& source) {
        const std::vector<uint8_t> bytes = toolchain::buildElf(
            ".global _start; _start: nop; .data; .type v, @object; v: .word 0\n" + source,
            {.lineNumbers = false});
        return {bytes.begin(), bytes.end()};
    }

    Image load(const std::string& bytes) const { return loadImage(folder_.write("a.elf", bytes)); }

    /// The variable `v` has the type at the label `type`. The macros each write one entry.
    Image withDwarf(const std::string& entries) const {
        return load(elfOf(R"(
        .section .debug_abbrev
        .byte 1, 0x11, 1, 0, 0
        .byte 2, 0x34, 0, 3, 8, 0x49, 0x13, 2, 0x0a, 0, 0
        .byte 3, 0x24, 0, 0x0b, 0x0b, 0x3e, 0x0b, 0, 0
        .byte 4, 0x01, 1, 0x49, 0x13, 0, 0
        .byte 5, 0x21, 0, 0x37, 0x0b, 0, 0
        .byte 6, 0x13, 1, 0, 0
        .byte 7, 0x0d, 0, 3, 8, 0x49, 0x13, 0x0d, 0x0b, 0, 0
        .byte 8, 0x0b, 1, 1, 0x13, 0, 0
        .byte 0
        .macro array of; .byte 4; .word \of - unit; .endm
        .macro dimension count; .byte 5, \count; .endm
        .macro struct; .byte 6; .endm
        .macro member name, of, bits=0; .byte 7; .asciz "\name"; .word \of - unit; .byte \bits; .endm
        .macro block sibling; .byte 8; .word \sibling - unit; .endm
        .macro close; .byte 0; .endm
        .section .debug_info
unit:   .word last - unit - 4; .short 2; .word 0; .byte 4, 1
        .byte 2; .asciz "v"; .word chosen - unit; .byte 5, 3; .word v
int:    .byte 3, 4, 5
)" + entries + "\nclose; chosen = type; last:"));
    }

    ScratchFolder folder_;
};

TEST_F(DamagedElf, ABitFieldThatIsAnArrayHasNoType) {
    const Image image = withDwarf("row: array int; dimension 2; close\n"
                                  "type: struct; member a, row, 3; member b, int, 3; close");
    EXPECT_EQ(findVariable(image, "v.b").bitWidth, 3);
    EXPECT_THAT([&] { findVariable(image, "v.a[0]"); }, isRefusedWith("does not give the type"));
}

TEST_F(DamagedElf, AnArrayOfEndlessDimensionsIsCutShort) {
    const Image image = withDwarf("type: array int; .fill 300000, 2, 0x0501; close");
    int depth = 0;
    for (auto type = image.debug.globals.at(0).type; type->element; type = type->element)
        ++depth;
    EXPECT_LE(depth, 64);
}

TEST_F(DamagedElf, AnonymousMembersThatDoubleAtEachLevelAreCutShort) {
    const Image image = withDwarf("1: struct; member a, int; close; type = 1b\n"
                                  ".rept 50; 1: struct; member , type; member , type; close\n"
                                  "type = 1b; .endr");
    EXPECT_THAT([&] { findVariable(image, "v.b"); }, isRefusedWith("'v'"));
}

TEST_F(DamagedElf, BlocksThatAreBothChildAndSiblingAreNotWalkedForEver) {
    const Image image = withDwarf("type = int; .rept 60; block 1f; 1:; .endr");
    EXPECT_TRUE(findVariable(image, "v").typeKnown);
    EXPECT_EQ(debug::ElfDetails(image).typeNameAt(findVariable(image, "v").address), "void");
}

TEST_F(DamagedElf, StabsThatRepeatALongNameAreCutShort) {
    const Image image = load(elfOf(".section .stab; .rept 20000; .word 0, 0x84000000, 0; .endr\n"
                                   ".section .stabstr; .fill 1000000, 1, 'a'"));
    EXPECT_LT(image.debug.files.size(), 100U);
}

TEST_F(DamagedElf, SymbolsThatShareALongNameAreRefused) {
    std::string bytes = elfOf(std::string(1'000'000, 'a') +
                              ":\n.macro name; n\\@:; .endm; .rept 20000; name; .endr");
    const auto* file = reinterpret_cast<const uint8_t*>(bytes.data());
    const auto wordAt = [file](size_t offset) {
        return loadValue(file + offset, 4, ByteOrder::Big);
    };
    size_t header = wordAt(offsetof(Elf32_Ehdr, e_shoff));
    while (wordAt(header + offsetof(Elf32_Shdr, sh_type)) != SHT_SYMTAB)
        header += sizeof(Elf32_Shdr);
    const size_t table = wordAt(header + offsetof(Elf32_Shdr, sh_offset));
    const size_t size = wordAt(header + offsetof(Elf32_Shdr, sh_size));
    for (size_t at = table; at < table + size; at += sizeof(Elf32_Sym))
        bytes.replace(at, 4, {'\0', '\0', '\1', '\0'});
    EXPECT_THAT([&] { load(bytes); }, isRefusedWith("far more than it holds"));
}

TEST_F(DamagedElf, SegmentsThatShareTheirBytesAreRefused) {
    constexpr uint32_t kSegments = 4000;
    constexpr uint32_t kBytes = 1 << 20;
    std::string bytes = elfOf("").substr(0, sizeof(Elf32_Ehdr));
    bytes.resize(2 * kBytes, '\1');
    const auto put = [&bytes](size_t offset, unsigned size, uint32_t value) {
        storeValue(reinterpret_cast<uint8_t*>(&bytes[offset]), size, ByteOrder::Big, value);
    };
    put(offsetof(Elf32_Ehdr, e_shoff), 4, 0);
    put(offsetof(Elf32_Ehdr, e_shnum), 2, 0);
    put(offsetof(Elf32_Ehdr, e_phnum), 2, kSegments);
    for (uint32_t index = 0; index < kSegments; ++index) {
        const size_t at = sizeof(Elf32_Ehdr) + index * sizeof(Elf32_Phdr);
        put(at + offsetof(Elf32_Phdr, p_type), 4, PT_LOAD);
        put(at + offsetof(Elf32_Phdr, p_offset), 4, kBytes);
        put(at + offsetof(Elf32_Phdr, p_paddr), 4, index * kBytes);
        put(at + offsetof(Elf32_Phdr, p_filesz), 4, kBytes);
    }
    EXPECT_THAT([&] { load(bytes); }, isRefusedWith("far more than it holds"));
}

TEST(DamagedSymbols, ANameMayHaveAnyNumberOfSuffixes) {
    Image image;
    image.symbols.push_back({"count", 0x100, 4, Symbol::Kind::Object});
    for (int suffix = 0; suffix < 1'000'000; ++suffix)
        image.symbols[0].name += ".1";
    EXPECT_EQ(scalarVariableNames(image), std::vector<std::string>{"count"});
}

struct Runaway {
    const char* name;
    const char* source;
    const char* refusal;
};

std::ostream& operator<<(std::ostream& out, const Runaway& runaway) {
    return out << runaway.name;
}

class RunawayAssembly : public testing::TestWithParam<Runaway> {};

TEST_P(RunawayAssembly, IsRefused) {
    EXPECT_THAT(
        [] {
            toolchain::assemble({{"t.s", GetParam().source}});
        },
        isRefusedWith(GetParam().refusal));
}

constexpr Runaway kRunaways[] = {
    {"doubling symbols", "a = x; .rept 60; a = a * a; .endr", "too long"},
    {"tiny statements", ".rept 30000000; a; .endr", "check the counts"},
    {"small fills", ".rept 100000; .fill 65536, 8; .endr", "larger than 256 MB"},
    {"many sections", ".irpc n, 0123456789abcdef; .section s\\n; .space 1 << 28; .endr",
     "larger than 256 MB"},
    {"many alignments", ".macro m; .section s\\@; .align 24; nop; .endm; .rept 1000; m; .endr",
     "larger than 256 MB"},
    {"unsettled layout",
     "a: .rept 200000; .align 1; .endr; .space b - a + 2; b:", "depends on itself"},
    {"far branch", "nop; a: rjmp a + 0x7fffffffffffffff", "32 bits"},
    {"far origin", "nop; a: .org a + 0x7fffffffffffffff", "32 bits"},
    {"far datum", "nop; a: .word a + (1 << 32)", "32 bits"},
};

INSTANTIATE_TEST_SUITE_P(Findings, RunawayAssembly, testing::ValuesIn(kRunaways));

TEST(DamagedAssembly, AZeroInAFileNameHidesNoMessage) {
    const std::string source = std::string("# 7 \"") + '\0' + "a.S\"\nfrob";
    EXPECT_THAT(
        [&] {
            toolchain::assemble({{"t.s", source}});
        },
        isRefusedWith("a.S:7: unknown instruction"));
}

TEST(RunawayArguments, CountAsTheyAreSubstituted) {
    std::string source = ".irp a0, x\n";
    std::string ends = ".endr\n";
    for (int level = 0; level < 6; ++level, ends += ".endr\n") {
        source += fmt::format(".irp a{}, ", level + 1);
        for (int use = 0; use < 50; ++use)
            source += fmt::format("\\a{}", level);
        source += '\n';
    }
    EXPECT_THAT(
        [&] {
            toolchain::assemble({{"t.s", source + ends}});
        },
        isRefusedWith("check the counts"));
}

} // namespace
} // namespace tonebench::fuzz
