#include "firmware/toolchain/assembler/emitter.h"

#include "firmware/toolchain/assembler/field.h"
#include "sim/kernel/error.h"

#include <algorithm>

namespace tonebench::toolchain::assembly {
namespace {

bool isTemporary(const Symbol& symbol) {
    return symbol.internal || (symbol.name.starts_with(".L") && symbol.binding == STB_LOCAL);
}

class Emitter {
public:
    Emitter(Unit& unit, const AssemblerOptions& options, Errors& errors)
        : unit_(unit), options_(options), errors_(errors) {}

    ElfFile emit() {
        object_.name = unit_.sourceName;
        object_.symbols.push_back(
            {.name = unit_.sourceName, .type = STT_FILE, .section = kAbsoluteSection});
        for (const Section& section : unit_.sections)
            object_.symbols.push_back({.name = "", .type = STT_SECTION, .section = section.index});
        for (const Symbol& symbol : unit_.symbols) {
            const bool kept = !isTemporary(symbol) || (options_.keepLocals && !symbol.internal);
            // Other undefined symbols are added if a relocation comes to need them.
            if (kept && (symbol.isDefined() || symbol.binding == STB_GLOBAL))
                reporting(symbol.location, [&] { addSymbol(symbol); });
        }
        for (Section& section : unit_.sections)
            emitSection(section);
        errors_.throwIfAny();
        return std::move(object_);
    }

private:
    template <typename Action>
    void reporting(Location location, Action action) {
        location_ = location;
        try {
            action();
        } catch (const InputError& error) {
            errors_.add(location, error.what());
        }
    }

    void addSymbol(const Symbol& symbol) {
        ElfSymbol entry{.name = symbol.name,
                        .size = static_cast<uint32_t>(symbol.size.number()),
                        .binding = symbol.binding,
                        .type = symbol.type,
                        .visibility = symbol.visibility};
        const Value value = symbol.equals ? symbol.equals->value() : Value{0, &symbol};
        if (value.isConstant()) {
            entry.section = kAbsoluteSection;
            entry.value = value.number;
        } else if (value.minus == nullptr && value.modifier == Modifier::none &&
                   value.plus->isLabel()) {
            entry.section = value.plus->section->index;
            entry.value = value.plus->offset() + value.number;
            if (value.number == 0 && entry.type == STT_NOTYPE)
                entry.type = value.plus->type;
            if (value.number == 0 && entry.size == 0)
                entry.size = value.plus->size.number();
        } else if (symbol.equals) {
            if (symbol.binding == STB_LOCAL)
                return;
            throw InputError("the global `{}' must equal a constant or a label of this file",
                             symbol.name);
        } else {
            entry.section = symbol.commonAlignment != 0 ? kCommonSection : kUndefinedSection;
            entry.value = symbol.commonAlignment;
            entry.binding = symbol.binding == STB_WEAK ? STB_WEAK : STB_GLOBAL;
        }
        indices_[&symbol] = object_.symbols.size();
        object_.symbols.push_back(std::move(entry));
    }

    void addRelocation(uint32_t offset, const Reference& reference) {
        ElfRelocation relocation{offset, reference.kind->type, 0,
                                 static_cast<int32_t>(reference.addend)};
        if (const Symbol* symbol = reference.symbol) {
            if (symbol->isLabel() && symbol->binding == STB_LOCAL) {
                relocation.symbol = sectionSymbol(*symbol->section);
                relocation.addend = static_cast<int32_t>(reference.addend + symbol->offset());
            } else if (isTemporary(*symbol) && !symbol->isDefined()) {
                throw InputError("the local label `{}' is not defined", symbol->name);
            } else {
                if (!indices_.contains(symbol))
                    addSymbol(*symbol);
                relocation.symbol = indices_.at(symbol);
            }
        }
        out_->relocations.push_back(relocation);
    }

    void emitSection(Section& section) {
        section_ = &section;
        out_ = &object_.sections.emplace_back(section.header);
        section.forEachFragment([&](const Fragment& fragment) {
            appendBytes(out_->bytes, fragment.bytes);
            for (const Fixup& fixup : fragment.fixups)
                reporting(fixup.location, [&] {
                    storeDatum(fragment.offset + fixup.offset, fixup.size, fixup.value.value());
                });
            reporting(fragment.tailLocation, [&] {
                std::visit([&](const auto& tail) { emitTail(tail, fragment.tailSize); },
                           fragment.tail);
            });
            out_->bytes.resize(fragment.tailOffset() + fragment.tailSize);
        });
        // As with GNU's assembler, a section's size is a multiple of its alignment.
        out_->bytes.resize(alignUp(out_->bytes.size(), out_->alignment));
        if (out_->hasContents())
            return;
        if (!out_->relocations.empty() || std::any_of(out_->bytes.begin(), out_->bytes.end(),
                                                      [](uint8_t byte) { return byte != 0; }))
            errors_.add(
                section.opened,
                fmt::format(
                    "{} can hold only zeros; put code in .text and initialized data in .data",
                    out_->name));
        out_->reserved = out_->bytes.size();
        out_->bytes = Bytes();
    }

    void storeDatum(uint32_t offset, unsigned size, const Value& value) {
        if (!value.isConstant())
            return addRelocation(offset, dataReference(value, size, {section_, offset}));
        // As with GNU's assembler, masks such as ~0x80 pass as bytes.
        if (!fitsInBytes(value.number, size) && !fitsInBytes(~value.number, size) && options_.warn)
            options_.warn(located(location_, fmt::format("warning: {:#x} is cut down to {} bits",
                                                         value.number, 8 * size)));
        Bytes bytes;
        appendValue(bytes, size, value.number);
        std::copy(bytes.begin(), bytes.end(), out_->bytes.begin() + offset);
    }

    void emitTail(std::monostate, uint32_t /*size*/) {}

    void emitTail(const Choice& choice, uint32_t /*size*/) {
        const uint32_t offset = out_->bytes.size();
        const Encoded encoded = encodeForm(choice.forms[choice.chosen], {section_, offset});
        if (!encoded.problem.empty())
            throw InputError("{}", encoded.problem);
        for (const Reference& reference : encoded.references)
            addRelocation(offset, reference);
        encoded.appendTo(out_->bytes);
    }

    void emitTail(const Leb128& leb, uint32_t size) {
        appendLeb128(out_->bytes, leb.value.number(), leb.isSigned, size);
    }

    void emitTail(const Literal& literal, uint32_t size) {
        if (size == 0)
            return;
        const uint32_t offset = out_->bytes.size();
        out_->bytes.resize(offset + size);
        reporting(literal.location, [&] { storeDatum(offset, size, literal.value.value()); });
        if (!out_->relocations.empty() && out_->relocations.back().offset == offset &&
            out_->relocations.back().type == RelocationType::data32)
            out_->relocations.back().type = RelocationType::poolEntry;
    }

    /// Alignment, Space and Origin.
    template <typename Padding>
    void emitTail(const Padding& padding, uint32_t size) {
        out_->bytes.resize(out_->bytes.size() + size % padding.pattern.size());
        appendRepeated(out_->bytes, padding.pattern, size / padding.pattern.size());
    }

    Unit& unit_;
    const AssemblerOptions& options_;
    Errors& errors_;
    ElfFile object_;
    std::map<const Symbol*, uint32_t> indices_;
    const Section* section_ = nullptr;
    ElfSection* out_ = nullptr;
    Location location_;
};

} // namespace

ElfFile emitObject(Unit& unit, const AssemblerOptions& options, Errors& errors) {
    return Emitter(unit, options, errors).emit();
}

} // namespace tonebench::toolchain::assembly
