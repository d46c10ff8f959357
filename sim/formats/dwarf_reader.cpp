#include "sim/formats/elf_reader.h"

#include <dwarf.h>
#include <elfutils/libdw.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <filesystem>
#include <span>
#include <unordered_map>

namespace tonebench {
namespace {

using TypePointer = std::shared_ptr<const DataType>;

/// Bounds recursion through a damaged file.
constexpr int kMaxDepth = 64;
/// Of one struct, with those of the anonymous ones inside it.
constexpr uint64_t kMaxMemberBytes = uint64_t{4} << 20;

std::optional<uint32_t> numberOf(Dwarf_Die& die, unsigned name) {
    Dwarf_Attribute attribute;
    Dwarf_Word value = 0;
    if (dwarf_formudata(dwarf_attr_integrate(&die, name, &attribute), &value) != 0)
        return std::nullopt;
    return static_cast<uint32_t>(value);
}

std::string textOf(Dwarf_Die& die, unsigned name, ReadingBudget& budget) {
    Dwarf_Attribute attribute;
    const char* found = dwarf_formstring(dwarf_attr_integrate(&die, name, &attribute));
    std::string text = found != nullptr ? found : "";
    budget.spend(text.size());
    return text;
}

/// The operand of a location that consists of `operation` alone.
std::optional<uint32_t> locationOf(Dwarf_Die& die, unsigned name, uint8_t operation) {
    Dwarf_Attribute attribute;
    Dwarf_Op* steps = nullptr;
    size_t count = 0;
    if (dwarf_attr(&die, name, &attribute) == nullptr ||
        dwarf_getlocation(&attribute, &steps, &count) != 0 || count != 1)
        return std::nullopt;
    // DWARF 5 may keep addresses in a table.
    Dwarf_Attribute entry;
    Dwarf_Addr address = 0;
    if (operation == DW_OP_addr && steps->atom == DW_OP_addrx &&
        dwarf_getlocation_attr(&attribute, steps, &entry) == 0 &&
        dwarf_formaddr(&entry, &address) == 0)
        return static_cast<uint32_t>(address);
    if (steps->atom != operation)
        return std::nullopt;
    return static_cast<uint32_t>(steps->number);
}

std::vector<Dwarf_Die> childrenOf(Dwarf_Die& parent, ReadingBudget& budget) {
    std::vector<Dwarf_Die> children;
    Dwarf_Die child;
    for (int status = dwarf_child(&parent, &child); status == 0;
         status = dwarf_siblingof(&child, &child))
        children.push_back(child);
    budget.spend(children.size() * ReadingBudget::kEntry);
    return children;
}

DataType::Kind kindOfEncoding(uint32_t encoding) {
    switch (encoding) {
    case DW_ATE_float: return DataType::Kind::Float;
    case DW_ATE_signed:
    case DW_ATE_signed_char: return DataType::Kind::Signed;
    case DW_ATE_boolean:
    case DW_ATE_unsigned:
    case DW_ATE_unsigned_char:
    case DW_ATE_UTF: return DataType::Kind::Unsigned;
    default: return DataType::Kind::Unknown;
    }
}

class DwarfReader {
public:
    DwarfReader(Image& image, ReadingBudget budget)
        : debug_(image.debug), order_(image.byteOrder), budget_(budget) {}

    void readLines(Dwarf_Die& unit) {
        Dwarf_Lines* rows = nullptr;
        size_t count = 0;
        if (dwarf_getsrclines(&unit, &rows, &count) != 0)
            return;
        budget_.spend(count * sizeof(DebugInfo::LineRange));
        const std::filesystem::path folder = textOf(unit, DW_AT_comp_dir, budget_);
        std::unordered_map<const char*, uint32_t> files;
        for (size_t i = 0; i + 1 < count; ++i) {
            Dwarf_Line* row = dwarf_onesrcline(rows, i);
            const char* name = dwarf_linesrc(row, nullptr, nullptr);
            Dwarf_Addr begin = 0;
            Dwarf_Addr end = 0;
            int line = 0;
            bool last = false;
            dwarf_lineaddr(row, &begin);
            dwarf_lineaddr(dwarf_onesrcline(rows, i + 1), &end);
            dwarf_lineno(row, &line);
            dwarf_lineendsequence(row, &last);
            if (last || name == nullptr || line <= 0)
                continue;
            const auto [file, isNew] = files.try_emplace(name, debug_.files.size());
            if (isNew) {
                budget_.spend(folder.native().size() + std::strlen(name));
                debug_.files.push_back((folder / name).lexically_normal());
            }
            debug_.lines.push_back({static_cast<uint32_t>(begin), static_cast<uint32_t>(end),
                                    file->second, static_cast<uint32_t>(line)});
        }
    }

