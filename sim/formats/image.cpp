#include "sim/formats/image.h"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <tuple>

namespace tonebench {

std::vector<Segment> Image::segmentsAt(uint32_t rawAddress) const {
    std::vector<Segment> placed = segments;
    if (format == ImageFormat::Raw)
        for (Segment& segment : placed)
            segment.address += rawAddress;
    return placed;
}

const Symbol* Image::findSymbol(std::string_view name) const {
    const Symbol* best = nullptr;
    for (const Symbol& symbol : symbols)
        if (symbol.name == name && (best == nullptr || symbol.binding < best->binding))
            best = &symbol;
    return best;
}

const Symbol* Image::functionAt(uint32_t pc) const {
    // A function that is known to hold the address beats the labels inside it. Among names for
    // one address, those that a linker script makes tend to start with an underscore.
    const auto rank = [](const Symbol& symbol) {
        return std::tuple(symbol.size != 0, symbol.address, symbol.kind == Symbol::Kind::Function,
                          symbol.name == "_start" || !symbol.name.starts_with('_'),
                          -static_cast<int>(symbol.binding));
    };
    const Symbol* best = nullptr;
    for (const Symbol& symbol : symbols) {
        if (symbol.kind != Symbol::Kind::Function && symbol.kind != Symbol::Kind::Label)
            continue;
        const uint64_t end =
            symbol.size != 0 ? uint64_t{symbol.address} + symbol.size : symbol.sectionEnd;
        if (pc >= symbol.address && pc < end && (best == nullptr || rank(symbol) > rank(*best)))
            best = &symbol;
    }
    return best;
}

std::optional<SourceLine> Image::sourceLineAt(uint32_t pc) const {
    auto range = std::upper_bound(
        debug.lines.begin(), debug.lines.end(), pc,
        [](uint32_t address, const DebugInfo::LineRange& other) { return address < other.begin; });
    if (range == debug.lines.begin() || pc >= (--range)->end)
        return std::nullopt;
    return SourceLine{debug.files[range->file], range->line};
}

uint32_t Image::linkedAddress(uint32_t pc) const {
    const auto known = [this](uint32_t address) {
        return functionAt(address) != nullptr || sourceLineAt(address);
    };
    for (const uint32_t offset : mirrors) {
        if (pc >= offset && !known(pc) && known(pc - offset))
            return pc - offset;
    }
    return pc;
}

std::string Image::describeAddress(uint32_t pc) const {
    pc = linkedAddress(pc);
    std::string name;
    if (const Symbol* function = functionAt(pc))
        name = pc == function->address
                   ? function->name
                   : fmt::format("{}+{:#x}", function->name, pc - function->address);
    const std::optional<SourceLine> source = sourceLineAt(pc);
    if (!source)
        return name;
    const std::string place =
        fmt::format("{}:{}", std::filesystem::path(source->file).filename().string(), source->line);
    return name.empty() ? place : fmt::format("{} ({})", name, place);
}

} // namespace tonebench
