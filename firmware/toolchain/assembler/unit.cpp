#include "firmware/toolchain/assembler/unit.h"

#include "sim/kernel/error.h"

#include <algorithm>

namespace tonebench::toolchain::assembly {
namespace {

struct KnownSection {
    std::string_view family;
    uint32_t type;
    uint32_t flags;
};

constexpr uint32_t kCode = SHF_ALLOC | SHF_EXECINSTR;
constexpr uint32_t kData = SHF_ALLOC | SHF_WRITE;
constexpr KnownSection kKnownSections[] = {
    {".text", SHT_PROGBITS, kCode},
    {".init", SHT_PROGBITS, kCode},
    {".fini", SHT_PROGBITS, kCode},
    {".rodata", SHT_PROGBITS, SHF_ALLOC},
    {".data", SHT_PROGBITS, kData},
    {".ctors", SHT_PROGBITS, kData},
    {".dtors", SHT_PROGBITS, kData},
    {".preinit_array", SHT_PREINIT_ARRAY, kData},
    {".init_array", SHT_INIT_ARRAY, kData},
    {".fini_array", SHT_FINI_ARRAY, kData},
    {".bss", SHT_NOBITS, kData},
};

} // namespace

Unit::Unit() {
    moveTo({&section(".text")});
    section(".data");
    section(".bss");
}

Section& Unit::section(std::string_view name) {
    Section*& entry = sectionsByName_[std::string(name)];
    if (entry == nullptr) {
        entry = &sections.emplace_back();
        entry->index = static_cast<int>(sections.size() - 1);
        entry->header.name = name;
        for (const KnownSection& known : kKnownSections) {
            if (inSectionFamily(name, known.family)) {
                entry->header.type = known.type;
                entry->header.flags = known.flags;
            }
        }
    }
    return *entry;
}

void Unit::moveTo(Place place) {
    place_ = place;
    place.section->opened = location;
    subsection_ = &place.section->subsections[place.subsection];
    // Debugging information refers to the start of a section by its name.
    const std::string& name = place.section->header.name;
    if (name.starts_with(".debug") && !isDefined(name))
        placeHere(define(name)).internal = true;
}

Symbol& Unit::symbol(std::string_view name) {
    if (const auto found = symbolsByName_.find(name); found != symbolsByName_.end())
        return *found->second;
    return *symbolsByName_.emplace(name, &newSymbol(name, false)).first->second;
}

bool Unit::isDefined(std::string_view name) const {
    const auto found = symbolsByName_.find(name);
    return found != symbolsByName_.end() && found->second->isDefined();
}

Symbol& Unit::define(std::string_view name) {
    Symbol& defined = symbol(name);
    if (defined.isDefined())
        throw InputError("symbol `{}' is already defined at {}:{}", name, *defined.location.file,
                         defined.location.line);
    defined.location = location;
    return defined;
}

Symbol& Unit::defineLabel(std::string_view name) {
    if (!isDigit(name.front()))
        return placeHere(define(name));
    if (!std::all_of(name.begin(), name.end(), isDigit))
        throw InputError("the label `{}' starts with a digit; rename it", name);
    Symbol& label = numericLabel(name, true);
    numericLabels_[std::string(name)] = {.backward = &label};
    return placeHere(label);
}

void Unit::equate(std::string_view name, const Expression& value) {
    if (Symbol& old = symbol(name); old.equals) {
        // Earlier expressions keep the old meaning.
        Symbol& successor = symbols.emplace_back(old);
        successor.equals.reset();
        old.internal = true;
        symbolsByName_.find(name)->second = &successor;
    }
    define(name).equals = value;
}

Symbol& Unit::numericLabel(std::string_view digits, bool forward) {
    NumericLabel& labels = numericLabels_[std::string(digits)];
    if (!forward && labels.backward == nullptr)
        throw InputError("`{0}b' refers to a label `{0}:' before this line, but there is none",
                         digits);
    if (forward && labels.forward == nullptr)
        labels.forward = &newSymbol(std::string(digits) + "f", true);
    return forward ? *labels.forward : *labels.backward;
}

Symbol& Unit::here() {
    return placeHere(newSymbol(".", true));
}

void Unit::addValue(unsigned size, const Expression& value) {
    const std::optional<int64_t> constant = value.constant();
    const bool settled = constant && fitsInBytes(*constant, size);
    if (!settled)
        fragment().fixups.push_back({static_cast<uint32_t>(bytes().size()), size, value, location});
    appendValue(bytes(), size, settled ? *constant : 0);
}

void Unit::addTail(Tail tail) {
    fragment().tail = std::move(tail);
    fragment().tailLocation = location;
    subsection_->fragments.emplace_back();
}

void Unit::addRun(const Bytes& pattern, size_t count) {
    runBytes_ += static_cast<int64_t>(pattern.size() * count);
    if (runBytes_ > kMaxSectionSize)
        throw InputError("this makes the sections larger than {} MB; check the size",
                         kMaxSectionSize >> 20);
    appendRepeated(bytes(), pattern, count);
}

void Unit::align(Alignment alignment) {
    uint32_t& strictest = place_.section->header.alignment;
    strictest = std::max(strictest, alignment.boundary);
    if (alignment.boundary > 1)
        addTail(std::move(alignment));
}

Symbol& Unit::literal(const Expression& value) {
    const std::optional<Value> known = value.valueSoFar();
    Symbol* unshared = nullptr;
    Symbol*& label =
        known ? subsection_
                    ->sharedLiterals[{known->number, known->plus, known->minus, known->modifier}]
              : unshared;
    if (label == nullptr) {
        label = &newSymbol("the literal pool", true);
        subsection_->literals.push_back({value, label, location});
    }
    return *label;
}

void Unit::placeLiterals() {
    if (!subsection_->literals.empty())
        align({.boundary = 4});
    for (const Literal& waiting : subsection_->literals) {
        placeHere(*waiting.label);
        addTail(waiting);
    }
    subsection_->literals.clear();
    subsection_->sharedLiterals.clear();
}

Symbol& Unit::newSymbol(std::string_view name, bool internal) {
    Symbol& made = symbols.emplace_back();
    made.name = name;
    made.location = location;
    made.internal = internal;
    return made;
}

Symbol& Unit::placeHere(Symbol& label) {
    label.section = place_.section;
    label.fragment = &fragment();
    label.offsetInFragment = bytes().size();
    return label;
}

} // namespace tonebench::toolchain::assembly
