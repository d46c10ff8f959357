#include "firmware/toolchain/listing/listing.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace tonebench::toolchain {
namespace {

std::string sectionName(const ElfFile& file, int section) {
    switch (section) {
    case kUndefinedSection: return "*UND*";
    case kAbsoluteSection: return "*ABS*";
    case kCommonSection: return "*COM*";
    default: return file.sections[section].name;
    }
}

std::string symbolName(const ElfFile& file, const ElfSymbol& symbol) {
    return symbol.type == STT_SECTION ? sectionName(file, symbol.section) : symbol.name;
}

std::string attributesOf(const ElfSection& section) {
    const bool loaded = section.allocated() && section.hasContents();
    const std::pair<bool, const char*> attributes[] = {
        {section.hasContents(), "CONTENTS"},
        {section.allocated(), "ALLOC"},
        {loaded, "LOAD"},
        {!section.relocations.empty(), "RELOC"},
        {!section.writable(), "READONLY"},
        {section.executable(), "CODE"},
        {loaded && !section.executable(), "DATA"},
        {section.name.starts_with(".debug") || section.name.starts_with(".stab"), "DEBUGGING"},
    };
    std::string text;
    for (const auto& [applies, name] : attributes)
        if (applies)
            text += (text.empty() ? "" : ", ") + std::string(name);
    return text;
}

std::string flagsOf(const ElfSymbol& symbol) {
    const bool placed = symbol.section != kUndefinedSection && symbol.section != kCommonSection;
    std::string flags(7, ' ');
    flags[0] = symbol.binding == STB_LOCAL              ? 'l'
               : symbol.binding == STB_GLOBAL && placed ? 'g'
                                                        : ' ';
    flags[1] = symbol.binding == STB_WEAK ? 'w' : ' ';
    flags[5] = symbol.type == STT_SECTION || symbol.type == STT_FILE ? 'd' : ' ';
    flags[6] = symbol.type == STT_FUNC     ? 'F'
               : symbol.type == STT_FILE   ? 'f'
               : symbol.type == STT_OBJECT ? 'O'
                                           : ' ';
    return flags;
}

} // namespace

bool ListingOptions::selects(const ElfSection& section) const {
    return sections.empty() ||
           std::find(sections.begin(), sections.end(), section.name) != sections.end();
}

std::string listSections(const ElfFile& file, const ListingOptions& options) {
    std::string text =
        "Sections:\nIdx Name          Size      VMA       LMA       File off  Algn\n";
    for (size_t i = 0; i < file.sections.size(); ++i)
        if (const ElfSection& section = file.sections[i]; options.selects(section))
            text += fmt::format("{:3} {:<13} {:08x}  {:08x}  {:08x}  {:08x}  2**{}\n{:18}{}\n", i,
                                section.name, section.size(), section.address, section.loadAddress,
                                section.fileOffset, std::countr_zero(section.alignment), "",
                                attributesOf(section));
    return text;
}

std::string listSymbols(const ElfFile& file) {
    std::string text = file.symbols.size() > 1 ? "SYMBOL TABLE:\n" : "SYMBOL TABLE:\nno symbols\n";
    for (size_t i = 1; i < file.symbols.size(); ++i) {
        const ElfSymbol& symbol = file.symbols[i];
        const bool common = symbol.section == kCommonSection;
        text += fmt::format(
            "{:08x} {} {}\t{:08x} {}{}\n", common ? symbol.size : symbol.value, flagsOf(symbol),
            sectionName(file, symbol.section), common ? symbol.value : symbol.size,
            symbol.visibility == STV_HIDDEN ? ".hidden " : "", symbolName(file, symbol));
    }
    return text + "\n\n";
}

std::string relocationTarget(const ElfFile& file, const ElfRelocation& relocation, int digits) {
    std::string text =
        relocation.symbol != 0 ? symbolName(file, file.symbols[relocation.symbol]) : "*ABS*";
    if (relocation.addend != 0)
        text += fmt::format("{}0x{:0{}x}", relocation.addend < 0 ? '-' : '+',
                            std::abs(int64_t{relocation.addend}), digits);
    return text;
}

std::string listRelocations(const ElfFile& file, const ListingOptions& options) {
    std::string text;
    for (const ElfSection& section : file.sections) {
        if (section.relocations.empty() || !options.selects(section))
            continue;
        text += fmt::format("RELOCATION RECORDS FOR [{}]:\nOFFSET   TYPE              VALUE \n",
                            section.name);
        for (const ElfRelocation& relocation : section.relocations)
            text += fmt::format("{:08x} {:<16}  {}\n", relocation.offset,
                                relocationKind(relocation.type)->name,
                                relocationTarget(file, relocation, 8));
        text += "\n\n";
    }
    return text;
}

std::string listContents(const ElfFile& file, const ListingOptions& options) {
    std::string text;
    for (const ElfSection& section : file.sections) {
        const uint64_t start = std::max<uint64_t>(section.address, options.startAddress);
        const uint64_t stop =
            std::min<uint64_t>(section.address + section.bytes.size(), options.stopAddress);
        if (start >= stop || !options.selects(section))
            continue;
        text += fmt::format("Contents of section {}:\n", section.name);
        const size_t digits = std::max<size_t>(fmt::format("{:x}", stop - 1).size(), 4);
        for (uint64_t line = start; line < stop; line += 16) {
            std::string hex;
            std::string characters;
            for (uint64_t at = line; at < std::min(line + 16, stop); ++at) {
                const uint8_t byte = section.bytes[at - section.address];
                hex += fmt::format("{:02x}{}", byte, (at - line) % 4 == 3 ? " " : "");
                characters += byte >= ' ' && byte <= '~' ? static_cast<char>(byte) : '.';
            }
            text += fmt::format(" {:0{}x} {:36} {:16}\n", line, digits, hex, characters);
        }
    }
    return text;
}

} // namespace tonebench::toolchain
