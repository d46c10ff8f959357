#pragma once

#include "firmware/toolchain/object/bytes.h"
#include "firmware/toolchain/object/relocation.h"

#include <elf.h>

#include <string>

namespace tonebench::toolchain {

/// Values of ElfSymbol::section that are not an index.
constexpr int kUndefinedSection = -1;
constexpr int kAbsoluteSection = -2;
constexpr int kCommonSection = -3;

struct ElfSymbol {
    std::string name;
    /// An offset in an object, an address in an executable, and a common symbol's alignment.
    uint32_t value = 0;
    uint32_t size = 0;
    uint8_t binding = STB_LOCAL;
    uint8_t type = STT_NOTYPE;
    uint8_t visibility = STV_DEFAULT;
    int section = kUndefinedSection;
};

struct ElfRelocation {
    uint32_t offset = 0;
    RelocationType type = RelocationType::none;
    /// An index into ElfFile::symbols.
    uint32_t symbol = 0;
    int32_t addend = 0;
};

struct ElfSection {
    std::string name;
    uint32_t type = SHT_PROGBITS;
    uint32_t flags = 0;
    uint32_t alignment = 1;
    uint32_t entrySize = 0;
    uint32_t address = 0;
    uint32_t loadAddress = 0;
    /// Known only for a file that was read.
    uint32_t fileOffset = 0;
    /// The size of a section without contents, such as .bss.
    uint32_t reserved = 0;
    Bytes bytes;
    std::vector<ElfRelocation> relocations;

    bool hasContents() const { return type != SHT_NOBITS; }
    bool allocated() const { return (flags & SHF_ALLOC) != 0; }
    bool writable() const { return (flags & SHF_WRITE) != 0; }
    bool executable() const { return (flags & SHF_EXECINSTR) != 0; }
    uint32_t size() const { return hasContents() ? bytes.size() : reserved; }
};

/// An AVR32 object or executable, without the tables that only serve the file format.
struct ElfFile {
    /// For messages: a path, or "archive(member)".
    std::string name;
    bool isExecutable = false;
    uint32_t entry = 0;
    std::vector<ElfSection> sections;
    /// As in ELF, symbol 0 is empty and stands for the value 0.
    std::vector<ElfSymbol> symbols = {ElfSymbol{}};
};

/// Whether a section is `family` itself or one of its parts, as .text.main is of .text.
constexpr bool inSectionFamily(std::string_view name, std::string_view family) {
    return name.starts_with(family) && (name.size() == family.size() || name[family.size()] == '.');
}

/// Throws InputError if the contents are not a sound AVR32 ELF file.
ElfFile readElf(std::string contents, const std::string& name);

bool isArchive(std::string_view contents);
/// The objects in an `ar` archive.
std::vector<ElfFile> readArchive(std::string contents, const std::string& name);

Bytes writeElf(const ElfFile& file);

/// What Atmel's tools write, though EM_AVR32 was later assigned.
constexpr uint16_t kElfMachine = 0x18ad;

} // namespace tonebench::toolchain
