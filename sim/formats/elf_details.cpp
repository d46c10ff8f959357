#include "sim/formats/elf_details.h"

#include "sim/formats/elf_reader.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"

#include <dwarf.h>
#include <elfutils/libdw.h>
#include <gelf.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <span>

namespace tonebench::debug {
namespace {

/// Bounds recursion through a damaged file.
constexpr int kMostDepth = 64;

std::optional<Dwarf_Word> unsignedAttribute(Dwarf_Die& die, unsigned name) {
    Dwarf_Attribute attribute;
    Dwarf_Word value = 0;
    return dwarf_formudata(dwarf_attr(&die, name, &attribute), &value) == 0 ? std::optional(value)
                                                                            : std::nullopt;
}

std::string nameOf(Dwarf_Die& die, ReadingBudget& budget) {
    const char* found = dwarf_diename(&die);
    std::string name = found != nullptr ? found : "";
    budget.spend(ReadingBudget::kEntry + name.size());
    return name;
}

/// The type of `owner`, much as C writes it.
std::string typeNameOf(Dwarf_Die& owner, int depth, ReadingBudget& budget) {
    Dwarf_Attribute attribute;
    Dwarf_Die type;
    if (depth > kMostDepth ||
        dwarf_formref_die(dwarf_attr_integrate(&owner, DW_AT_type, &attribute), &type) == nullptr)
        return "void";
    const std::string own = nameOf(type, budget);
    const auto innerName = [&] { return typeNameOf(type, depth + 1, budget); };
    const auto tagged = [&own](const std::string& keyword) {
        return own.empty() ? keyword : keyword + " " + own;
    };
    const auto qualified = [&](const std::string& keyword) {
        const std::string inner = innerName();
        return inner.starts_with(keyword) ? inner
               : inner.ends_with('*')     ? inner + " " + keyword
                                          : keyword + " " + inner;
    };
    switch (dwarf_tag(&type)) {
    case DW_TAG_structure_type: return tagged("struct");
    case DW_TAG_union_type: return tagged("union");
    case DW_TAG_enumeration_type: return tagged("enum");
    case DW_TAG_subroutine_type: return "function";
    case DW_TAG_const_type: return qualified("const");
    case DW_TAG_volatile_type: return qualified("volatile");
    case DW_TAG_pointer_type: return innerName() + "*";
    case DW_TAG_reference_type: return innerName() + "&";
    case DW_TAG_array_type: {
        std::string name = innerName();
        Dwarf_Die range;
        for (int end = dwarf_child(&type, &range); end == 0;
             end = dwarf_siblingof(&range, &range)) {
            budget.spend(ReadingBudget::kEntry);
            const auto last = unsignedAttribute(range, DW_AT_upper_bound);
            const auto count = last ? *last + 1 : unsignedAttribute(range, DW_AT_count);
            name += count ? fmt::format("[{}]", *count) : "[]";
        }
        return name;
    }
    default: return own.empty() ? innerName() : own;
    }
}

bool differsFromImage(const Image& image, uint32_t address, std::span<const uint8_t> code) {
    return std::any_of(image.segments.begin(), image.segments.end(), [&](const Segment& segment) {
        return address >= segment.address && uint64_t{address} + code.size() <= segment.end() &&
               !std::equal(code.begin(), code.end(),
                           segment.bytes.begin() + (address - segment.address));
    });
}

/// The linker leaves the entries of discarded functions at address 0, where they would hide those
/// of real code.
void emptyDiscardedFrames(std::span<uint8_t> section) {
    constexpr size_t kHeadBytes = 16; // Length, CIE, address, size.
    const auto wordAt = [&](size_t offset) {
        return loadValue(&section[offset], 4, ByteOrder::Little);
    };
    for (size_t at = 0; at + kHeadBytes <= section.size(); at += size_t{4} + wordAt(at))
        if (wordAt(at + 4) != ~0U && wordAt(at + 8) == 0)
            std::memset(&section[at + 12], 0, 4);
}

} // namespace

class ElfDetails::UnitReader {
public:
    UnitReader(ElfDetails& details, Dwarf_Die& unit, ReadingBudget& budget)
        : details_(details), unit_(unit), budget_(budget) {
        Dwarf_Attribute attribute;
        if (const char* folder = dwarf_formstring(dwarf_attr(&unit, DW_AT_comp_dir, &attribute)))
            folder_ = folder;
        budget_.spend(folder_.native().size());
    }

