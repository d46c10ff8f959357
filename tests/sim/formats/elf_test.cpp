#include "image_fixture.h"

#include <elf.h>

#include <random>

namespace tonebench {
namespace {

using namespace std::string_literals;
using ElfImage = ImageTest;

constexpr uint32_t kText = 0x80000000;
constexpr uint32_t kData = 0x24000000;

std::string big(uint32_t value, unsigned size) {
    std::string bytes(size, '\0');
    storeValue(reinterpret_cast<uint8_t*>(bytes.data()), size, ByteOrder::Big, value);
    return bytes;
}

std::string words(std::initializer_list<uint32_t> values) {
    std::string bytes;
    for (const uint32_t value : values)
        bytes += big(value, 4);
    return bytes;
}

/// A big-endian AVR32 program laid out by the ELF specification: 32 bytes of code, whose segment
/// also takes in the file's headers, and 4 of data that are stored in flash after the code.
struct ElfBuilder {
    static constexpr uint32_t kHeaderBytes = sizeof(Elf32_Ehdr) + 2 * sizeof(Elf32_Phdr);
    static constexpr uint16_t kTextIndex = 1;
    static constexpr uint16_t kDataIndex = 2;

    uint32_t intern(const std::string& name) {
        strings += name + '\0';
        return strings.size() - name.size() - 1;
    }

    void symbol(const std::string& name, uint32_t value, uint32_t size, unsigned binding,
                unsigned kind, uint16_t section = kTextIndex) {
        symbols += words({intern(name), value, size, (binding << 4 | kind) << 24 | section});
    }

    void stab(uint32_t kind, const std::string& name, uint16_t line, uint32_t value) {
        stabs += words({intern(name), kind << 24 | line, value});
    }

    std::string build() {
        std::string body;
        std::string headers(sizeof(Elf32_Shdr), '\0');
        const auto section = [&](const char* name, uint32_t kind, uint32_t flags, uint32_t address,
                                 const std::string& contents) {
            const uint32_t nameOffset = intern(name);
            headers += words({nameOffset, kind, flags, address,
                              static_cast<uint32_t>(kHeaderBytes + body.size()),
                              static_cast<uint32_t>(contents.size()), 6, 0, 1, 0});
            body += contents;
        };
        section(".text", SHT_PROGBITS, SHF_ALLOC | SHF_EXECINSTR, kText, std::string(32, '\x11'));
        section(".data", SHT_PROGBITS, SHF_ALLOC | SHF_WRITE, kData, "\1\2\3\4");
        section(".symtab", SHT_SYMTAB, 0, 0, symbols);
        section(".stab", SHT_PROGBITS, 0, 0, stabs);
        section(".stabstr", SHT_STRTAB, 0, 0, strings);
        section(".strtab", SHT_STRTAB, 0, 0, strings);
        body.resize((body.size() + 3) / 4 * 4);

        return "\177ELF\1\2\1\0\0\0\0\0\0\0\0\0"s + big(type, 2) + big(0x18ad, 2) +
               words({1, kText + 2, sizeof(Elf32_Ehdr),
                      static_cast<uint32_t>(kHeaderBytes + body.size()), 0}) +
               big(52, 2) + big(32, 2) + big(2, 2) + big(40, 2) + big(7, 2) + big(6, 2) +
               words({PT_LOAD, 0, kText - kHeaderBytes, 0x1000 - kHeaderBytes, kHeaderBytes + 32,
                      kHeaderBytes + 32, PF_X, 1}) +
               words({dataType, kHeaderBytes + 32, kData, dataLoadAddress, 4, 64, PF_W, 1}) + body +
               headers;
    }

