#include "firmware/toolchain/linker/program.h"

#include "sim/kernel/error.h"

#include <algorithm>
#include <utility>

namespace tonebench::toolchain::linking {
namespace {

constexpr size_t kMaxMessages = 20;

enum class Strength : uint8_t { undefined, weak, common, strong };

Strength strengthOf(const ElfSymbol* symbol) {
    if (symbol == nullptr || symbol->section == kUndefinedSection)
        return Strength::undefined;
    if (symbol->section == kCommonSection)
        return Strength::common;
    return symbol->binding == STB_WEAK ? Strength::weak : Strength::strong;
}

} // namespace

uint32_t Piece::address() const {
    return output->section.address + offset;
}

void Problems::throwIfAny() const {
    if (messages_.empty())
        return;
    std::string text = messages_.front();
    for (size_t i = 1; i < std::min(messages_.size(), kMaxMessages); ++i)
        text += "\n" + messages_[i];
    if (messages_.size() > kMaxMessages)
        text += fmt::format("\n{} more errors follow", messages_.size() - kMaxMessages);
    throw InputError("{}", text);
}

Program::Program(std::vector<LinkInput> inputs, const LinkOptions& linkOptions)
    : options(linkOptions) {
    globals_[options.entry.empty() ? "_start" : options.entry].needed = true;
    for (const std::string& name : options.required)
        globals_[name].needed = true;
    for (const auto& entry : options.definitions)
        globals_[entry.second.base].needed = true;

    for (LinkInput& input : inputs) {
        if (input.isArchive)
            takeNeededMembers(input.objects);
        else
            for (ElfFile& file : std::exchange(input.objects, {}))
                add(std::move(file));
    }
    // Archives are then searched again, so their order matters only where two define one name.
    for (bool tookAny = true; std::exchange(tookAny, false);)
        for (LinkInput& input : inputs)
            tookAny |= takeNeededMembers(input.objects);
    problems_.throwIfAny();
    allocateCommons();
}

Object& Program::add(ElfFile file) {
    if (file.isExecutable)
        throw InputError("{} is already linked; give the linker its objects instead", file.name);
    Object& object = objects.emplace_back(Object{std::move(file), {}});
    for (const ElfSection& section : object.file.sections)
        object.pieces.push_back({&object, &section});
    for (const ElfSymbol& symbol : object.file.symbols)
        if (symbol.binding != STB_LOCAL)
            declare(object, symbol);
    return object;
}

void Program::declare(Object& object, const ElfSymbol& symbol) {
    Global& global = globals_[symbol.name];
    const Strength ours = strengthOf(&symbol);
    const ElfSymbol* rival = global.definition.symbol;
    const Strength theirs = strengthOf(rival);
    global.needed |= ours == Strength::undefined && symbol.binding != STB_WEAK;
    if (ours == Strength::common)
        global.commonAlignment = std::max(global.commonAlignment, symbol.value);

    if (ours == Strength::strong && theirs == Strength::strong) {
        const bool sameConstant = symbol.section == kAbsoluteSection &&
                                  rival->section == kAbsoluteSection &&
                                  symbol.value == rival->value;
        if (!sameConstant)
            problems_.add(fmt::format("{}: multiple definition of `{}'; first defined in {}",
                                      object.file.name, symbol.name,
                                      global.definition.object->file.name));
    } else if (ours > theirs ||
               (ours == Strength::common && theirs == ours && symbol.size > rival->size)) {
        global.definition = {&object, &symbol};
    }
}

bool Program::takeNeededMembers(std::vector<ElfFile>& archive) {
    const auto isNeeded = [this](const ElfSymbol& symbol) {
        if (symbol.binding == STB_LOCAL || symbol.section == kUndefinedSection)
            return false;
        const auto global = globals_.find(symbol.name);
        return global != globals_.end() && global->second.needed &&
               global->second.definition.symbol == nullptr &&
               !options.definitions.contains(symbol.name);
    };
    const size_t before = objects.size();
    for (size_t count = SIZE_MAX; std::exchange(count, objects.size()) != objects.size();)
        for (ElfFile& member : archive)
            if (std::any_of(member.symbols.begin(), member.symbols.end(), isNeeded))
                add(std::exchange(member, {}));
    return objects.size() != before;
}

/// Gives each common symbol a section of its own, so that an unused one can be dropped.
void Program::allocateCommons() {
    std::map<const Object*, ElfFile> commons;
    for (const auto& entry : globals_) {
        const Definition& definition = entry.second.definition;
        if (strengthOf(definition.symbol) != Strength::common)
            continue;
        ElfFile& file = commons[definition.object];
        file.name = definition.object->file.name;
        ElfSymbol& symbol = file.symbols.emplace_back(*definition.symbol);
        symbol.value = 0;
        symbol.binding = STB_GLOBAL;
        symbol.section = static_cast<int>(file.sections.size());
        ElfSection& section = file.sections.emplace_back();
        section.name = "COMMON";
        section.type = SHT_NOBITS;
        section.flags = SHF_ALLOC | SHF_WRITE;
        section.alignment = entry.second.commonAlignment;
        section.reserved = symbol.size;
    }
    std::vector<ElfFile> inLinkOrder;
    for (const Object& object : objects)
        if (commons.contains(&object))
            inLinkOrder.push_back(std::move(commons[&object]));
    for (ElfFile& file : inLinkOrder)
        add(std::move(file));
}

Definition Program::resolve(Object& object, uint32_t symbol) const {
    const ElfSymbol& own = object.file.symbols[symbol];
    return own.binding == STB_LOCAL ? Definition{&object, &own} : find(own.name);
}

Definition Program::find(const std::string& name) const {
    const auto global = globals_.find(name);
    return global != globals_.end() && !options.definitions.contains(name)
               ? global->second.definition
               : Definition{};
}

std::optional<uint32_t> Program::addressOf(const Definition& definition) const {
    const Piece* piece = definition.piece();
    if (piece == nullptr)
        return definition.symbol->value;
    return piece->output != nullptr ? std::optional(piece->address() + definition.symbol->value)
                                    : std::nullopt;
}

std::optional<uint32_t> Program::addressOf(const std::string& name, unsigned depth) const {
    if (const auto given = options.definitions.find(name); given != options.definitions.end()) {
        if (depth > options.definitions.size())
            throw InputError("--defsym defines `{}' in terms of itself", name);
        const std::string& baseName = given->second.base;
        const std::optional<uint32_t> base = baseName.empty() ? 0 : addressOf(baseName, depth + 1);
        if (!base)
            throw InputError("--defsym defines `{}' by `{}', which is not defined", name, baseName);
        return *base + given->second.offset;
    }
    if (const Definition definition = find(name); definition.symbol != nullptr)
        return addressOf(definition);
    const auto ours = provided.find(name);
    return ours != provided.end() ? std::optional(ours->second) : std::nullopt;
}

} // namespace tonebench::toolchain::linking