    void readStatements() {
        Dwarf_Lines* rows = nullptr;
        size_t count = 0;
        if (dwarf_getsrclines(&unit_, &rows, &count) != 0)
            return;
        budget_.spend(count * sizeof(Statement));
        std::map<const char*, uint32_t> known;
        for (size_t index = 0; index < count; ++index) {
            Dwarf_Line* row = dwarf_onesrcline(rows, index);
            const char* name = dwarf_linesrc(row, nullptr, nullptr);
            Dwarf_Addr address = 0;
            int line = 0;
            bool begins = false;
            bool ends = false;
            dwarf_lineaddr(row, &address);
            dwarf_lineno(row, &line);
            dwarf_linebeginstatement(row, &begins);
            dwarf_lineendsequence(row, &ends);
            if (!begins || ends || name == nullptr || line <= 0)
                continue;
            const auto [file, isNew] = known.try_emplace(name, details_.files_.size());
            if (isNew)
                details_.files_.push_back(pathOf(name));
            details_.statements_.push_back(
                {static_cast<uint32_t>(address), file->second, static_cast<uint32_t>(line)});
        }
    }

    void readScope(Dwarf_Die& scope, int depth) {
        Dwarf_Die die;
        for (int end = dwarf_child(&scope, &die); end == 0; end = dwarf_siblingof(&die, &die)) {
            budget_.spend(ReadingBudget::kEntry);
            const int tag = dwarf_tag(&die);
            Dwarf_Addr start = 0;
            if (tag == DW_TAG_variable)
                readVariable(die);
            else if (tag == DW_TAG_inlined_subroutine)
                readInlinedCall(die);
            else if (tag == DW_TAG_subprogram && dwarf_lowpc(&die, &start) == 0 && start == 0)
                continue; // The linker has discarded it.
            if (depth < kMostDepth && (tag == DW_TAG_subprogram || tag == DW_TAG_lexical_block ||
                                       tag == DW_TAG_inlined_subroutine || tag == DW_TAG_namespace))
                readScope(die, depth + 1);
        }
    }

private:
    std::string pathOf(const char* name) const {
        budget_.spend(folder_.native().size() + std::strlen(name));
        return (folder_ / name).lexically_normal();
    }

    void readVariable(Dwarf_Die& die) {
        Dwarf_Attribute location;
        Dwarf_Attribute entry;
        Dwarf_Op* steps = nullptr;
        size_t count = 0;
        if (dwarf_getlocation(dwarf_attr(&die, DW_AT_location, &location), &steps, &count) != 0 ||
            count != 1)
            return;
        Dwarf_Addr address = steps->number;
        if (steps->atom == DW_OP_addr ||
            (steps->atom == DW_OP_addrx && dwarf_getlocation_attr(&location, steps, &entry) == 0 &&
             dwarf_formaddr(&entry, &address) == 0))
            details_.typeNames_.try_emplace(address, typeNameOf(die, 0, budget_));
    }

    void readInlinedCall(Dwarf_Die& die) {
        InlinedCall call;
        call.function = nameOf(die, budget_);
        Dwarf_Addr base = 0;
        Dwarf_Addr begin = 0;
        Dwarf_Addr end = 0;
        for (ptrdiff_t at = 0; (at = dwarf_ranges(&die, at, &base, &begin, &end)) > 0;) {
            budget_.spend(ReadingBudget::kEntry);
            if (begin < end)
                call.ranges.emplace_back(begin, end);
        }
        if (call.ranges.empty())
            return;
        call.entry = dwarf_entrypc(&die, &begin) == 0 && call.contains(begin)
                         ? begin
                         : call.ranges.front().first;
        Dwarf_Files* files = nullptr;
        const auto file = unsignedAttribute(die, DW_AT_call_file);
        const auto line = unsignedAttribute(die, DW_AT_call_line);
        if (file && line && dwarf_getsrcfiles(&unit_, &files, nullptr) == 0)
            if (const char* name = dwarf_filesrc(files, *file, nullptr, nullptr))
                call.caller = SourceLine{pathOf(name), static_cast<uint32_t>(*line)};
        details_.inlinedCalls_.push_back(std::move(call));
    }

