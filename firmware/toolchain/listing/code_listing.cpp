#include "firmware/toolchain/listing/listing.h"
#include "sim/cpu/avr32/isa/disassembler.h"
#include "sim/cpu/avr32/isa/instruction.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace tonebench::toolchain {
namespace {

/// The best name for each address that has one.
using Names = std::map<uint32_t, const ElfSymbol*>;

Names namesIn(const ElfFile& file, const std::function<bool(int)>& wantsSection) {
    const auto rank = [](const ElfSymbol* symbol) {
        return std::tuple(symbol->type != STT_FUNC, symbol->binding == STB_LOCAL,
                          symbol->binding != STB_GLOBAL, symbol->name.starts_with('.'),
                          std::string_view(symbol->name));
    };
    Names names;
    for (const ElfSymbol& symbol : file.symbols) {
        if (symbol.name.empty() || symbol.type == STT_SECTION || symbol.section < 0 ||
            !wantsSection(symbol.section))
            continue;
        const ElfSymbol*& best = names[symbol.value];
        if (best == nullptr || rank(&symbol) < rank(best))
            best = &symbol;
    }
    return names;
}

class SectionListing {
public:
    SectionListing(const ElfFile& file, int index, const ListingOptions& options)
        : file_(file), section_(file.sections[index]), options_(options),
          own_(namesIn(file, [index](int section) { return section == index; })),
          // In an object every section starts at 0, so only its own names mean anything.
          reachable_(
              file.isExecutable
                  ? namesIn(file, [&](int section) { return file.sections[section].allocated(); })
                  : own_) {
        if (options.showRelocations)
            for (const ElfRelocation& relocation : section_.relocations)
                relocations_.emplace(section_.address + relocation.offset, &relocation);
    }

    std::string text() {
        const uint64_t end = section_.address + section_.bytes.size();
        const uint64_t stop = std::min(end, options_.stopAddress);
        // Leading zeros are dropped four at a time.
        width_ = end < 0x1000 ? 4 : 8;
        for (uint64_t at = std::max<uint64_t>(section_.address, options_.startAddress);
             at < stop;) {
            const auto next = own_.upper_bound(at);
            const uint64_t blockEnd =
                next != own_.end() ? std::min<uint64_t>(next->first, stop) : stop;
            text_ += fmt::format("\n{:08x} <{}>:\n", at, nameOf(at, own_));
            const auto owner = own_.find(at);
            const bool isData = !options_.disassembleData && owner != own_.end() &&
                                owner->second->type == STT_OBJECT;
            while (at < blockEnd) {
                at += listOne(at, blockEnd - at, isData);
                listRelocationsBefore(at);
            }
            at = blockEnd;
        }
        return text_.empty()
                   ? ""
                   : fmt::format("\nDisassembly of section {}:\n{}", section_.name, text_);
    }

private:
    std::string nameOf(uint32_t address, const Names& names) const {
        auto found = names.upper_bound(address);
        const bool named = found != names.begin();
        const uint32_t base = named ? (--found)->first : section_.address;
        const std::string& name = named ? found->second->name : section_.name;
        if (address == base)
            return name;
        return address > base ? fmt::format("{}+{:#x}", name, address - base)
                              : fmt::format("{}-{:#x}", name, base - address);
    }

    /// Returns the bytes listed.
    size_t listOne(uint32_t address, size_t room, bool isData) {
        const uint8_t* bytes = &section_.bytes[address - section_.address];
        const size_t zeros =
            options_.showZeros
                ? 0
                : std::find_if(bytes, bytes + room, [](uint8_t byte) { return byte != 0; }) - bytes;
        if (zeros >= 8 || (zeros == room && zeros < 3)) {
            text_ += "\t...\n";
            return zeros == room ? zeros : zeros & ~size_t{3};
        }
        if (options_.annotate)
            text_ += options_.annotate(address);

        const size_t available = section_.bytes.size() - (address - section_.address);
        uint32_t word = 0;
        for (size_t i = 0; i < 4; ++i)
            word = word << 8 | (i < available ? bytes[i] : 0);
        const avr32::Instruction instruction = avr32::decode(word);
        size_t length = instruction.op == avr32::Op::invalid ? 2 : instruction.length;
        std::string meaning;
        if (isData || length > available) {
            length = std::min<size_t>(room, isData ? 16 : 2);
            for (size_t i = 0; i < length; ++i)
                meaning += bytes[i] >= ' ' && bytes[i] <= '~' ? static_cast<char>(bytes[i]) : '.';
        } else {
            meaning = avr32::disassemble(word, address, [this](uint32_t target) {
                return file_.symbols.size() > 1
                           ? fmt::format("{:x} <{}>", target, nameOf(target, reachable_))
                           : fmt::format("{:#x}", target);
            });
        }
        std::string hex;
        for (size_t i = 0; i < length; ++i)
            hex += fmt::format("{:02x} ", bytes[i]);
        hex = isData               ? fmt::format("{:52}", hex)
              : options_.showBytes ? fmt::format("{:12}\t", hex)
                                   : "";
        text_ += fmt::format("{:{}x}:\t{}{}\n", address, width_, hex, meaning);
        return length;
    }

    void listRelocationsBefore(uint64_t end) {
        for (auto next = relocations_.begin(); next != relocations_.end() && next->first < end;
             next = relocations_.erase(next))
            if (next->first >= options_.startAddress)
                text_ += fmt::format("\t\t\t{:x}: {}\t{}\n", next->first,
                                     relocationKind(next->second->type)->name,
                                     relocationTarget(file_, *next->second, 1));
    }

    const ElfFile& file_;
    const ElfSection& section_;
    const ListingOptions& options_;
    Names own_;
    Names reachable_;
    std::multimap<uint32_t, const ElfRelocation*> relocations_;
    int width_ = 8;
    std::string text_;
};

} // namespace

std::string listCode(const ElfFile& file, const ListingOptions& options) {
    std::string text;
    for (size_t i = 0; i < file.sections.size(); ++i) {
        const ElfSection& section = file.sections[i];
        if (options.selects(section) &&
            (section.executable() || options.disassembleData || !options.sections.empty()))
            text += SectionListing(file, static_cast<int>(i), options).text();
    }
    return text;
}

} // namespace tonebench::toolchain
