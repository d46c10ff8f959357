#include "firmware/toolchain/assembler/dwarf.h"

#include "firmware/toolchain/assembler/emitter.h"
#include "sim/kernel/byte_order.h"

#include <dwarf.h>

#include <algorithm>
#include <filesystem>
#include <utility>

namespace tonebench::toolchain::assembly {
namespace {

constexpr int kLineBase = -5;
constexpr int kLineRange = 14;
constexpr int kOpcodeBase = 13;

/// Appends to one debug section of the object.
class DebugSection {
public:
    DebugSection(Unit& unit, ElfFile& object, std::string_view name)
        : source(unit.section(name)), start(object.sections[source.index].size()),
          out_(object.sections[source.index]) {}

    Bytes& bytes() { return out_.bytes; }
    void put(std::initializer_list<uint8_t> values) { appendBytes(bytes(), values); }

    void address(const Section& section, uint32_t offset) {
        out_.relocations.push_back({out_.size(), RelocationType::data32, sectionSymbol(section),
                                    static_cast<int32_t>(offset)});
        appendValue(bytes(), 4, 0);
    }

    /// Writes what `body` appends, after its length.
    template <typename Body>
    void withLength(Body body) {
        const size_t at = bytes().size();
        appendValue(bytes(), 4, 0);
        body();
        storeValue(&bytes()[at], 4, ByteOrder::Big, bytes().size() - at - 4);
    }

    const Section& source;
    /// Where our part of the section begins.
    const uint32_t start;

private:
    ElfSection& out_;
};

std::vector<const Section*> sectionsWithLines(const Unit& unit) {
    std::vector<const Section*> sections;
    for (const Section& section : unit.sections)
        if (!section.lines.empty())
            sections.push_back(&section);
    return sections;
}

void writeLineHeader(DebugSection& table, const std::map<unsigned, std::string>& files) {
    table.put({1, 1, static_cast<uint8_t>(kLineBase), kLineRange, kOpcodeBase});
    table.put({0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1}); // The standard opcodes' operand counts.
    table.put({0});                                  // No include folders.
    for (unsigned number = 1; number <= files.rbegin()->first; ++number) {
        const auto file = files.find(number);
        appendString(table.bytes(),
                     file != files.end() && !file->second.empty() ? file->second : "?");
        table.put({0, 0, 0});
    }
    table.put({0});
}

void writeSequence(DebugSection& table, const Section& section, uint32_t end) {
    const auto opcode = [&](uint8_t code, int64_t operand) {
        table.put({code});
        appendLeb128(table.bytes(), operand, code == DW_LNS_advance_line);
    };
    std::vector<LineRow> rows = section.lines;
    std::stable_sort(rows.begin(), rows.end(), [](const LineRow& a, const LineRow& b) {
        return a.label->offset() < b.label->offset();
    });

    LineRow last{.label = rows.front().label, .file = 1, .line = 1};
    table.put({0, 5, DW_LNE_set_address});
    table.address(section, last.label->offset());
    for (const LineRow& row : rows) {
        if (row.file != last.file)
            opcode(DW_LNS_set_file, row.file);
        if (row.column != last.column)
            opcode(DW_LNS_set_column, row.column);
        if (row.isStatement != last.isStatement)
            table.put({DW_LNS_negate_stmt});
        int64_t lines = int64_t{row.line} - last.line;
        int64_t bytes = row.label->offset() - last.label->offset();
        if (lines < kLineBase || lines >= kLineBase + kLineRange)
            opcode(DW_LNS_advance_line, std::exchange(lines, 0));
        if (bytes >= (256 - kOpcodeBase) / kLineRange)
            opcode(DW_LNS_advance_pc, std::exchange(bytes, 0));
        table.put({static_cast<uint8_t>(kOpcodeBase + lines - kLineBase + bytes * kLineRange)});
        last = row;
    }
    opcode(DW_LNS_advance_pc, end - last.label->offset());
    table.put({0, 1, DW_LNE_end_sequence});
}

void writeCompilationUnit(Unit& unit, ElfFile& object, const DebugSection& lines) {
    DebugSection abbreviations(unit, object, ".debug_abbrev");
    DebugSection info(unit, object, ".debug_info");
    DebugSection ranges(unit, object, ".debug_ranges");
    DebugSection lookup(unit, object, ".debug_aranges");

    abbreviations.put({1, DW_TAG_compile_unit, DW_CHILDREN_no});
    abbreviations.put(
        {DW_AT_stmt_list, DW_FORM_data4, DW_AT_low_pc, DW_FORM_addr, DW_AT_ranges, DW_FORM_data4});
    abbreviations.put({DW_AT_name, DW_FORM_string, DW_AT_comp_dir, DW_FORM_string});
    abbreviations.put({DW_AT_language, DW_FORM_data2, 0, 0, 0});
    info.withLength([&] {
        appendValue(info.bytes(), 2, 3); // Version.
        info.address(abbreviations.source, abbreviations.start);
        info.put({4, 1}); // Address size, abbreviation.
        info.address(lines.source, lines.start);
        appendValue(info.bytes(), 4, 0);
        info.address(ranges.source, ranges.start);
        appendString(info.bytes(), unit.sourceName);
        std::error_code unknownFolder;
        appendString(info.bytes(), std::filesystem::current_path(unknownFolder).string());
        appendValue(info.bytes(), 2, DW_LANG_Mips_Assembler);
    });
    lookup.withLength([&] {
        appendValue(lookup.bytes(), 2, 2); // Version.
        lookup.address(info.source, info.start);
        lookup.put({4, 0, 0, 0, 0, 0}); // Address size, segment size, padding.
        for (const Section* section : sectionsWithLines(unit)) {
            const uint32_t size = object.sections[section->index].size();
            lookup.address(*section, 0);
            appendValue(lookup.bytes(), 4, size);
            ranges.address(*section, 0);
            ranges.address(*section, size);
        }
        appendValue(lookup.bytes(), 8, 0);
        appendValue(ranges.bytes(), 8, 0);
    });
}

} // namespace

void reserveLineTable(Unit& unit) {
    if (!unit.lineFiles.empty())
        for (const char* name :
             {".debug_line", ".debug_info", ".debug_abbrev", ".debug_aranges", ".debug_ranges"})
            unit.section(name);
}

void addLineTable(Unit& unit, ElfFile& object) {
    if (unit.lineFiles.empty())
        return;
    DebugSection table(unit, object, ".debug_line");
    if (table.start != 0)
        return; // The compiler wrote its own.
    table.withLength([&] {
        appendValue(table.bytes(), 2, 2); // Version.
        table.withLength([&] { writeLineHeader(table, unit.lineFiles); });
        for (const Section* section : sectionsWithLines(unit))
            writeSequence(table, *section, object.sections[section->index].size());
    });
    if (DebugSection(unit, object, ".debug_info").start == 0)
        writeCompilationUnit(unit, object, table);
}

} // namespace tonebench::toolchain::assembly
