#include "sim/formats/elf_reader.h"

#include "sim/formats/segment_map.h"
#include "sim/kernel/error.h"

#include <gelf.h>

#include <algorithm>
#include <map>

namespace tonebench {
namespace {

/// The number that the AVR32 tools use, which is older than the registered one.
constexpr uint16_t kAvr32Machine = 0x18ad;

struct Section {
    Elf_Scn* handle = nullptr;
    GElf_Shdr header{};
    std::string_view name;

    uint64_t end() const { return uint64_t{header.sh_addr} + header.sh_size; }
    bool stored() const { return header.sh_type != SHT_NOBITS && header.sh_type != SHT_NULL; }
    bool allocated() const { return (header.sh_flags & SHF_ALLOC) != 0; }
    bool executable() const { return (header.sh_flags & SHF_EXECINSTR) != 0; }
};

class ElfReader {
public:
    ElfReader(Image& image, std::string& bytes)
        : image_(image), bytes_(bytes), budget_(bytes.size()) {}

    void read() {
        readHeader();
        try {
            readSections();
            readSegments();
            for (const Section& section : sections_)
                if (section.header.sh_type == SHT_SYMTAB)
                    readSymbols(section);
        } catch (const ReadingBudget::Spent&) {
            damaged("its tables describe far more than it holds");
        }
        readStabs(image_, contentsOf(".stab"), contentsOf(".stabstr"), budget_);
        readDwarf(image_, elf_.get(), budget_);
        tidyLines();
    }

private:
    [[noreturn]] void damaged(std::string_view cause) const {
        throw InputError("{}: the ELF file is damaged ({}); copy or build it again", image_.path,
                         cause);
    }

    void require(uint64_t offset, uint64_t size) const {
        if (size != 0 && offset + size > bytes_.size())
            throw InputError("{}: the ELF file is truncated, at {} bytes of {} or more; copy or "
                             "build it again",
                             image_.path, bytes_.size(), offset + size);
    }

    [[noreturn]] void notFirmware(std::string_view what) const {
        throw InputError("{}: this is {} for {}, not firmware; build it with the board's "
                         "bare-metal cross compiler",
                         image_.path, what, elfMachineName(header_.e_machine));
    }

    void readHeader() {
        require(0, sizeof(Elf32_Ehdr));
        elf_version(EV_CURRENT);
        // The machine is read by hand, so that even a truncated file of another kind is named.
        image_.byteOrder = bytes_[EI_DATA] == ELFDATA2MSB ? ByteOrder::Big : ByteOrder::Little;
        header_.e_machine = static_cast<uint16_t>(
            loadValue(reinterpret_cast<const uint8_t*>(&bytes_[offsetof(Elf32_Ehdr, e_machine)]), 2,
                      *image_.byteOrder));
        if (bytes_[EI_CLASS] == ELFCLASS64)
            notFirmware("a 64-bit ELF file");
        elf_.reset(elf_memory(bytes_.data(), bytes_.size()));
        if (!elf_ || elf32_getehdr(elf_.get()) == nullptr ||
            gelf_getehdr(elf_.get(), &header_) == nullptr)
            damaged("its header is not valid");

        if (header_.e_type == ET_REL)
            throw InputError("{}: this is an object file for {}, not a whole program; link it and "
                             "give the result",
                             image_.path, elfMachineName(header_.e_machine));
        if (header_.e_type != ET_EXEC && header_.e_type != ET_DYN)
            notFirmware(header_.e_type == ET_CORE ? "a core dump" : "an unknown type of ELF file");
        require(header_.e_phoff, header_.e_phnum * sizeof(Elf32_Phdr));
        require(header_.e_shoff, header_.e_shnum * sizeof(Elf32_Shdr));
        image_.format = ImageFormat::Elf;
        image_.elfMachine = header_.e_machine == EM_AVR32 ? kAvr32Machine : header_.e_machine;
        image_.entry = static_cast<uint32_t>(header_.e_entry);
    }

