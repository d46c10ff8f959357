#include "firmware/toolchain/builder/builder.h"

#include "firmware/toolchain/assembler/assembler.h"
#include "firmware/toolchain/linker/linker.h"

#include <algorithm>

namespace tonebench::toolchain {
namespace {

ElfFile build(std::string_view source, const BuildOptions& options) {
    AssemblerOptions assembling;
    assembling.lineNumbers = options.lineNumbers;
    LinkOptions linking;
    if (options.flatAddress) {
        linking.flat = true;
        linking.sectionStarts[".text"] = *options.flatAddress;
    }
    const ElfFile object = assemble({{options.fileName, std::string(source)}}, assembling);
    return link({{{object}}}, linking).executable;
}

} // namespace

std::vector<uint8_t> buildElf(std::string_view source, const BuildOptions& options) {
    return writeElf(build(source, options));
}

FlatProgram buildFlat(std::string_view source, uint32_t address) {
    const ElfFile executable = build(source, {.lineNumbers = false, .flatAddress = address});
    FlatProgram program;
    program.address = address;
    for (const ElfSection& section : executable.sections) {
        if (!section.allocated())
            continue;
        const uint32_t offset = section.address - address;
        program.bytes.resize(std::max<size_t>(program.bytes.size(), offset + section.size()));
        std::copy(section.bytes.begin(), section.bytes.end(), program.bytes.begin() + offset);
    }
    for (const ElfSymbol& symbol : executable.symbols)
        if (!symbol.name.empty() && symbol.type != STT_FILE)
            program.symbols.emplace(symbol.name, symbol.value);
    return program;
}

} // namespace tonebench::toolchain
