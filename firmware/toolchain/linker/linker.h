#pragma once

#include "firmware/toolchain/object/elf_file.h"

#include <functional>
#include <map>
#include <optional>

namespace tonebench::toolchain {

struct LinkInput {
    std::vector<ElfFile> objects;
    /// An archive's members are linked only if they define a symbol that is needed.
    bool isArchive = false;
};

/// A symbol's value from the command line: another symbol, if one is named, plus a number.
struct SymbolDefinition {
    std::string base;
    uint32_t offset = 0;
};

struct LinkOptions {
    /// Empty for _start, or failing that the first code.
    std::string entry;
    std::optional<uint32_t> entryAddress;
    std::map<std::string, SymbolDefinition> definitions;
    /// Symbols to take from archives and keep, though nothing refers to them.
    std::vector<std::string> required;
    /// Addresses of output sections. What normally follows .text, .data or .bss moves with it.
    std::map<std::string, uint32_t> sectionStarts;
    /// Puts data straight after code, where it needs no copying, and reserves no stack.
    bool flat = false;
    bool dropUnusedSections = false;
    bool stripDebug = false;
    bool stripSymbols = false;
    std::function<void(const std::string&)> warn;
};

struct LinkResult {
    ElfFile executable;
    /// Where everything went, for people to read.
    std::string map;
};

/// Links for the AP7000 on an STK1000. Throws InputError, with a line for each mistake.
LinkResult link(std::vector<LinkInput> inputs, const LinkOptions& options = {});

} // namespace tonebench::toolchain
