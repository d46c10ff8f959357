#include "firmware/toolchain/object/elf_file.h"
#include "sim/kernel/error.h"

#include <ar.h>
#include <libelf.h>

#include <algorithm>
#include <bit>
#include <memory>
#include <span>

namespace tonebench::toolchain {
namespace {

using ElfHandle = std::unique_ptr<Elf, decltype(&elf_end)>;

ElfHandle openMemory(std::string& contents) {
    elf_version(EV_CURRENT);
    return {elf_memory(contents.data(), contents.size()), elf_end};
}

bool isForAvr32(Elf* elf) {
    const Elf32_Ehdr* header = elf32_getehdr(elf);
    return header != nullptr && (header->e_machine == kElfMachine || header->e_machine == EM_AVR32);
}

[[noreturn]] void refuseForeign(const std::string& name) {
    throw InputError("{}: not built for AVR32; build it with the AVR32 tools", name);
}

class Reader {
public:
    Reader(Elf* elf, const std::string& name) : elf_(elf) { file_.name = name; }

    ElfFile read() {
        if (elf_kind(elf_) != ELF_K_ELF)
            throw InputError("{}: not an ELF file; assemble it with tonebench-avr32-as first",
                             file_.name);
        if (!isForAvr32(elf_))
            refuseForeign(file_.name);
        const Elf32_Ehdr* header = elf32_getehdr(elf_);
        file_.isExecutable = header->e_type == ET_EXEC;
        file_.entry = header->e_entry;

        size_t count = 0;
        require(elf_getshdrnum(elf_, &count) == 0 && count >= header->e_shnum &&
                elf_getshdrstrndx(elf_, &names_) == 0);
        indices_.assign(count, kUndefinedSection);
        for (size_t i = 1; i < count; ++i)
            readSection(i);
        for (size_t i = 1; i < count; ++i)
            if (headerOf(i).sh_type == SHT_SYMTAB)
                readSymbols(i);
        for (size_t i = 1; i < count; ++i)
            if (headerOf(i).sh_type == SHT_RELA && !file_.isExecutable)
                readRelocations(i);
        return std::move(file_);
    }

private:
    [[noreturn]] void damaged() const {
        throw InputError("{}: the ELF file is damaged or cut short; build it again", file_.name);
    }

    void require(bool condition) const {
        if (!condition)
            damaged();
    }

    const Elf32_Shdr& headerOf(size_t index) const {
        const Elf32_Shdr* header = elf32_getshdr(elf_getscn(elf_, index));
        if (header == nullptr)
            damaged();
        return *header;
    }

    template <typename Entry>
    std::vector<Entry> entriesOf(size_t index,
                                 Elf_Data* (*get)(Elf_Scn*, Elf_Data*) = elf_getdata) const {
        if (headerOf(index).sh_size < sizeof(Entry))
            return {};
        const Elf_Data* data = get(elf_getscn(elf_, index), nullptr);
        if (data == nullptr || data->d_buf == nullptr)
            damaged();
        const auto* first = static_cast<const Entry*>(data->d_buf);
        return {first, first + data->d_size / sizeof(Entry)};
    }

    std::string stringAt(size_t table, size_t offset) const {
        const char* text = elf_strptr(elf_, table, offset);
        if (text == nullptr)
            damaged();
        return text;
    }

    uint32_t loadAddressOf(const Elf32_Shdr& header) const {
        size_t count = 0;
        const Elf32_Phdr* segments =
            elf_getphdrnum(elf_, &count) == 0 ? elf32_getphdr(elf_) : nullptr;
        if (segments != nullptr && (header.sh_flags & SHF_ALLOC) != 0)
            for (const Elf32_Phdr& segment : std::span(segments, count))
                if (segment.p_type == PT_LOAD && header.sh_addr - segment.p_vaddr < segment.p_memsz)
                    return segment.p_paddr + (header.sh_addr - segment.p_vaddr);
        return header.sh_addr;
    }

