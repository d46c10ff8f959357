#include "checks.h"
#include "firmware/toolchain/linker/linker.h"
#include "sim/formats/image.h"
#include "tests/support/scratch_folder.h"

namespace tonebench::toolchain {
namespace {

using Sources = std::vector<std::string>;

LinkInput inputOf(const Sources& sources, bool isArchive) {
    LinkInput input{{}, isArchive};
    for (const std::string& source : sources) {
        input.objects.push_back(objectOf(source));
        input.objects.back().name = fmt::format("{}.o", input.objects.size());
    }
    return input;
}

ElfFile linked(const Sources& objects, const LinkOptions& options = {},
               const Sources& archive = {}) {
    return link({inputOf(objects, false), inputOf(archive, true)}, options).executable;
}

std::string textOf(const ElfFile& file) {
    return hex(sectionOf(file, ".text").bytes);
}

TEST(Linker, LaysMemoryOutAsStartUpCodeExpects) {
    const Bytes bytes = writeElf(
        linked({".word _data, _data_lma, _edata, __bss_start, _end, __heap_end__, _estack\n"
                ".section .rodata.x; .byte 1; .data; .word 2; .lcomm z, 9\n"
                ".section .reset, \"ax\"; nop; .global _start; _start: nop"}));
    const ElfFile file = readElf(std::string(asText(bytes)), "t.elf");
    EXPECT_EQ(file.entry, 2U);
    EXPECT_EQ(sectionOf(file, ".text").address, 4U);
    EXPECT_EQ(sectionOf(file, ".rodata").address, 32U);
    EXPECT_EQ(sectionOf(file, ".data").address, 0x24000000U);
    EXPECT_EQ(sectionOf(file, ".data").loadAddress, 40U);
    EXPECT_EQ(textOf(file),
              "2400 0000 0000 0028 2400 0008 2400 0008 2400 0018 2400 7000 2400 8000");
}

TEST(Linker, MovesSectionsOnRequest) {
    LinkOptions options;
    options.sectionStarts = {{".text", 0x80001000}, {".data", 0x10000000}, {".own", 0x24000100}};
    options.definitions["next"] = {"own", 4};
    const ElfFile file = linked({".word _data_lma, big, __heap_end__, next; .data; .word 0; .lcomm "
                                 "big, 100000\n.section .own, \"aw\"; .global own; own: .word 0"},
                                options);
    EXPECT_EQ(textOf(file), "8000 1010 1000 0008 1080 0000 2400 0104");
}

TEST(Linker, FillsEachKindOfField) {
    LinkOptions options;
    options.definitions["x"] = {"", 0x12345678};
    const Sources sources = {
        "rcall f; mov r0, lo(x); orh r0, hi(x); nop; mcall f; ld.w r0, f; sub r0, pc, . - f",
        ".align 2; .global f; f: .word f - ., f + 1"};
    EXPECT_EQ(textOf(linked(sources, options)), "e0a0 000e e060 5678 ea10 1234 d703 f01f 0004 fef0 "
                                                "000a fec0 fffa d703 0000 0000 0000 001d");
}

TEST(Linker, BuildsAGlobalOffsetTable) {
    const ElfFile file =
        linked({"here: mcall r6[f@got]; .word here - _GLOBAL_OFFSET_TABLE_; f: nop"});
    EXPECT_EQ(textOf(file), "f016 0002 dc00 0000 d703");
    EXPECT_EQ(hex(sectionOf(file, ".got").bytes), "0000 0000 0000 0000 0000 0008");
}

TEST(Linker, PrefersStrongToCommonToWeak) {
    const ElfFile file =
        linked({".weak a, b, none; a: b: .word a, b, none; .comm c, 2, 2; .comm d, 4",
                ".global a; a: .word c; .comm b, 4, 4; .comm c, 16, 8; .global d; d = 7"});
    EXPECT_EQ(textOf(file), "0000 000c 2400 0000 0000 0000 2400 0008");
    EXPECT_EQ(symbolOf(file, "c").size, 16U);
    EXPECT_EQ(symbolOf(file, "d").value, 7U);
}

TEST(Linker, TakesOnlyNeededMembersFromAnArchive) {
    const Sources archive = {".global b; b: .byte 0xbb", ".global w; w: .byte 0xee",
                             ".global a; a: .byte b"};
    EXPECT_EQ(textOf(linked({".weak w; .byte a, w"}, {}, archive)), "0200 03bb");
}

TEST(Linker, OrdersConstructorsByPriority) {
    const ElfFile file =
        linked({".section .init_array; .byte 3; .section .init_array.200; .byte 2",
                ".section .init_array.00099; .byte 1; .text; .word __init_array_end"});
    EXPECT_EQ(hex(sectionOf(file, ".init_array").bytes), "0102 03");
    EXPECT_EQ(textOf(file), "2400 0003");
}

TEST(Linker, DropsUnusedSectionsAndTheirLineNumbers) {
    AssemblerOptions assembling;
    assembling.lineNumbers = true;
    LinkOptions options;
    options.dropUnusedSections = true;
    const ElfFile object =
        objectOf(".section .text.dead; nop; rcall missing\n.section .text.a; .global _start; "
                 "_start: rcall used\n.section .text.b; used: nop; .comm unused, 99999",
                 assembling);
    const LinkResult result = link({{{object}}}, options);
    EXPECT_EQ(textOf(result.executable), "e0a0 0002 d703");
    EXPECT_TRUE(mentions(result.map, "Discarded input sections\n\n .text.dead"));

    const ScratchFolder folder;
    const Image image = loadImage(folder.write("t.elf", asText(writeElf(result.executable))));
    for (const auto& [address, line] : {std::pair{0U, 2U}, {2U, 2U}, {4U, 3U}})
        EXPECT_EQ(image.sourceLineAt(address).value_or(SourceLine{}).line, line);
}

TEST(Linker, ExplainsWhatIsWrong) {
    const std::pair<Sources, std::string> cases[] = {
        {{"main: nop; rcall f", "f: nop"},
         "1.o:(.text+0x2) in `main': undefined reference to `f'; 2.o has one, but it is not "
         "global"},
        {{".global f; f:", ".global f; f:"},
         "2.o: multiple definition of `f'; first defined in 1.o"},
        {{"mov r0, d; .data; d: .byte 0"},
         "relocation truncated to fit: R_AVR32_21S against `.data'"},
        {{"rcall f", ".byte 0; .global f; f:"}, "align the target"},
        {{".data; .space 0x6000; .lcomm big, 0x3000"},
         "section `.bss' will not fit in region `CPUSRAM', which overflowed by 8192 bytes"},
        {{".space 0x7ffff8; .data; .space 12"},
         "section `.data' will not fit in region `FLASH', which overflowed by 4 bytes"},
    };
    for (const auto& entry : cases)
        EXPECT_TRUE(failsWith([&] { linked(entry.first); }, entry.second));

    LinkOptions options;
    options.sectionStarts[".own"] = 0x80000000;
    EXPECT_TRUE(
        failsWith([&] { linked({"nop; .section .own, \"a\"; .byte 0"}, options); }, "overlaps"));
}

TEST(ElfReader, RefusesEveryTruncationAndSurvivesEveryDamagedByte) {
    const std::string whole(
        asText(writeElf(objectOf(".global f; f: rcall f; .data; .word f; .comm c, 4"))));
    for (size_t at = 0; at < whole.size(); ++at) {
        EXPECT_THROW(readElf(whole.substr(0, at), "t.o"), InputError) << at;
        std::string damaged = whole;
        damaged[at] ^= static_cast<char>(0xc1);
        try {
            link({{{readElf(damaged, "t.o")}}});
        } catch (const InputError& error) {
            EXPECT_STRNE(error.what(), "");
        }
    }
}

} // namespace
} // namespace tonebench::toolchain
