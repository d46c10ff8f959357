#pragma once

#include "firmware/toolchain/object/elf_file.h"

#include <functional>

namespace tonebench::toolchain {

struct SourceText {
    std::string name;
    std::string text;
};

struct AssemblerOptions {
    std::vector<std::string> includeFolders;
    /// Each "name=expression", as after --defsym.
    std::vector<std::string> definitions;
    /// Line numbers of the assembly itself, unless it brings a compiler's with `.loc`.
    bool lineNumbers = false;
    /// Keeps the labels that start with ".L" in the symbol table.
    bool keepLocals = false;
    /// Refuses the instructions that the AP7000 lacks.
    bool ap7000Only = false;
    std::function<void(const std::string&)> warn;
    /// Told of each file that `.include` or `.incbin` reads.
    std::function<void(const std::string&)> included;
};

/// Assembles the sources, as if joined, into a relocatable object. Throws InputError, with a line
/// "file:line: cause" for each mistake.
ElfFile assemble(const std::vector<SourceText>& sources, const AssemblerOptions& options = {});

} // namespace tonebench::toolchain
