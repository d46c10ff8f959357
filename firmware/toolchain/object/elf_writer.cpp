#include "firmware/toolchain/object/elf_file.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <numeric>

namespace tonebench::toolchain {
namespace {

void appendWords(Bytes& bytes, std::initializer_list<uint64_t> words) {
    for (const uint64_t word : words)
        appendValue(bytes, 4, word);
}

class StringTable {
public:
    uint32_t add(std::string_view text) {
        if (text.empty())
            return 0;
        const uint32_t offset = bytes_.size();
        appendString(bytes_, text);
        return offset;
    }
    const Bytes& bytes() const { return bytes_; }

private:
    Bytes bytes_ = {0};
};

ElfSection table(std::string name, uint32_t type, uint32_t entrySize) {
    ElfSection section;
    section.name = std::move(name);
    section.type = type;
    section.entrySize = entrySize;
    section.alignment = entrySize != 0 ? 4 : 1;
    return section;
}

uint16_t sectionNumber(int section) {
    switch (section) {
    case kUndefinedSection: return SHN_UNDEF;
    case kAbsoluteSection: return SHN_ABS;
    case kCommonSection: return SHN_COMMON;
    default: return section + 1;
    }
}

class Writer {
public:
    explicit Writer(const ElfFile& file) : file_(file) {}

    Bytes write() {
        const auto segments =
            std::count_if(file_.sections.begin(), file_.sections.end(),
                          [this](const ElfSection& section) { return isLoaded(section); });
        out_.resize(sizeof(Elf32_Ehdr) + segments * sizeof(Elf32_Phdr));
        for (const ElfSection& section : file_.sections)
            add(section);
        addRelocations(addSymbols());
        ElfSection names = table(".shstrtab", SHT_STRTAB, 0);
        names.bytes = names_.bytes();
        appendString(names.bytes, names.name);
        add(names);
        if (sectionCount() >= SHN_LORESERVE)
            throw InputError("{}: too many sections for one ELF file; split it", file_.name);

        out_.resize(alignUp(out_.size(), 4));
        Bytes start = fileHeader(segments);
        appendBytes(start, segmentHeaders_);
        std::copy(start.begin(), start.end(), out_.begin());
        appendBytes(out_, sectionHeaders_);
        return std::move(out_);
    }

private:
    bool isLoaded(const ElfSection& section) const {
        return file_.isExecutable && section.allocated() && section.size() != 0;
    }
    uint32_t sectionCount() const { return sectionHeaders_.size() / sizeof(Elf32_Shdr); }

    void add(const ElfSection& section, uint32_t link = 0, uint32_t info = 0) {
        const uint32_t alignment = std::min(section.alignment, 0x1000U);
        out_.resize(alignUp(out_.size(), alignment));
        appendWords(sectionHeaders_, {names_.add(section.name), section.type, section.flags,
                                      section.address, out_.size(), section.size(), link, info,
                                      section.alignment, section.entrySize});
        if (isLoaded(section)) {
            const uint32_t access =
                PF_R | (section.writable() ? PF_W : 0) | (section.executable() ? PF_X : 0);
            appendWords(segmentHeaders_,
                        {PT_LOAD, out_.size(), section.address, section.loadAddress,
                         section.bytes.size(), section.size(), access, alignment});
        }
        appendBytes(out_, section.bytes);
    }

    /// Returns the table's section number.
    uint32_t addSymbols() {
        std::vector<uint32_t> order(file_.symbols.size());
        std::iota(order.begin(), order.end(), 0);
        const auto firstGlobal =
            std::stable_partition(order.begin(), order.end(), [this](uint32_t i) {
                return file_.symbols[i].binding == STB_LOCAL;
            });

        StringTable names;
        ElfSection symbols = table(".symtab", SHT_SYMTAB, sizeof(Elf32_Sym));
        symbolNumbers_.resize(order.size());
        for (size_t number = 0; number < order.size(); ++number) {
            const ElfSymbol& symbol = file_.symbols[order[number]];
            symbolNumbers_[order[number]] = number;
            appendWords(symbols.bytes, {names.add(symbol.name), symbol.value, symbol.size});
            symbols.bytes.push_back(ELF32_ST_INFO(symbol.binding, symbol.type));
            symbols.bytes.push_back(symbol.visibility);
            appendValue(symbols.bytes, 2, sectionNumber(symbol.section));
        }
        const uint32_t number = sectionCount();
        add(symbols, number + 1, firstGlobal - order.begin());
        ElfSection strings = table(".strtab", SHT_STRTAB, 0);
        strings.bytes = names.bytes();
        add(strings);
        return number;
    }

    void addRelocations(uint32_t symbolTable) {
        for (size_t i = 0; i < file_.sections.size(); ++i) {
            const ElfSection& section = file_.sections[i];
            ElfSection entries = table(".rela" + section.name, SHT_RELA, sizeof(Elf32_Rela));
            for (const ElfRelocation& relocation : section.relocations)
                appendWords(entries.bytes, {relocation.offset,
                                            ELF32_R_INFO(symbolNumbers_[relocation.symbol],
                                                         static_cast<uint32_t>(relocation.type)),
                                            static_cast<uint32_t>(relocation.addend)});
            if (!entries.bytes.empty())
                add(entries, symbolTable, i + 1);
        }
    }

    Bytes fileHeader(size_t segments) const {
        Bytes header = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS32, ELFDATA2MSB, EV_CURRENT};
        header.resize(EI_NIDENT);
        appendValue(header, 2, file_.isExecutable ? ET_EXEC : ET_REL);
        appendValue(header, 2, kElfMachine);
        appendWords(header, {EV_CURRENT, file_.entry, segments != 0 ? sizeof(Elf32_Ehdr) : 0,
                             out_.size(), 0});
        for (const uint64_t half : std::initializer_list<uint64_t>{
                 sizeof(Elf32_Ehdr), segments != 0 ? sizeof(Elf32_Phdr) : 0, segments,
                 sizeof(Elf32_Shdr), sectionCount(), sectionCount() - 1})
            appendValue(header, 2, half);
        return header;
    }

    const ElfFile& file_;
    Bytes out_;
    Bytes segmentHeaders_;
    Bytes sectionHeaders_ = Bytes(sizeof(Elf32_Shdr));
    StringTable names_;
    std::vector<uint32_t> symbolNumbers_;
};

} // namespace

Bytes writeElf(const ElfFile& file) {
    return Writer(file).write();
}

} // namespace tonebench::toolchain
