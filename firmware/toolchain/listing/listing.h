#pragma once

#include "firmware/toolchain/object/elf_file.h"

#include <functional>

// The parts of objdump's output, in GNU's layout.

namespace tonebench::toolchain {

struct ListingOptions {
    /// Empty for every section.
    std::vector<std::string> sections;
    uint64_t startAddress = 0;
    uint64_t stopAddress = UINT64_MAX;
    bool disassembleData = false;
    bool showRelocations = false;
    bool showBytes = true;
    bool showZeros = false;
    /// Lines to print before the instruction at an address, such as its source.
    std::function<std::string(uint32_t)> annotate;

    bool selects(const ElfSection& section) const;
};

std::string listSections(const ElfFile& file, const ListingOptions& options);
std::string listSymbols(const ElfFile& file);
std::string listRelocations(const ElfFile& file, const ListingOptions& options);
std::string listContents(const ElfFile& file, const ListingOptions& options);
std::string listCode(const ElfFile& file, const ListingOptions& options);

/// Such as ".text+0x14", with the addend padded to `digits`.
std::string relocationTarget(const ElfFile& file, const ElfRelocation& relocation, int digits);

} // namespace tonebench::toolchain
