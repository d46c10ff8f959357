#pragma once

#include "firmware/toolchain/assembler/expression.h"
#include "firmware/toolchain/assembler/source.h"
#include "firmware/toolchain/object/elf_file.h"

#include <deque>
#include <map>
#include <tuple>
#include <variant>

namespace tonebench::toolchain::assembly {

/// Far more than any AVR32 memory: more in the sections of one file is a mistake.
constexpr int64_t kMaxSectionSize = int64_t{256} << 20;

/// An operand as it was written.
struct Argument {
    Expression expression;
    /// absolute, or relative to the instruction if the operand is an address.
    Formula formula = Formula::absolute;
};

/// One way to encode an instruction.
struct Form {
    avr32::Op op = avr32::Op::invalid;
    std::vector<Argument> arguments;
    /// The literal that this form needs in the pool.
    Symbol* literal = nullptr;
};

// What may end a fragment: things whose size depends on the layout.

struct Choice {
    /// The first that fits is used. Only the last may leave work to the linker.
    std::vector<Form> forms;
    size_t chosen = 0;
};

struct Alignment {
    uint32_t boundary = 1;
    Bytes pattern = {0};
    uint32_t maxPadding = UINT32_MAX;
};

struct Space {
    Expression count;
    Bytes pattern = {0};
};

struct Origin {
    Expression target;
    Bytes pattern = {0};
};

struct Leb128 {
    Expression value;
    bool isSigned = false;
};

/// A word in a literal pool, which is left out unless an instruction comes to need it.
struct Literal {
    Expression value;
    Symbol* label = nullptr;
    Location location;
};

using Tail = std::variant<std::monostate, Choice, Alignment, Space, Origin, Leb128, Literal>;

/// Data whose value is not known yet.
struct Fixup {
    uint32_t offset = 0;
    unsigned size = 0;
    Expression value;
    Location location;
};

/// A run of bytes of known length, and then a tail.
struct Fragment {
    Bytes bytes;
    std::vector<Fixup> fixups;
    Tail tail;
    Location tailLocation;
    uint32_t offset = 0;
    uint32_t tailSize = 0;

    uint32_t tailOffset() const { return offset + bytes.size(); }
};

struct Subsection {
    std::deque<Fragment> fragments = std::deque<Fragment>(1);
    /// Waiting for the next `.cpool`.
    std::vector<Literal> literals;
    /// Their labels, by value, where that was known.
    std::map<std::tuple<int64_t, const Symbol*, const Symbol*, Modifier>, Symbol*> sharedLiterals;
};

struct LineRow {
    const Symbol* label = nullptr;
    unsigned file = 0;
    unsigned line = 0;
    unsigned column = 0;
    bool isStatement = true;
};

struct Section {
    /// The contents are left to the emitter.
    ElfSection header;
    int index = 0;
    /// Where it was last made current.
    Location opened;
    std::map<int64_t, Subsection> subsections;
    std::vector<LineRow> lines;

    template <typename Visit>
    void forEachFragment(Visit visit) {
        for (auto& entry : subsections)
            for (Fragment& fragment : entry.second.fragments)
                visit(fragment);
    }
};

struct Symbol {
    std::string name;
    /// Where it was defined, or else first named.
    Location location;

    const Section* section = nullptr;
    const Fragment* fragment = nullptr;
    uint32_t offsetInFragment = 0;
    std::optional<Expression> equals;
    /// Not 0 for a common symbol.
    uint32_t commonAlignment = 0;

    uint8_t binding = STB_LOCAL;
    uint8_t type = STT_NOTYPE;
    uint8_t visibility = STV_DEFAULT;
    Expression size;
    bool declaredLocal = false;
    /// Made by the assembler, or replaced by a later `.set`: never in the symbol table.
    bool internal = false;
    bool literalNeeded = false;
    mutable bool beingEvaluated = false;

    bool isLabel() const { return fragment != nullptr; }
    bool isDefined() const { return isLabel() || equals || commonAlignment != 0; }
    uint32_t offset() const { return fragment->offset + offsetInFragment; }
};

/// Everything that has been assembled so far, and the place where more goes.
class Unit {
public:
    struct Place {
        Section* section = nullptr;
        int64_t subsection = 0;
    };

    Unit();

    /// A new section gets the type and flags that its name implies.
    Section& section(std::string_view name);
    Place place() const { return place_; }
    void moveTo(Place place);

    /// Finds or makes the symbol.
    Symbol& symbol(std::string_view name);
    bool isDefined(std::string_view name) const;
    /// The symbol, for its first definition.
    Symbol& define(std::string_view name);
    Symbol& defineLabel(std::string_view name);
    void equate(std::string_view name, const Expression& value);
    /// The label that `1f` or `1b` means here.
    Symbol& numericLabel(std::string_view digits, bool forward);
    /// A nameless label at the current place.
    Symbol& here();

    /// The end of the current section, to append to.
    Bytes& bytes() { return fragment().bytes; }
    void addValue(unsigned size, const Expression& value);
    void addTail(Tail tail);
    /// The pattern, so many times.
    void addRun(const Bytes& pattern, size_t count);
    void align(Alignment alignment);
    /// The label of a word in the next pool.
    Symbol& literal(const Expression& value);
    void placeLiterals();

    /// Of the statement being assembled.
    Location location;
    std::deque<Section> sections;
    std::deque<Symbol> symbols;
    /// From `.file "name"`.
    std::string sourceName;
    /// The files of the line table, by number.
    std::map<unsigned, std::string> lineFiles;
    /// Whether the source numbers its own lines, with `.file` and `.loc`.
    bool hasCompilerLines = false;

private:
    Fragment& fragment() { return subsection_->fragments.back(); }
    Symbol& newSymbol(std::string_view name, bool internal);
    Symbol& placeHere(Symbol& label);

    Place place_;
    int64_t runBytes_ = 0;
    Subsection* subsection_ = nullptr;
    std::map<std::string, Section*, std::less<>> sectionsByName_;
    std::map<std::string, Symbol*, std::less<>> symbolsByName_;
    struct NumericLabel {
        Symbol* backward = nullptr;
        Symbol* forward = nullptr;
    };
    std::map<std::string, NumericLabel> numericLabels_;
};

} // namespace tonebench::toolchain::assembly
