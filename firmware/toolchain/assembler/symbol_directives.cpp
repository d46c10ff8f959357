#include "firmware/toolchain/assembler/directives.h"
#include "sim/kernel/error.h"

#include <algorithm>
#include <bit>

namespace tonebench::toolchain::assembly {
namespace {

std::string_view nameAndComma(Scanner& scanner) {
    const std::string_view name = scanner.name();
    scanner.expect(",");
    return name;
}

uint8_t parseSymbolType(Scanner& scanner) {
    if (!scanner.accept("@"))
        scanner.accept("%");
    const std::string name = lowered(scanner.peek() == '"' ? scanner.string() : scanner.name());
    if (name == "function" || name == "stt_func")
        return STT_FUNC;
    if (name == "object" || name == "stt_object")
        return STT_OBJECT;
    if (name == "notype" || name == "stt_notype")
        return STT_NOTYPE;
    throw InputError("unknown symbol type `{}'; use @function or @object", name);
}

/// `.comm name, size[, alignment]`, and `.lcomm`, whose alignment is an exponent.
void common(Scanner& scanner, Unit& unit, bool local) {
    const std::string_view name = nameAndComma(scanner);
    const auto size =
        static_cast<uint32_t>(parseInRange(scanner, unit, "the size", 0, kMaxSectionSize));
    const uint32_t natural =
        local ? std::clamp(std::bit_floor(size), 1U, 4U) : std::min(std::bit_ceil(size), 16U);
    const uint32_t boundary = scanner.accept(",") ? parseBoundary(scanner, unit, local) : natural;

    Symbol& symbol = unit.symbol(name);
    if (local || symbol.declaredLocal) {
        const Unit::Place place = unit.place();
        // After whatever the source puts in .bss itself.
        unit.moveTo({&unit.section(".bss"), 1});
        unit.align({.boundary = boundary});
        unit.defineLabel(name);
        unit.addTail(Space{size});
        unit.moveTo(place);
    } else if (symbol.commonAlignment == 0) {
        unit.define(name).commonAlignment = boundary;
    }
    symbol.type = STT_OBJECT;
    symbol.size = std::max<int64_t>(size, symbol.size.constant().value_or(0));
}

} // namespace

void assign(Unit& unit, std::string_view name, const Expression& value) {
    if (name == ".")
        unit.addTail(Origin{value});
    else
        unit.equate(name, value);
}

void addSymbolDirectives(Directives& directives, Unit& unit) {
    const auto marking = [&unit](auto mark) {
        return [&unit, mark](Scanner& scanner) {
            forEachListItem(scanner, [&] { mark(unit.symbol(scanner.name())); });
        };
    };
    directives[".global"] = directives[".globl"] = marking([](Symbol& symbol) {
        if (symbol.binding != STB_WEAK)
            symbol.binding = STB_GLOBAL;
    });
    directives[".weak"] = marking([](Symbol& symbol) { symbol.binding = STB_WEAK; });
    directives[".local"] = marking([](Symbol& symbol) {
        symbol.binding = STB_LOCAL;
        symbol.declaredLocal = true;
    });
    directives[".hidden"] = marking([](Symbol& symbol) { symbol.visibility = STV_HIDDEN; });
    directives[".protected"] = marking([](Symbol& symbol) { symbol.visibility = STV_PROTECTED; });
    directives[".internal"] = marking([](Symbol& symbol) { symbol.visibility = STV_INTERNAL; });

    directives[".set"] = directives[".equ"] = [&unit](Scanner& scanner) {
        const std::string_view name = nameAndComma(scanner);
        assign(unit, name, Expression::parse(scanner, unit));
    };
    directives[".equiv"] = [&unit](Scanner& scanner) {
        const std::string_view name = nameAndComma(scanner);
        const Expression value = Expression::parse(scanner, unit);
        unit.define(name).equals = value;
    };
    directives[".weakref"] = [&unit](Scanner& scanner) {
        const std::string_view alias = nameAndComma(scanner);
        Symbol& target = unit.symbol(scanner.name());
        if (!target.isDefined() && target.binding == STB_LOCAL)
            target.binding = STB_WEAK;
        unit.equate(alias, Expression(target));
    };
    directives[".type"] = [&unit](Scanner& scanner) {
        Symbol& symbol = unit.symbol(scanner.name());
        scanner.accept(",");
        symbol.type = parseSymbolType(scanner);
    };
    directives[".size"] = [&unit](Scanner& scanner) {
        Symbol& symbol = unit.symbol(nameAndComma(scanner));
        symbol.size = Expression::parse(scanner, unit);
    };
    directives[".comm"] = [&unit](Scanner& scanner) { common(scanner, unit, false); };
    directives[".lcomm"] = [&unit](Scanner& scanner) { common(scanner, unit, true); };
}

} // namespace tonebench::toolchain::assembly