    std::string_view stringAt(size_t table, size_t offset) {
        const char* found = elf_strptr(elf_.get(), table, offset);
        const std::string_view text = found != nullptr ? found : "";
        budget_.spend(ReadingBudget::kEntry + text.size());
        return text;
    }

    void readSections() {
        sections_.emplace_back(); // The null section, so that indexes are the file's own.
        for (Elf_Scn* handle = nullptr; (handle = elf_nextscn(elf_.get(), handle)) != nullptr;) {
            GElf_Shdr header{};
            if (gelf_getshdr(handle, &header) == nullptr)
                damaged("a section header is not valid");
            sections_.push_back({handle, header, stringAt(header_.e_shstrndx, header.sh_name)});
            if (sections_.back().stored())
                require(header.sh_offset, header.sh_size);
        }
    }

    std::string_view contentsOf(std::string_view name) const {
        for (const Section& section : sections_)
            if (section.name == name && section.stored() && section.header.sh_size != 0)
                return {&bytes_[section.header.sh_offset], section.header.sh_size};
        return {};
    }

    /// Without sections, the program is taken to start at the first word after the headers and
    /// their padding.
    uint64_t afterHeaders(uint64_t limit) const {
        const uint64_t end = header_.e_phoff + header_.e_phnum * sizeof(Elf32_Phdr);
        const uint64_t first = std::min<uint64_t>(bytes_.find_first_not_of('\0', end), limit);
        return first & ~uint64_t{3};
    }

    /// The file offsets that a programmer would flash. A linker may stretch a segment over the
    /// file's own headers, which lie below the start of flash, so only its sections count.
    std::pair<uint64_t, uint64_t> flashedPart(const GElf_Phdr& segment) const {
        const uint64_t limit = segment.p_offset + segment.p_filesz;
        if (sections_.size() == 1)
            return {segment.p_offset == 0 ? afterHeaders(limit) : segment.p_offset, limit};
        uint64_t begin = limit;
        uint64_t end = segment.p_offset;
        for (const Section& section : sections_) {
            const uint64_t from = std::max<uint64_t>(section.header.sh_offset, segment.p_offset);
            const uint64_t to =
                std::min(uint64_t{section.header.sh_offset} + section.header.sh_size, limit);
            if (section.stored() && section.allocated() && from < to) {
                begin = std::min(begin, from);
                end = std::max(end, to);
            }
        }
        return {begin, end};
    }

    void readSegments() {
        SegmentMap memory;
        for (int i = 0; i < header_.e_phnum; ++i) {
            GElf_Phdr segment{};
            if (gelf_getphdr(elf_.get(), i, &segment) == nullptr)
                damaged("a program header is not valid");
            if (segment.p_type == PT_INTERP)
                notFirmware("a Linux program");
            if (segment.p_type != PT_LOAD)
                continue;
            require(segment.p_offset, segment.p_filesz);
            if (segment.p_paddr + segment.p_filesz > uint64_t{1} << 32)
                damaged("a segment runs past the end of the address space");
            const auto [begin, end] = flashedPart(segment);
            budget_.spend(sections_.size() + (begin < end ? end - begin : segment.p_filesz));
            if (begin >= end)
                continue;
            const auto address = static_cast<uint32_t>(segment.p_paddr + begin - segment.p_offset);
            const auto* first = reinterpret_cast<const uint8_t*>(&bytes_[begin]);
            if (const auto clash = memory.add(address, {first, end - begin}))
                throw InputError("{}: two segments overlap at {:#010x}; check the linker script",
                                 image_.path, *clash);
        }
        image_.segments = memory.segments();
    }

