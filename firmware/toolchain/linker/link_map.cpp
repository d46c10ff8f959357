#include "firmware/toolchain/linker/link_map.h"

#include <fmt/core.h>

namespace tonebench::toolchain::linking {
namespace {

std::string pieceLine(const Piece& piece, uint32_t address) {
    return fmt::format(" {:<22} {:#010x} {:#10x} {}\n", piece.section->name, address,
                       piece.section->size(), piece.object->file.name);
}

std::string symbolLine(uint32_t address, const std::string& name) {
    return fmt::format("{:24}{:#010x}{:16}{}\n", "", address, "", name);
}

} // namespace

std::string linkMap(const Program& program) {
    std::string dropped;
    std::map<const Piece*, std::multimap<uint32_t, std::string>> symbols;
    for (const Object& object : program.objects) {
        for (const Piece& piece : object.pieces)
            if (!piece.kept && piece.section->size() != 0)
                dropped += pieceLine(piece, 0);
        for (const ElfSymbol& symbol : object.file.symbols)
            if (const Definition definition = program.find(symbol.name);
                definition.symbol == &symbol)
                symbols[definition.piece()].emplace(symbol.value, symbol.name);
    }

    std::string text = dropped.empty() ? "" : "Discarded input sections\n\n" + dropped + "\n";
    text += "Memory map\n";
    for (const OutputSection& output : program.outputs) {
        const ElfSection& section = output.section;
        if (section.size() == 0 || !section.allocated())
            continue;
        text +=
            fmt::format("\n{:<23} {:#010x} {:#10x}", section.name, section.address, section.size());
        text += section.loadAddress != section.address
                    ? fmt::format(" load address {:#010x}\n", section.loadAddress)
                    : "\n";
        for (const Piece* piece : output.pieces) {
            if (piece->section->size() != 0)
                text += pieceLine(*piece, piece->address());
            for (const auto& entry : symbols[piece])
                text += symbolLine(piece->address() + entry.first, entry.second);
        }
    }
    return text;
}

} // namespace tonebench::toolchain::linking
