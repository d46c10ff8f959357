#include "firmware/toolchain/assembler/directives.h"
#include "sim/kernel/error.h"

#include <utility>

namespace tonebench::toolchain::assembly {
namespace {

constexpr int64_t kMaxFileNumber = 0xffff;

/// `.file "name"` or `.file number ["folder"] "name"`
void file(Scanner& scanner, Unit& unit) {
    if (scanner.peek() == '"') {
        unit.sourceName = scanner.string();
        return;
    }
    const auto number =
        static_cast<unsigned>(parseInRange(scanner, unit, "the file number", 1, kMaxFileNumber));
    std::string name = scanner.string();
    if (scanner.peek() == '"') {
        const std::string inFolder = scanner.string();
        name = inFolder.starts_with('/') || name.empty() ? inFolder : name + "/" + inFolder;
    }
    if (!std::exchange(unit.hasCompilerLines, true)) {
        unit.lineFiles.clear();
        for (Section& section : unit.sections)
            section.lines.clear();
    }
    unit.lineFiles[number] = name;
}

/// `.loc file line [column] [options]`
void loc(Scanner& scanner, Unit& unit, bool& isStatement) {
    LineRow row;
    row.file = parseInRange(scanner, unit, "the file number", 1, kMaxFileNumber);
    if (!unit.hasCompilerLines || !unit.lineFiles.contains(row.file))
        throw InputError("file {0} has no name; add `.file {0} \"name\"' before this", row.file);
    row.line = parseInRange(scanner, unit, "the line", 0, INT32_MAX);
    if (isDigit(scanner.peek()))
        row.column = parseInRange(scanner, unit, "the column", 0, INT32_MAX);
    for (std::string_view option = scanner.word(); !option.empty(); option = scanner.word())
        if (option == "is_stmt")
            isStatement = scanner.word() != "0";
    row.isStatement = isStatement;
    row.label = &unit.here();
    unit.place().section->lines.push_back(row);
}

void ident(Scanner& scanner, Unit& unit) {
    const std::string text = scanner.string();
    const Unit::Place place = unit.place();
    unit.moveTo({&unit.section(".comment")});
    if (unit.bytes().empty())
        unit.bytes().push_back(0);
    appendString(unit.bytes(), text);
    unit.moveTo(place);
}

} // namespace

void addDebugDirectives(Directives& directives, Unit& unit) {
    directives[".file"] = [&unit](Scanner& scanner) { file(scanner, unit); };
    directives[".loc"] = [&unit, isStatement = true](Scanner& scanner) mutable {
        loc(scanner, unit, isStatement);
    };
    directives[".ident"] = [&unit](Scanner& scanner) { ident(scanner, unit); };
    // These change no byte of the program.
    for (const char* name :
         {".stabs", ".stabn", ".stabd", ".func", ".endfunc", ".extern", ".list", ".nolist",
          ".title", ".sbttl", ".psize", ".eject", ".addrsig", ".addrsig_sym"})
        directives[name] = [](Scanner& scanner) { scanner.takeRest(); };
}

} // namespace tonebench::toolchain::assembly
