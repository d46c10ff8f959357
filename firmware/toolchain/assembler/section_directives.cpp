#include "firmware/toolchain/assembler/directives.h"
#include "sim/kernel/error.h"

namespace tonebench::toolchain::assembly {
namespace {

uint32_t parseFlags(Scanner& scanner) {
    static const std::map<char, uint32_t> known = {{'a', SHF_ALLOC},
                                                   {'w', SHF_WRITE},
                                                   {'x', SHF_EXECINSTR},
                                                   {'M', SHF_MERGE},
                                                   {'S', SHF_STRINGS}};
    uint32_t flags = 0;
    for (const char letter : scanner.string()) {
        if (!known.contains(letter))
            throw InputError("the section flag `{}' is not supported; use a, w, x, M or S", letter);
        flags |= known.at(letter);
    }
    return flags;
}

uint32_t parseType(Scanner& scanner) {
    static const std::map<std::string_view, uint32_t> known = {
        {"progbits", SHT_PROGBITS},
        {"nobits", SHT_NOBITS},
        {"note", SHT_NOTE},
        {"init_array", SHT_INIT_ARRAY},
        {"fini_array", SHT_FINI_ARRAY},
        {"preinit_array", SHT_PREINIT_ARRAY}};
    if (!scanner.accept("%"))
        scanner.expect("@");
    const std::string_view name = scanner.name();
    if (!known.contains(name))
        throw InputError("unknown section type `{}'; use @progbits or @nobits", name);
    return known.at(name);
}

/// name[, "flags"[, @type[, entry size]]]
Section& parseSection(Scanner& scanner, Unit& unit) {
    const std::string name =
        scanner.peek() == '"' ? scanner.string() : std::string(scanner.bareText());
    if (name.empty())
        throw InputError("expected a section's name");
    Section& section = unit.section(name);
    if (scanner.accept(","))
        section.header.flags |= parseFlags(scanner);
    if (scanner.accept(","))
        section.header.type = parseType(scanner);
    if (scanner.accept(","))
        section.header.entrySize = parseInRange(scanner, unit, "the entry size", 0, UINT32_MAX);
    return section;
}

/// Where `.previous` and `.popsection` return to.
struct History {
    Unit::Place previous;
    std::vector<std::pair<Unit::Place, Unit::Place>> pushed;
};

} // namespace

void addSectionDirectives(Directives& directives, Unit& unit) {
    const auto history = std::make_shared<History>(History{unit.place(), {}});
    const auto enter = [&unit, history](Unit::Place place) {
        history->previous = unit.place();
        unit.moveTo(place);
    };
    for (const char* name : {".text", ".data", ".bss"})
        directives[name] = [&unit, enter, name](Scanner& scanner) {
            enter({&unit.section(name),
                   scanner.atEnd() ? 0 : Expression::parseConstant(scanner, unit)});
        };
    directives[".section"] = [&unit, enter](Scanner& scanner) {
        enter({&parseSection(scanner, unit)});
    };
    directives[".subsection"] = [&unit, enter](Scanner& scanner) {
        enter({unit.place().section, Expression::parseConstant(scanner, unit)});
    };
    directives[".previous"] = [enter, history](Scanner&) { enter(history->previous); };
    directives[".pushsection"] = [&unit, enter, history](Scanner& scanner) {
        history->pushed.emplace_back(unit.place(), history->previous);
        enter({&parseSection(scanner, unit)});
    };
    directives[".popsection"] = [&unit, history](Scanner&) {
        if (history->pushed.empty())
            throw InputError(".popsection has no .pushsection before it");
        unit.moveTo(history->pushed.back().first);
        history->previous = history->pushed.back().second;
        history->pushed.pop_back();
    };
}

} // namespace tonebench::toolchain::assembly