    Symbol describe(const GElf_Sym& raw) const {
        Symbol symbol;
        symbol.address = static_cast<uint32_t>(raw.st_value);
        symbol.size = static_cast<uint32_t>(raw.st_size);
        const unsigned binding = GELF_ST_BIND(raw.st_info);
        symbol.binding = binding == STB_LOCAL  ? Symbol::Binding::Local
                         : binding == STB_WEAK ? Symbol::Binding::Weak
                                               : Symbol::Binding::Global;
        const Section& section = sections_[raw.st_shndx < sections_.size() ? raw.st_shndx : 0];
        symbol.sectionEnd = section.end();

        const unsigned type = GELF_ST_TYPE(raw.st_info);
        if (type == STT_FUNC)
            symbol.kind = Symbol::Kind::Function;
        else if (type != STT_OBJECT && section.executable())
            symbol.kind = Symbol::Kind::Label;
        else if (type == STT_OBJECT || section.allocated())
            symbol.kind = Symbol::Kind::Object;
        else
            symbol.kind = Symbol::Kind::Constant;
        // ARM marks Thumb code in the low bit.
        if (type == STT_FUNC && header_.e_machine == EM_ARM)
            symbol.address &= ~1U;
        return symbol;
    }

    void readSymbols(const Section& table) {
        Elf_Data* data = elf_getdata(table.handle, nullptr);
        std::string_view file;
        GElf_Sym raw{};
        for (int i = 1; gelf_getsym(data, i, &raw) != nullptr; ++i) {
            const std::string_view name = stringAt(table.header.sh_link, raw.st_name);
            const unsigned type = GELF_ST_TYPE(raw.st_info);
            if (type == STT_FILE)
                file = name;
            // Names in ".L" and "$" are the compiler's and the assembler's own.
            if (type > STT_FUNC || raw.st_shndx == SHN_UNDEF || name.empty() ||
                name.starts_with(".L") || name.starts_with('$'))
                continue;
            Symbol& symbol = image_.symbols.emplace_back(describe(raw));
            symbol.name = name;
            if (symbol.binding == Symbol::Binding::Local)
                symbol.file = file;
            budget_.spend(symbol.file.size());
        }
    }

    /// Keeps each line inside its section. That also drops those of code the linker threw away.
    void tidyLines() {
        std::vector<DebugInfo::LineRange>& lines = image_.debug.lines;
        // By address, how far the sections reach that start there or before.
        std::map<uint64_t, uint64_t> reach{{0, 0}};
        for (const Section& section : sections_)
            if (section.allocated())
                reach[section.header.sh_addr] =
                    std::max(reach[section.header.sh_addr], section.end());
        uint64_t furthest = 0;
        for (auto& entry : reach)
            entry.second = furthest = std::max(furthest, entry.second);
        for (DebugInfo::LineRange& range : lines) {
            const uint64_t limit = std::prev(reach.upper_bound(range.begin))->second;
            range.end = static_cast<uint32_t>(std::min<uint64_t>(range.end, limit));
        }
        std::erase_if(lines, [](const auto& range) { return range.end <= range.begin; });
        std::stable_sort(lines.begin(), lines.end(),
                         [](const auto& a, const auto& b) { return a.begin < b.begin; });
    }

    Image& image_;
    std::string& bytes_;
    ReadingBudget budget_;
    std::unique_ptr<Elf, int (*)(Elf*)> elf_{nullptr, elf_end};
    GElf_Ehdr header_{};
    std::vector<Section> sections_;
};

} // namespace

void readElf(Image& image, std::string& bytes) {
    ElfReader(image, bytes).read();
}

std::string elfMachineName(uint16_t machine) {
    switch (machine) {
    case kAvr32Machine:
    case EM_AVR32: return "AVR32";
    case EM_AVR: return "8-bit AVR";
    case EM_ARM: return "ARM";
    case EM_AARCH64: return "AArch64";
    case EM_386: return "x86";
    case EM_X86_64: return "x86-64";
    case EM_RISCV: return "RISC-V";
    case EM_MIPS: return "MIPS";
    case EM_PPC:
    case EM_PPC64: return "PowerPC";
    case EM_68K: return "68000";
    case EM_SPARC: return "SPARC";
    case EM_SH: return "SuperH";
    case EM_XTENSA: return "Xtensa";
    case EM_MSP430: return "MSP430";
    case EM_ALTERA_NIOS2: return "Nios II";
    case EM_MICROBLAZE: return "MicroBlaze";
    default: return fmt::format("ELF machine {:#x}", machine);
    }
}

} // namespace tonebench