    uint16_t type = ET_EXEC;
    uint32_t dataType = PT_LOAD;
    uint32_t dataLoadAddress = 0x1040;
    std::string strings = "\0"s;
    std::string symbols = std::string(sizeof(Elf32_Sym), '\0');
    std::string stabs;
};

/// Assembly with an included file, then a C function, then library code without lines.
ElfBuilder mixedProgram() {
    ElfBuilder elf;
    elf.symbol("leds.c", 0, 0, STB_LOCAL, STT_FILE, SHN_ABS);
    elf.symbol("count", kData + 2, 2, STB_LOCAL, STT_OBJECT, ElfBuilder::kDataIndex);
    elf.symbol("loop", kText + 4, 0, STB_LOCAL, STT_NOTYPE);
    elf.symbol("inner", kText + 18, 0, STB_LOCAL, STT_NOTYPE);
    elf.symbol("MASK", kText + 5, 0, STB_LOCAL, STT_NOTYPE, SHN_ABS);
    elf.symbol("__text_start", kText, 0, STB_GLOBAL, STT_NOTYPE);
    elf.symbol("_start", kText, 0, STB_GLOBAL, STT_NOTYPE);
    elf.symbol("count", kData, 2, STB_GLOBAL, STT_OBJECT, ElfBuilder::kDataIndex);
    elf.symbol("library", kText + 12, 4, STB_WEAK, STT_FUNC);
    elf.symbol("blink", kText + 16, 8, STB_GLOBAL, STT_FUNC);
    elf.symbol("tail", kText + 24, 0, STB_GLOBAL, STT_NOTYPE);
    elf.stab(0x64, "start.s", 0, kText);
    elf.stab(0x44, "", 10, kText);
    elf.stab(0x84, "io.s", 0, kText + 4);
    elf.stab(0x44, "", 3, kText + 4);
    elf.stab(0x84, "start.s", 0, kText + 8);
    elf.stab(0x44, "", 12, kText + 8);
    elf.stab(0x64, "/src/", 0, kText + 16);
    elf.stab(0x64, "leds.c", 0, kText + 16);
    elf.stab(0x24, "blink:F1", 0, kText + 16);
    elf.stab(0x44, "", 40, 0);
    elf.stab(0x44, "", 41, 4);
    elf.stab(0x24, "", 0, 8);
    return elf;
}

TEST_F(ElfImage, LoadsByPhysicalAddressWithoutHeadersOrBss) {
    const Image image = load(ElfBuilder().build(), "misnamed.hex");
    EXPECT_EQ(image.format, ImageFormat::Elf);
    EXPECT_EQ(image.segments, (std::vector<Segment>{{0x1000, std::vector<uint8_t>(32, 0x11)},
                                                    {0x1040, {1, 2, 3, 4}}}));
    EXPECT_EQ(image.entry, kText + 2);
    EXPECT_EQ(image.byteOrder, ByteOrder::Big);
    EXPECT_EQ(elfMachineName(image.elfMachine.value_or(0)), "AVR32");
}

TEST_F(ElfImage, LeavesOutItsOwnHeadersWithoutSectionsToo) {
    std::string bytes = ElfBuilder().build();
    bytes.replace(offsetof(Elf32_Ehdr, e_shoff), 4, 4, '\0');
    bytes.replace(offsetof(Elf32_Ehdr, e_shnum), 4, 4, '\0');
    EXPECT_EQ(load(bytes).segments, (std::vector<Segment>{{0x1000, std::vector<uint8_t>(32, 0x11)},
                                                          {0x1040, {1, 2, 3, 4}}}));
}

TEST_F(ElfImage, PrefersAGlobalToAStatic) {
    const Image image = load(mixedProgram().build());
    EXPECT_EQ(image.findSymbol("count")->address, kData);
    EXPECT_EQ(image.findSymbol("count")->size, 2);
    EXPECT_EQ(image.findSymbol("loop")->file, "leds.c");
    EXPECT_EQ(image.findSymbol("library")->binding, Symbol::Binding::Weak);
    EXPECT_EQ(image.findSymbol("MASK")->kind, Symbol::Kind::Constant);
    EXPECT_EQ(image.findSymbol("leds.c"), nullptr);
}

TEST_F(ElfImage, DescribesAddressesFromSymbolsAndStabs) {
    const Image image = load(mixedProgram().build());
    EXPECT_EQ(image.describeAddress(kText - 2), "");
    EXPECT_EQ(image.describeAddress(kText), "_start (start.s:10)");
    EXPECT_EQ(image.describeAddress(kText + 6), "loop+0x2 (io.s:3)");
    EXPECT_EQ(image.describeAddress(kText + 10), "loop+0x6 (start.s:12)");
    EXPECT_EQ(image.describeAddress(kText + 12), "library");
    EXPECT_EQ(image.describeAddress(kText + 18), "blink+0x2 (leds.c:40)");
    EXPECT_EQ(image.sourceLineAt(kText + 23), (SourceLine{"/src/leds.c", 41}));
    EXPECT_EQ(image.describeAddress(kText + 26), "tail+0x2");
    EXPECT_EQ(image.describeAddress(kText + 32), "");
    EXPECT_EQ(image.describeAddress(kData), "");
}

TEST_F(ElfImage, RefusesWhatCannotBeFlashed) {
    ElfBuilder object;
    object.type = ET_REL;
    EXPECT_TRUE(rejected(object.build(), "object file for AVR32"));
    ElfBuilder hosted;
    hosted.dataType = PT_INTERP;
    EXPECT_TRUE(rejected(hosted.build(), "Linux program for AVR32"));
    ElfBuilder overlapping;
    overlapping.dataLoadAddress = 0x101e;
    EXPECT_TRUE(rejected(overlapping.build(), "overlap at 0x0000101e"));
    EXPECT_TRUE(rejected("\177ELF\2\1\1\0\0\0\0\0\0\0\0\0\3\0\x3e\0"s + std::string(44, '\0'),
                         "64-bit ELF file for x86-64"));
    EXPECT_TRUE(rejected("\177ELF" + std::string(60, 'x'), "damaged"));
}

TEST_F(ElfImage, NoTruncationPassesUnnoticed) {
    const std::string whole = mixedProgram().build();
    for (size_t size = 1; size < whole.size(); ++size)
        ASSERT_TRUE(rejected(whole.substr(0, size), "truncated")) << size;
}

TEST_F(ElfImage, DamageIsRefusedOrLeavesASoundImage) {
    const std::string whole = mixedProgram().build();
    std::mt19937 random(1);
    for (int round = 0; round < 1000; ++round) {
        std::string bytes = whole;
        for (int i = 0; i < 4; ++i)
            bytes[random() % bytes.size()] = static_cast<char>(random());
        try {
            const Image image = load(bytes);
            for (const DebugInfo::LineRange& range : image.debug.lines)
                ASSERT_LT(range.file, image.debug.files.size());
            for (size_t i = 1; i < image.segments.size(); ++i)
                ASSERT_LT(image.segments[i - 1].end(), image.segments[i].address);
        } catch (const InputError& error) {
            ASSERT_TRUE(std::string_view(error.what()).starts_with(folder_.pathOf("image")));
        }
    }
}

} // namespace
} // namespace tonebench
