#include "sim/profile/code_names.h"

#include <cxxabi.h>
#include <fmt/core.h>

#include <algorithm>

namespace tonebench {
namespace {

using Words = std::initializer_list<std::string_view>;

bool startsWithAny(std::string_view name, Words starts) {
    return std::any_of(starts.begin(), starts.end(),
                       [name](std::string_view start) { return name.starts_with(start); });
}

bool isMathFunction(std::string_view name) {
    const Words functions{"sin",  "cos",  "tan",  "asin", "acos",  "atan",  "atan2",
                          "tanh", "exp",  "exp2", "log",  "log2",  "pow",   "log10",
                          "sqrt", "fmod", "ceil", "fabs", "floor", "round", "scalbn"};
    return std::any_of(functions.begin(), functions.end(), [name](std::string_view function) {
        return name == function ||
               (name.starts_with(function) && name.substr(function.size()) == "f");
    });
}

/// Takes off the last parenthesis and what follows it.
std::string withoutParameters(std::string name) {
    size_t depth = 0;
    for (size_t place = name.rfind(')'); place != name.npos && place > 0; --place) {
        depth += name[place] == ')' ? 1 : 0;
        if (name[place] == '(' && --depth == 0)
            return name.substr(0, place);
    }
    return name;
}

} // namespace

bool holdsAny(std::string_view name, std::initializer_list<std::string_view> parts) {
    return std::any_of(parts.begin(), parts.end(),
                       [name](std::string_view part) { return name.find(part) != name.npos; });
}

std::optional<std::string> demangle(const std::string& symbol) {
    constexpr size_t kLongestMangledName = 1024;
    if (!symbol.starts_with("_Z") || symbol.size() > kLongestMangledName)
        return std::nullopt;
    const std::unique_ptr<char, void (*)(void*)> text(
        abi::__cxa_demangle(symbol.c_str(), nullptr, nullptr, nullptr), std::free);
    return text ? std::optional<std::string>(text.get()) : std::nullopt;
}

std::string plainName(const std::string& symbol) {
    std::string name = symbol;
    for (const std::string_view copy : {".constprop", ".isra", ".part", ".lto_priv", ".clone"})
        name.resize(std::min(name.find(copy, 1), name.size()));
    const std::optional<std::string> demangled = demangle(name);
    return demangled ? withoutParameters(*demangled) : name;
}

Routine::Kind kindOfRoutine(std::string_view name) {
    if (!name.starts_with("__")) {
        if (name == ".udivsi3_skip_div0_test" || name == ".divsi3_skip_div0_test")
            return Routine::Kind::Division;
        const bool movesBytes = name == "memcpy" || name == "memset" || name == "memmove";
        return movesBytes || isMathFunction(name) ? Routine::Kind::Library : Routine::Kind::Own;
    }
    // GCC names the modes in its helpers: "sf" and "df" are float and double.
    if (startsWithAny(name, {"__aeabi_f", "__aeabi_d", "__aeabi_cf", "__aeabi_cd", "__fix",
                             "__float", "__pack_", "__unpack_", "__fpcmp"}) ||
        holdsAny(name, {"sf2", "sf3", "df2", "df3", "f32", "f64", "_i2f", "_i2d", "ui2f", "ui2d",
                        "l2f", "l2d"}))
        return Routine::Kind::SoftFloat;
    if (holdsAny(name,
                 {"idiv", "ldiv", "divsi", "divdi", "divmod", "modsi", "moddi", "div64", "mod64"}))
        return Routine::Kind::Division;
    return startsWithAny(name, {"__aeabi_", "__avr32_", "__gnu_", "__ieee754_", "__kernel_",
                                "__clz", "__mul", "__ash", "__lshr"})
               ? Routine::Kind::Library
               : Routine::Kind::Own;
}

CodeNames::CodeNames(const Image& image) : image_(image) {
    for (const Symbol& symbol : image.symbols) {
        if (symbol.kind == Symbol::Kind::Function || symbol.kind == Symbol::Kind::Label)
            edges_.insert(edges_.end(), {symbol.address, uint64_t{symbol.address} + symbol.size,
                                         symbol.sectionEnd});
    }
    std::sort(edges_.begin(), edges_.end());
    edges_.erase(std::unique(edges_.begin(), edges_.end()), edges_.end());
    betweenEdges_.resize(edges_.size() + 1);
}

const Routine* CodeNames::linkedAt(uint32_t address) {
    std::optional<const Routine*>& known =
        betweenEdges_[std::upper_bound(edges_.begin(), edges_.end(), address) - edges_.begin()];
    if (known)
        return *known;
    const Symbol* symbol = image_.functionAt(address);
    if (symbol == nullptr)
        return known.emplace(nullptr);
    const Routine routine{plainName(symbol->name), symbol->address, kindOfRoutine(symbol->name),
                          symbol->kind == Symbol::Kind::Label};
    return known.emplace(&named_.emplace(symbol, routine).first->second);
}

const Routine* CodeNames::at(uint32_t pc) {
    const Routine* routine = linkedAt(pc);
    for (const uint32_t offset : image_.mirrors) {
        if (routine == nullptr && pc >= offset)
            routine = linkedAt(pc - offset);
    }
    return routine;
}

const Routine& CodeNames::nameless(uint32_t address) {
    const auto [place, isNew] = nameless_.try_emplace(address);
    if (isNew)
        place->second = {fmt::format("{:#010x}", address), address};
    return place->second;
}

bool CodeNames::begins(const Routine& routine, uint32_t pc) const {
    const std::vector<uint32_t>& mirrors = image_.mirrors;
    return pc == routine.address ||
           std::find(mirrors.begin(), mirrors.end(), pc - routine.address) != mirrors.end();
}

std::optional<SourceLine> CodeNames::lineAt(uint32_t pc) const {
    std::optional<SourceLine> line = image_.sourceLineAt(pc);
    for (const uint32_t offset : image_.mirrors) {
        if (!line && pc >= offset)
            line = image_.sourceLineAt(pc - offset);
    }
    return line;
}

} // namespace tonebench
