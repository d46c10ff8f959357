#include "firmware/toolchain/linker/linker.h"

#include "firmware/toolchain/linker/garbage.h"
#include "firmware/toolchain/linker/layout.h"
#include "firmware/toolchain/linker/link_map.h"
#include "firmware/toolchain/linker/relocate.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <set>

namespace tonebench::toolchain {
namespace {

using namespace linking;

uint32_t entryOf(const Program& program) {
    const LinkOptions& options = program.options;
    const std::string name = options.entry.empty() ? "_start" : options.entry;
    if (const std::optional<uint32_t> address =
            options.entryAddress ? options.entryAddress : program.addressOf(name))
        return *address;
    const auto code = std::find_if(
        program.outputs.begin(), program.outputs.end(), [](const OutputSection& output) {
            return output.section.executable() && output.section.size() != 0;
        });
    const uint32_t first = code != program.outputs.end() ? code->section.address : 0;
    if (options.warn)
        options.warn(
            fmt::format("warning: cannot find entry symbol {}; defaulting to {:08x}", name, first));
    return first;
}

void addSymbols(Program& program, const std::map<const OutputSection*, int>& indices,
                ElfFile& executable) {
    for (Object& object : program.objects) {
        for (const ElfSymbol& symbol : object.file.symbols) {
            const Definition definition{&object, &symbol};
            const bool wanted = symbol.binding == STB_LOCAL
                                    ? !symbol.name.empty() && symbol.type != STT_SECTION &&
                                          !symbol.name.starts_with(".L")
                                    : program.find(symbol.name).symbol == &symbol;
            const std::optional<uint32_t> address =
                wanted ? program.addressOf(definition) : std::nullopt;
            if (!address)
                continue;
            ElfSymbol& linked = executable.symbols.emplace_back(symbol);
            const auto index =
                indices.find(definition.piece() != nullptr ? definition.piece()->output : nullptr);
            linked.value = *address;
            linked.section = index != indices.end() ? index->second : kAbsoluteSection;
        }
    }

    std::set<std::string> ours = {"_edata",       "__bss_start", "_end",    "__heap_start__",
                                  "__heap_end__", "_stack",      "_estack", "_stack_size"};
    for (const auto& entry : program.provided)
        if (program.isReferenced(entry.first))
            ours.insert(entry.first);
    for (const auto& entry : program.options.definitions)
        ours.insert(entry.first);
    for (const std::string& name : ours)
        if (program.find(name).symbol == nullptr)
            executable.symbols.push_back({.name = name,
                                          .value = program.addressOf(name).value_or(0),
                                          .binding = STB_GLOBAL,
                                          .section = kAbsoluteSection});
}

} // namespace

LinkResult link(std::vector<LinkInput> inputs, const LinkOptions& options) {
    Program program(std::move(inputs), options);
    if (options.dropUnusedSections)
        dropUnusedSections(program);
    Relocator relocator(program);
    layOut(program);
    relocator.fillOutputs();

    ElfFile executable;
    executable.isExecutable = true;
    executable.entry = entryOf(program);
    std::map<const OutputSection*, int> indices;
    for (const OutputSection& output : program.outputs) {
        if (output.section.size() != 0) {
            indices[&output] = static_cast<int>(executable.sections.size());
            executable.sections.push_back(output.section);
        }
    }
    if (!options.stripSymbols)
        addSymbols(program, indices, executable);
    return {std::move(executable), linkMap(program)};
}

} // namespace tonebench::toolchain