    ElfDetails& details_;
    Dwarf_Die& unit_;
    ReadingBudget& budget_;
    std::filesystem::path folder_;
};

bool ElfDetails::InlinedCall::contains(uint32_t address) const {
    return std::any_of(ranges.begin(), ranges.end(), [address](const auto& range) {
        return address >= range.first && address < range.second;
    });
}

ElfDetails::ElfDetails(const Image& image) : elf_(nullptr, elf_end), dwarf_(nullptr, dwarf_end) {
    try {
        if (open(image))
            readUnits();
        else
            contents_.clear();
    } catch (const ReadingBudget::Spent&) {
        // What was read so far is kept.
    }
    // The image has already dropped the lines of code that the linker threw away.
    std::erase_if(statements_, [&](const Statement& statement) {
        return !image.sourceLineAt(statement.address);
    });
    if (statements_.empty()) {
        files_ = image.debug.files;
        for (const DebugInfo::LineRange& range : image.debug.lines)
            statements_.push_back({range.begin, range.file, range.line});
    }
    std::stable_sort(statements_.begin(), statements_.end(),
                     [](const Statement& a, const Statement& b) { return a.address < b.address; });
}

bool ElfDetails::open(const Image& image) {
    std::error_code error;
    if (image.format != ImageFormat::Elf || !std::filesystem::is_regular_file(image.path, error))
        return false;
    try {
        bytes_ = readFile(image.path);
    } catch (const InputError&) {
        return false;
    }
    elf_.reset(elf_memory(bytes_.data(), bytes_.size()));
    size_t names = 0;
    if (!elf_ || elf_getshdrstrndx(elf_.get(), &names) != 0)
        return false;
    ReadingBudget budget(bytes_.size());
    GElf_Shdr header;
    for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf_.get(), section)) != nullptr;) {
        if (gelf_getshdr(section, &header) == nullptr || header.sh_type == SHT_NOBITS ||
            header.sh_offset > bytes_.size() || header.sh_size > bytes_.size() - header.sh_offset)
            continue;
        budget.spend(header.sh_size + image.segments.size());
        const std::span bytes(reinterpret_cast<uint8_t*>(&bytes_[header.sh_offset]),
                              header.sh_size);
        const char* name = elf_strptr(elf_.get(), names, header.sh_name);
        if ((header.sh_flags & SHF_EXECINSTR) != 0 &&
            differsFromImage(image, header.sh_addr, bytes))
            return false;
        if (name != nullptr && std::string_view(name) == ".debug_frame" &&
            image.byteOrder == ByteOrder::Little && (header.sh_flags & SHF_COMPRESSED) == 0)
            emptyDiscardedFrames(bytes);
        Elf_Data* symbols = header.sh_type == SHT_SYMTAB ? elf_getdata(section, nullptr) : nullptr;
        GElf_Sym symbol;
        for (int index = 1; gelf_getsym(symbols, index, &symbol) != nullptr; ++index)
            if (const char* mark = elf_strptr(elf_.get(), header.sh_link, symbol.st_name);
                mark != nullptr && mark[0] == '$')
                contents_[symbol.st_value] = mark[1];
    }
    dwarf_.reset(dwarf_begin_elf(elf_.get(), DWARF_C_READ, nullptr));
    moveDiscardedLines(image, elf_.get(), dwarf_.get(), budget);
    return true;
}

void ElfDetails::readUnits() {
    ReadingBudget budget(bytes_.size());
    Dwarf_Die die;
    for (Dwarf_CU* unit = nullptr;
         dwarf_get_units(dwarf_.get(), unit, &unit, nullptr, nullptr, &die, nullptr) == 0;) {
        if (die.addr != nullptr && dwarf_tag(&die) == DW_TAG_compile_unit) {
            UnitReader reader(*this, die, budget);
            reader.readStatements();
            reader.readScope(die, 0);
        }
    }
}

char ElfDetails::contentAt(uint32_t address) const {
    const auto after = contents_.upper_bound(address);
    return after == contents_.begin() ? '\0' : std::prev(after)->second;
}

std::string ElfDetails::typeNameAt(uint32_t address) const {
    const auto found = typeNames_.find(address);
    return found != typeNames_.end() ? found->second : "";
}

std::optional<GeneralRegisters> ElfDetails::unwind(uint32_t address,
                                                   const GeneralRegisters& registers,
                                                   const WordReader& read) const {
    Dwarf_Frame* frame = nullptr;
    if (dwarf_cfi_addrframe(dwarf_getcfi(dwarf_.get()), address, &frame) != 0)
        return std::nullopt;
    const std::unique_ptr<Dwarf_Frame, void (*)(void*)> owner(frame, std::free);
    Dwarf_Op* steps = nullptr;
    size_t count = 0;
    if (dwarf_frame_cfa(frame, &steps, &count) != 0 || count != 1 || steps->atom != DW_OP_bregx ||
        steps->number >= registers.size())
        return std::nullopt;

    GeneralRegisters caller = registers;
    caller[kSp] = registers[steps->number] + steps->number2;
    for (unsigned number = 0; number < kPc; ++number) {
        std::array<Dwarf_Op, 3> room{};
        if (number == kSp ||
            dwarf_frame_register(frame, number, room.data(), &steps, &count) != 0 || count == 0)
            continue;
        if (steps->atom == DW_OP_regx && steps->number < registers.size())
            caller[number] = registers[steps->number];
        else if (steps->atom == DW_OP_call_frame_cfa)
            caller[number] = read(caller[kSp] + (count > 1 ? steps[1].number : 0)).value_or(0);
    }
    caller[kPc] = caller[kLr];
    return caller;
}

} // namespace tonebench::debug
