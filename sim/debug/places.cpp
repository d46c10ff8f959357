#include "sim/debug/places.h"

#include "sim/formats/number.h"
#include "sim/formats/spelling.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <filesystem>
#include <set>

namespace tonebench::debug {
namespace {

bool isCode(const Symbol& symbol) {
    return symbol.kind == Symbol::Kind::Function || symbol.kind == Symbol::Kind::Label;
}

Program::Place placeOfLine(const Program& program, const std::string& file, uint32_t line) {
    const std::vector<std::string>& files = program.details().files();
    if (files.empty())
        throw InputError("{} has no line numbers; build it with -g, or name a function",
                         program.image().path);
    const std::string tail = "/" + std::filesystem::path(file).lexically_normal().string();
    std::vector<const ElfDetails::Statement*> later;
    bool fileHasCode = false;
    for (const ElfDetails::Statement& statement : program.details().statements()) {
        const std::string& name = files[statement.file];
        if (name != file && !name.ends_with(tail))
            continue;
        fileHasCode = true;
        if (statement.line >= line)
            later.push_back(&statement);
    }
    if (!fileHasCode) {
        std::set<std::string> names;
        for (const std::string& name : files)
            names.insert(std::filesystem::path(name).filename());
        throw InputError("no code comes from {}; {}", quotedText(file),
                         suggestName(file, std::vector(names.begin(), names.end())));
    }
    if (later.empty())
        throw InputError("{} has no code at line {} or after it; choose an earlier line", file,
                         line);

    const ElfDetails::Statement& first = **std::min_element(
        later.begin(), later.end(), [](const auto* a, const auto* b) { return a->line < b->line; });
    Program::Place place{{}, SourceLine{files[first.file], first.line}};
    // Once in each copy of the function, where the line starts.
    std::set<std::pair<const Symbol*, std::vector<const Program::InlinedCall*>>> copies;
    for (const ElfDetails::Statement* statement : later)
        if (statement->line == first.line &&
            copies
                .emplace(program.image().functionAt(statement->address),
                         program.scopeAt(statement->address).inlined)
                .second)
            place.addresses.push_back(statement->address);
    return place;
}

Program::Place placeOfFunction(const Program& program, const std::string& name) {
    std::set<uint32_t> addresses;
    std::string closest;
    const auto consider = [&](const std::string& candidate, uint32_t address) {
        if (candidate == name)
            addresses.insert(address);
        else if (closest.empty() || editDistance(name, candidate) < editDistance(name, closest))
            closest = candidate;
    };
    for (const Symbol& symbol : program.image().symbols) {
        if (!isCode(symbol) || symbol.name.find(".part.") != std::string::npos ||
            symbol.name.find(".cold") != std::string::npos)
            continue;
        const std::string readable = readableName(symbol.name);
        consider(symbol.name == name ? name : readable.substr(0, readable.find('(')),
                 symbol.address);
    }
    for (const Program::InlinedCall& call : program.details().inlinedCalls())
        consider(call.function, call.entry);
    if (addresses.empty())
        throw InputError("{} has no function {}; {}", program.image().path, quotedText(name),
                         !closest.empty() && editDistance(name, closest) < name.size() / 3 + 2
                             ? fmt::format("did you mean '{}'?", closest)
                             : "give a function, FILE:LINE or an address such as 0x8000100");
    return {{addresses.begin(), addresses.end()}, program.scopeAt(*addresses.begin()).line};
}

} // namespace

Program::Place findPlace(const Program& program, const std::string& place) {
    std::string text = place;
    std::erase(text, ' ');
    if (text.starts_with('*'))
        text.erase(0, 1);
    if (text.starts_with("0x") || text.starts_with("0X")) {
        const std::optional<uint32_t> address = readNumber<uint32_t>(text.substr(2), 16);
        if (!address || !program.read(*address & ~1U, 2))
            throw InputError("there is no memory at {}; give the address of an instruction",
                             quotedText(place));
        return {{*address & ~1U}, program.scopeAt(*address & ~1U).line};
    }
    const size_t colon = text.rfind(':');
    if (colon != text.npos)
        if (const std::optional<uint32_t> line = readNumber<uint32_t>(text.substr(colon + 1))) {
            const size_t first = place.find_first_not_of(' ');
            return placeOfLine(program, place.substr(first, place.rfind(':') - first), *line);
        }
    return placeOfFunction(program, text);
}

} // namespace tonebench::debug