    void readVariables(Dwarf_Die& scope, int depth) {
        for (Dwarf_Die& die : childrenOf(scope, budget_)) {
            const int tag = dwarf_tag(&die);
            if (tag == DW_TAG_variable) {
                if (const auto address = locationOf(die, DW_AT_location, DW_OP_addr))
                    debug_.globals.push_back(
                        {textOf(die, DW_AT_name, budget_), *address, typeOf(die, 0)});
            } else if (depth < kMaxDepth && (tag == DW_TAG_subprogram || tag == DW_TAG_namespace ||
                                             tag == DW_TAG_lexical_block)) {
                readVariables(die, depth + 1);
            }
        }
    }

private:
    /// How far the walk of a type goes. Types share their parts, so their number does not bound it.
    struct Extent {
        int depth = 0;
        uint64_t memberBytes = 0;
    };

    TypePointer keep(DataType type) {
        Extent extent{type.element ? extents_[type.element].depth + 1 : 0};
        for (const DataType::Member& member : type.members) {
            const Extent inner = extents_[member.type];
            extent.depth = std::max(extent.depth, inner.depth + 1);
            extent.memberBytes += ReadingBudget::kEntry +
                                  (member.name.empty() ? inner.memberBytes : member.name.size());
        }
        if (extent.depth > kMaxDepth || extent.memberBytes > kMaxMemberBytes)
            return unknown_;
        return extents_.emplace(std::make_shared<DataType>(std::move(type)), extent).first->first;
    }

    /// The type that `owner` has. Never null.
    TypePointer typeOf(Dwarf_Die& owner, int depth) {
        Dwarf_Attribute attribute;
        Dwarf_Die die;
        if (depth > kMaxDepth ||
            dwarf_formref_die(dwarf_attr_integrate(&owner, DW_AT_type, &attribute), &die) ==
                nullptr ||
            dwarf_peel_type(&die, &die) != 0)
            return unknown_;
        // Entered before it is built, so that a type that holds itself ends the search.
        const auto [known, isNew] = types_.try_emplace(die.addr, unknown_);
        if (!isNew)
            return known->second;
        TypePointer type = build(die, depth + 1);
        return types_[die.addr] = std::move(type);
    }

    TypePointer build(Dwarf_Die& die, int depth) {
        DataType type{DataType::Kind::Unknown, numberOf(die, DW_AT_byte_size).value_or(4)};
        switch (dwarf_tag(&die)) {
        case DW_TAG_array_type: return buildArray(die, depth);
        case DW_TAG_base_type:
            type.kind = kindOfEncoding(numberOf(die, DW_AT_encoding).value_or(0));
            break;
        case DW_TAG_pointer_type:
        case DW_TAG_reference_type: type.kind = DataType::Kind::Unsigned; break;
        case DW_TAG_enumeration_type:
            // Old compilers do not say what an enum is stored as.
            type.kind = typeOf(die, depth)->kind;
            if (type.kind == DataType::Kind::Unknown)
                type.kind = type.size < 4 ? DataType::Kind::Unsigned : DataType::Kind::Signed;
            break;
        case DW_TAG_structure_type:
        case DW_TAG_class_type:
        case DW_TAG_union_type:
            type.kind = DataType::Kind::Struct;
            for (Dwarf_Die& child : childrenOf(die, budget_))
                if ((dwarf_tag(&child) == DW_TAG_member ||
                     dwarf_tag(&child) == DW_TAG_inheritance) &&
                    dwarf_hasattr(&child, DW_AT_declaration) == 0)
                    type.members.push_back(buildMember(child, depth));
            break;
        default: break;
        }
        return keep(std::move(type));
    }

    TypePointer buildArray(Dwarf_Die& die, int depth) {
        TypePointer type = typeOf(die, depth);
        std::vector<Dwarf_Die> dimensions = childrenOf(die, budget_);
        std::reverse(dimensions.begin(), dimensions.end());
        for (Dwarf_Die& dimension : dimensions) {
            const std::optional<uint32_t> last = numberOf(dimension, DW_AT_upper_bound);
            const uint32_t count = numberOf(dimension, DW_AT_count).value_or(last ? *last + 1 : 0);
            type = keep({DataType::Kind::Array, count * type->size, type});
        }
        return type;
    }

