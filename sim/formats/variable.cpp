#include "sim/formats/variable.h"

#include "sim/formats/spelling.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <bit>
#include <charconv>
#include <filesystem>
#include <map>

namespace tonebench {
namespace {

constexpr std::string_view kDigits = "0123456789";

/// GCC calls a static inside a function `name.123`, and Clang `function.name`.
std::string_view sourceName(std::string_view symbol) {
    for (size_t dot = 0; (dot = symbol.rfind('.')) != std::string_view::npos;
         symbol = symbol.substr(0, dot))
        if (symbol.find_first_not_of(kDigits, dot + 1) != std::string_view::npos)
            return symbol.substr(dot + 1);
    return symbol;
}

std::string fileName(const Symbol& symbol) {
    return std::filesystem::path(symbol.file).filename();
}

[[noreturn]] void failToFind(const Image& image, std::string_view file, std::string_view name) {
    if (image.symbols.empty())
        throw InputError("{} has no symbols, so '{}' cannot be found; give an ELF file that is not "
                         "stripped",
                         image.path, name);
    std::string_view closest;
    size_t least = name.size() / 3 + 2;
    for (const Symbol& symbol : image.symbols) {
        const std::string_view known = sourceName(symbol.name);
        if (symbol.kind != Symbol::Kind::Object || known.size() >= name.size() + least)
            continue;
        if (const size_t distance = editDistance(name, known); distance < least) {
            least = distance;
            closest = known;
        }
    }
    throw InputError("{} has no variable '{}'{}; {}", image.path, name,
                     file.empty() ? "" : fmt::format(" in {}", file),
                     closest.empty() ? "name a global or a static that the compiler has kept"
                                     : fmt::format("did you mean '{}'?", closest));
}

const Symbol& findObject(const Image& image, std::string_view file, std::string_view name) {
    std::vector<const Symbol*> found;
    for (const Symbol& symbol : image.symbols)
        if ((symbol.name == name || sourceName(symbol.name) == name) &&
            (file.empty() || symbol.file.empty() || fileName(symbol) == file))
            found.push_back(&symbol);
    if (found.empty())
        failToFind(image, file, name);

    // A bare name means the global, and a name with a file means the static.
    const auto rank = [&](const Symbol* symbol) {
        return std::tuple(symbol->kind != Symbol::Kind::Object,
                          (symbol->binding == Symbol::Binding::Local) == file.empty(),
                          symbol->name != name);
    };
    std::stable_sort(found.begin(), found.end(),
                     [&](const Symbol* a, const Symbol* b) { return rank(a) < rank(b); });
    const Symbol& best = *found[0];
    if (best.kind == Symbol::Kind::Function || best.kind == Symbol::Kind::Constant)
        throw InputError("'{}' is a {}; name a variable", name,
                         best.kind == Symbol::Kind::Function ? "function" : "constant");
    if (found.size() > 1 && rank(found[1]) == rank(&best))
        throw InputError("more than one static is called '{}'; write '{}:{}' or '{}:{}'", name,
                         fileName(best), best.name, fileName(*found[1]), found[1]->name);
    return best;
}

/// A part of a variable, on the way down to one number.
struct Place {
    uint32_t address = 0;
    DataType type;
    uint8_t bitPosition = 0;
    uint8_t bitWidth = 0;

