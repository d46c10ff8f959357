#pragma once

#include "firmware/toolchain/assembler/assembler.h"
#include "firmware/toolchain/assembler/unit.h"

namespace tonebench::toolchain::assembly {

/// Each directive's handler reads its operands. Whatever it leaves is an error.
using Directives = std::map<std::string, std::function<void(Scanner&)>, std::less<>>;

void addDataDirectives(Directives& directives, Unit& unit);
void addSectionDirectives(Directives& directives, Unit& unit);
void addSymbolDirectives(Directives& directives, Unit& unit);
void addDebugDirectives(Directives& directives, Unit& unit);

/// `name = value`, where the name may be `.`
void assign(Unit& unit, std::string_view name, const Expression& value);

/// A constant that must lie in a range. `what` names it in the message.
int64_t parseInRange(Scanner& scanner, Unit& unit, std::string_view what, int64_t min, int64_t max);

/// An alignment written in bytes, or as a power of two. Returns bytes.
uint32_t parseBoundary(Scanner& scanner, Unit& unit, bool isExponent);

/// Calls `item` for each of a list's entries, of which there may be none.
template <typename Item>
void forEachListItem(Scanner& scanner, Item item) {
    if (scanner.atEnd())
        return;
    do
        item();
    while (scanner.accept(","));
}

} // namespace tonebench::toolchain::assembly