    void readSection(size_t index) {
        const Elf32_Shdr& header = headerOf(index);
        const bool bookkeeping = header.sh_type == SHT_SYMTAB || header.sh_type == SHT_STRTAB ||
                                 header.sh_type == SHT_RELA || header.sh_type == SHT_GROUP ||
                                 header.sh_type == SHT_NULL;
        ElfSection section;
        section.name = stringAt(names_, header.sh_name);
        if (bookkeeping && (header.sh_flags & SHF_ALLOC) == 0 && section.name != ".stabstr")
            return;
        section.type = header.sh_type;
        section.flags = header.sh_flags;
        section.alignment = std::max(header.sh_addralign, 1U);
        section.entrySize = header.sh_entsize;
        section.address = header.sh_addr;
        section.loadAddress = loadAddressOf(header);
        section.fileOffset = header.sh_offset;
        require(std::has_single_bit(section.alignment));
        if (section.hasContents())
            section.bytes = entriesOf<uint8_t>(index, elf_rawdata);
        else
            section.reserved = header.sh_size;
        indices_[index] = static_cast<int>(file_.sections.size());
        file_.sections.push_back(std::move(section));
    }

    int sectionOf(uint32_t index) const {
        if (index == SHN_ABS || index == SHN_COMMON)
            return index == SHN_ABS ? kAbsoluteSection : kCommonSection;
        require(index < indices_.size());
        return indices_[index];
    }

    void readSymbols(size_t index) {
        const std::vector<Elf32_Sym> entries = entriesOf<Elf32_Sym>(index);
        for (size_t i = 1; i < entries.size(); ++i) {
            const Elf32_Sym& entry = entries[i];
            file_.symbols.push_back({.name = stringAt(headerOf(index).sh_link, entry.st_name),
                                     .value = entry.st_value,
                                     .size = entry.st_size,
                                     .binding = static_cast<uint8_t>(ELF32_ST_BIND(entry.st_info)),
                                     .type = static_cast<uint8_t>(ELF32_ST_TYPE(entry.st_info)),
                                     .visibility = entry.st_other,
                                     .section = sectionOf(entry.st_shndx)});
        }
    }

    void readRelocations(size_t index) {
        const int target = sectionOf(headerOf(index).sh_info);
        require(target >= 0);
        ElfSection& section = file_.sections[target];
        for (const Elf32_Rela& entry : entriesOf<Elf32_Rela>(index)) {
            const auto type = static_cast<RelocationType>(ELF32_R_TYPE(entry.r_info));
            const RelocationKind* kind = relocationKind(type);
            if (kind == nullptr)
                throw InputError(
                    "{}: relocation type {} is not supported; build it for static linking",
                    file_.name, ELF32_R_TYPE(entry.r_info));
            require(ELF32_R_SYM(entry.r_info) < file_.symbols.size());
            require(kind->size == 0 ||
                    uint64_t{entry.r_offset} + kind->size <= section.bytes.size());
            section.relocations.push_back(
                {entry.r_offset, type, ELF32_R_SYM(entry.r_info), entry.r_addend});
        }
    }

    Elf* elf_;
    ElfFile file_;
    size_t names_ = 0;
    /// From ELF's section numbers to ours.
    std::vector<int> indices_;
};

} // namespace

ElfFile readElf(std::string contents, const std::string& name) {
    return Reader(openMemory(contents).get(), name).read();
}

bool isArchive(std::string_view contents) {
    return contents.starts_with(ARMAG);
}

std::vector<ElfFile> readArchive(std::string contents, const std::string& name) {
    const ElfHandle archive = openMemory(contents);
    std::vector<ElfFile> members;
    // `ar r` keeps what an earlier build for the host left, and GNU's linker never looks at that.
    bool hasForeign = false;
    for (Elf_Cmd command = ELF_C_READ_MMAP; command != ELF_C_NULL && contents.size() > SARMAG;) {
        const ElfHandle member(elf_begin(-1, command, archive.get()), elf_end);
        const Elf_Arhdr* header = elf_getarhdr(member.get());
        if (header == nullptr)
            throw InputError("{}: the archive is damaged or cut short; build it again", name);
        // Members lie at any even offset, so each is copied to where its tables are aligned.
        size_t size = 0;
        if (const char* bytes = elf_rawfile(member.get(), &size);
            elf_kind(member.get()) == ELF_K_ELF) {
            std::string copy(bytes, size);
            if (const ElfHandle object = openMemory(copy); isForAvr32(object.get()))
                members.push_back(
                    Reader(object.get(), fmt::format("{}({})", name, header->ar_name)).read());
            else
                hasForeign = true;
        }
        command = elf_next(member.get());
    }
    if (members.empty() && hasForeign)
        refuseForeign(name);
    return members;
}

} // namespace tonebench::toolchain