    DataType::Member buildMember(Dwarf_Die& die, int depth) {
        DataType::Member member{
            textOf(die, DW_AT_name, budget_),
            locationOf(die, DW_AT_data_member_location, DW_OP_plus_uconst).value_or(0),
            typeOf(die, depth)};
        const uint32_t width = numberOf(die, DW_AT_bit_size).value_or(0);
        if (width == 0)
            return member;

        // First find the field's first bit, counted in memory order from the start of the struct.
        const bool bigEndian = order_ == ByteOrder::Big;
        uint32_t first = numberOf(die, DW_AT_data_bit_offset).value_or(0);
        if (const std::optional<uint32_t> fromTop = numberOf(die, DW_AT_bit_offset)) {
            const uint32_t unitBits =
                8 * numberOf(die, DW_AT_byte_size).value_or(member.type->size);
            first = 8 * member.offset + (bigEndian ? *fromTop : unitBits - *fromTop - width);
        }
        // Then take the smallest number that holds it, which in a packed struct may be unaligned.
        const uint32_t reach = first % 8 + width;
        const uint32_t size = reach <= 8 ? 1 : reach <= 16 ? 2 : reach <= 32 ? 4 : 8;
        const DataType::Kind kind = member.type->kind;
        if (width > 64 || reach > 64 || kind == DataType::Kind::Array ||
            kind == DataType::Kind::Struct)
            return {member.name, first / 8, unknown_};
        return {member.name, first / 8, std::make_shared<DataType>(DataType{kind, size}),
                static_cast<uint8_t>(bigEndian ? 8 * size - reach : first % 8),
                static_cast<uint8_t>(width)};
    }

    DebugInfo& debug_;
    std::optional<ByteOrder> order_;
    ReadingBudget budget_;
    TypePointer unknown_ = std::make_shared<DataType>();
    std::unordered_map<const void*, TypePointer> types_;
    std::unordered_map<TypePointer, Extent> extents_;
};

std::span<uint8_t> lineTableOf(Elf* elf) {
    size_t names = 0;
    elf_getshdrstrndx(elf, &names);
    for (Elf_Scn* section = nullptr; (section = elf_nextscn(elf, section)) != nullptr;) {
        GElf_Shdr header;
        const char* name = gelf_getshdr(section, &header) != nullptr
                               ? elf_strptr(elf, names, header.sh_name)
                               : nullptr;
        if (name == nullptr || std::string_view(name) != ".debug_line")
            continue;
        if (Elf_Data* data = elf_getdata(section, nullptr);
            data != nullptr && data->d_buf != nullptr)
            return {static_cast<uint8_t*>(data->d_buf), data->d_size};
    }
    return {};
}

/// Whether it has functions at address 0, none of which is really there.
bool hasDiscardedCode(const Symbol* real, Dwarf_Die& unit, ReadingBudget& budget) {
    bool found = false;
    for (Dwarf_Die& die : childrenOf(unit, budget)) {
        Dwarf_Addr start = 0;
        if (dwarf_tag(&die) != DW_TAG_subprogram || dwarf_lowpc(&die, &start) != 0 || start != 0)
            continue;
        if (real != nullptr && real->name == textOf(die, DW_AT_name, budget))
            return false;
        found = true;
    }
    return found;
}

} // namespace

void moveDiscardedLines(const Image& image, Elf* elf, Dwarf* dwarf, ReadingBudget budget) try {
    constexpr std::array<uint8_t, 7> kStartAtZero = {0, 5, DW_LNE_set_address};
    constexpr uint32_t kBeyondCode = 0xf8000000;

    const ByteOrder order = image.byteOrder.value_or(ByteOrder::Little);
    const std::span<uint8_t> table = lineTableOf(elf);
    const Symbol* atZero = image.functionAt(0);
    Dwarf_Die die;
    for (Dwarf_CU* unit = nullptr;
         dwarf_get_units(dwarf, unit, &unit, nullptr, nullptr, &die, nullptr) == 0;) {
        const auto offset = die.addr != nullptr ? numberOf(die, DW_AT_stmt_list) : std::nullopt;
        if (!offset || size_t{*offset} + 4 > table.size() || !hasDiscardedCode(atZero, die, budget))
            continue;
        std::span<uint8_t> program = table.subspan(*offset + 4);
        program =
            program.first(std::min<size_t>(program.size(), loadValue(&table[*offset], 4, order)));
        budget.spend(program.size());
        for (auto at = program.begin(); (at = std::search(at, program.end(), kStartAtZero.begin(),
                                                          kStartAtZero.end())) != program.end();)
            storeValue(&at[3], 4, order, kBeyondCode);
    }
} catch (const ReadingBudget::Spent&) {
    // The other lines stay where they are.
}

void readDwarf(Image& image, Elf* elf, ReadingBudget budget) try {
    const std::unique_ptr<Dwarf, int (*)(Dwarf*)> dwarf(dwarf_begin_elf(elf, DWARF_C_READ, nullptr),
                                                        dwarf_end);
    if (!dwarf)
        return;
    moveDiscardedLines(image, elf, dwarf.get(), budget);
    DwarfReader reader(image, budget);
    Dwarf_Die die;
    for (Dwarf_CU* unit = nullptr;
         dwarf_get_units(dwarf.get(), unit, &unit, nullptr, nullptr, &die, nullptr) == 0;) {
        if (die.addr == nullptr || dwarf_tag(&die) != DW_TAG_compile_unit)
            continue;
        reader.readLines(die);
        reader.readVariables(die, 0);
    }
} catch (const ReadingBudget::Spent&) {
    // What was read so far is kept.
}

} // namespace tonebench