    bool isNumber() const {
        if (type.kind == DataType::Kind::Array || type.kind == DataType::Kind::Struct)
            return false;
        return std::has_single_bit(type.size) && type.size <= 8 &&
               (type.kind != DataType::Kind::Float || type.size >= 4);
    }
};

Place placeOf(const Image& image, const Symbol& symbol) {
    for (const DebugInfo::Global& global : image.debug.globals)
        if (global.address == symbol.address && global.type->kind != DataType::Kind::Unknown &&
            (global.name == sourceName(symbol.name) || global.type->size == symbol.size))
            return {symbol.address, *global.type};
    // A label in assembly has no size, and is most often on a word.
    return {symbol.address, {DataType::Kind::Unknown, symbol.size != 0 ? symbol.size : 4}};
}

std::optional<Place> findMember(const DataType& type, uint32_t address, std::string_view name) {
    for (const DataType::Member& member : type.members) {
        if (member.name.empty()) {
            if (auto inner = findMember(*member.type, address + member.offset, name))
                return inner;
        } else if (member.name == name) {
            return Place{address + member.offset, *member.type, member.bitPosition,
                         member.bitWidth};
        }
    }
    return std::nullopt;
}

std::string memberList(const DataType& type) {
    std::string list;
    for (const DataType::Member& member : type.members) {
        const std::string names = member.name.empty() ? memberList(*member.type) : member.name;
        list += list.empty() || names.empty() ? names : ", " + names;
    }
    return list;
}

Place selectMember(const Place& place, std::string_view owner, std::string_view name) {
    if (place.type.kind != DataType::Kind::Struct)
        throw InputError("'{}' is not a struct; leave out '.{}'", owner, name);
    if (std::optional<Place> member = findMember(place.type, place.address, name))
        return std::move(*member);
    throw InputError("'{}' has no member '{}'; choose from {}", owner, name,
                     memberList(place.type));
}

Place selectElement(const Place& place, std::string_view owner, std::string_view bracketed) {
    if (place.type.kind != DataType::Kind::Array)
        throw InputError("'{}' is not an array, and pointers are not followed; leave out '{}'",
                         owner, bracketed);
    const bool hexadecimal = bracketed.starts_with("[0x");
    const char* end = bracketed.data() + bracketed.size();
    uint32_t index = 0;
    const auto [stop, error] = std::from_chars(bracketed.data() + (hexadecimal ? 3 : 1), end, index,
                                               hexadecimal ? 16 : 10);
    if (error != std::errc() || std::string_view(stop, end) != "]")
        throw InputError("'{}' is not an index; write a number, as in '{}[0]'", bracketed, owner);
    const DataType& element = *place.type.element;
    if (place.type.size != 0 && element.size != 0 && index >= place.type.size / element.size)
        throw InputError("'{}' has no element {}; the last is {}", owner, index,
                         place.type.size / element.size - 1);
    return {place.address + index * element.size, element};
}

Variable toVariable(const Place& place, std::string_view name, ByteOrder order) {
    const DataType::Kind kind = place.type.kind;
    if (kind == DataType::Kind::Array)
        throw InputError("'{0}' is an array; name one element, as in '{0}[0]'", name);
    if (kind == DataType::Kind::Struct)
        throw InputError("'{}' is a struct; add '.' and one of {}", name, memberList(place.type));
    if (!place.isNumber())
        throw InputError("'{}' takes {} bytes and is not one number; build with -g and name an "
                         "element or a member",
                         name, place.type.size);
    return {place.address,
            place.type.size,
            kind == DataType::Kind::Float      ? Variable::Kind::Float
            : kind == DataType::Kind::Unsigned ? Variable::Kind::Unsigned
                                               : Variable::Kind::Signed,
            order,
            place.bitPosition,
            place.bitWidth,
            kind != DataType::Kind::Unknown};
}

} // namespace

double Variable::decode(const uint8_t* bytes) const {
    uint64_t bits = 0;
    for (uint32_t i = 0; i < size; ++i)
        bits = bits << 8 | bytes[order == ByteOrder::Big ? i : size - 1 - i];
    if (kind == Kind::Float)
        return size == 4 ? std::bit_cast<float>(static_cast<uint32_t>(bits))
                         : std::bit_cast<double>(bits);
    const unsigned spare = (64 - (bitWidth != 0 ? bitWidth : 8 * size)) % 64;
    bits = bits >> bitPosition << spare;
    return kind == Kind::Signed ? static_cast<double>(static_cast<int64_t>(bits) >> spare)
                                : static_cast<double>(bits >> spare);
}

Variable findVariable(const Image& image, std::string_view expression) {
    std::string text(expression);
    std::erase(text, ' ');
    const size_t colon = text.rfind(':');
    const std::string_view file = std::string_view(text).substr(0, colon == text.npos ? 0 : colon);
    const std::string_view path = std::string_view(text).substr(colon + 1);

    // A dot is part of the name where a symbol is spelled so, as in `count.1234`.
    const auto stepEnd = [path](size_t from) {
        return std::min(path.find_first_of(".[", from), path.size());
    };
    size_t at = stepEnd(0);
    if (const size_t longer = stepEnd(at + 1); image.findSymbol(path.substr(0, longer)) != nullptr)
        at = longer;
    if (at == 0)
        throw InputError("'{}' is not a variable; write a name such as 'count' or "
                         "'voices[2].phase'",
                         expression);

    Place place = placeOf(image, findObject(image, file, path.substr(0, at)));
    while (at < path.size()) {
        const std::string_view owner = path.substr(0, at);
        const std::string_view step = path.substr(at, stepEnd(at + 1) - at);
        if (place.type.kind == DataType::Kind::Unknown)
            throw InputError("{} does not give the type of '{}'; build it with -g", image.path,
                             owner);
        place = step[0] == '.' ? selectMember(place, owner, step.substr(1))
                               : selectElement(place, owner, step);
        at += step.size();
    }
    return toVariable(place, path, image.byteOrder.value_or(ByteOrder::Big));
}

std::vector<std::string> scalarVariableNames(const Image& image) {
    std::vector<const Symbol*> objects;
    std::map<std::string_view, size_t> uses;
    for (const Symbol& symbol : image.symbols) {
        if (symbol.kind == Symbol::Kind::Object) {
            objects.push_back(&symbol);
            ++uses[sourceName(symbol.name)];
        }
    }
    std::vector<std::string> names;
    for (const Symbol* symbol : objects) {
        const std::string_view name = sourceName(symbol->name);
        const bool linkerMark = symbol->size == 0 && (name.starts_with('_') || name == "end");
        if (linkerMark || name.empty() || !placeOf(image, *symbol).isNumber())
            continue;
        names.push_back(uses[name] == 1        ? std::string(name)
                        : symbol->file.empty() ? symbol->name
                                               : fileName(*symbol) + ":" + symbol->name);
    }
    std::sort(names.begin(), names.end());
    return names;
}

} // namespace tonebench
