#include "firmware/toolchain/linker/relocate.h"

#include "sim/kernel/byte_order.h"
#include "sim/kernel/error.h"

#include <algorithm>

namespace tonebench::toolchain::linking {
namespace {

/// The two words that a dynamic loader would use.
constexpr uint32_t kTableHeaderSize = 8;

bool usesSlot(Formula formula) {
    return formula == Formula::gotOffset || formula == Formula::gotIndex;
}

/// "file:(.text+0x12) in `function'"
std::string placeOf(const Piece& piece, uint32_t offset) {
    const ElfSymbol* owner = nullptr;
    for (const ElfSymbol& symbol : piece.object->file.symbols) {
        const bool before = symbol.section >= 0 &&
                            &piece.object->pieces[symbol.section] == &piece &&
                            symbol.value <= offset;
        if (before && !symbol.name.empty() && !symbol.name.starts_with(".L") &&
            (owner == nullptr || symbol.value > owner->value))
            owner = &symbol;
    }
    return fmt::format("{}:({}+{:#x}){}", piece.object->file.name, piece.section->name, offset,
                       owner != nullptr ? " in `" + owner->name + "'" : "");
}

void fillWithNops(Bytes& bytes) {
    const uint32_t nop = avr32::encodingOf(avr32::Op::nop).pattern >> 16;
    for (size_t i = 0; i + 1 < bytes.size(); i += 2)
        storeValue(&bytes[i], 2, ByteOrder::Big, nop);
}

} // namespace

Relocator::Relocator(Program& program) : program_(program) {
    bool needsTable = false;
    for (const Object& object : program.objects) {
        for (const Piece& piece : object.pieces) {
            if (!piece.kept)
                continue;
            for (const ElfRelocation& relocation : piece.section->relocations) {
                const Formula formula = relocationKind(relocation.type)->formula;
                needsTable |= usesSlot(formula) || formula == Formula::fromGot;
                if (usesSlot(formula))
                    slots_.emplace(Slot{&object, relocation.symbol, relocation.addend},
                                   kTableHeaderSize + 4 * slots_.size());
            }
        }
    }
    if (!needsTable)
        return;
    tableBytes_.resize(kTableHeaderSize + 4 * slots_.size());
    ElfFile file;
    file.name = "(linker)";
    ElfSection& section = file.sections.emplace_back();
    section.name = ".got";
    section.flags = SHF_ALLOC | SHF_WRITE;
    section.alignment = 4;
    section.bytes = tableBytes_;
    table_ = &program.add(std::move(file)).pieces.front();
}

void Relocator::fillOutputs() {
    uint8_t* table = nullptr;
    for (OutputSection& output : program_.outputs) {
        Bytes& bytes = output.section.bytes;
        // The pieces of .init run on into one another.
        if (output.section.executable())
            fillWithNops(bytes);
        for (const Piece* piece : output.pieces) {
            if (bytes.empty())
                break;
            std::fill_n(bytes.begin() + piece->offset, piece->section->size(), 0);
            std::copy(piece->section->bytes.begin(), piece->section->bytes.end(),
                      bytes.begin() + piece->offset);
            for (const ElfRelocation& relocation : piece->section->relocations)
                apply(*piece, relocation, bytes);
            if (piece == table_)
                table = &bytes[piece->offset];
        }
    }
    if (table != nullptr)
        std::copy(tableBytes_.begin(), tableBytes_.end(), table);
    problems_.throwIfAny();
}

std::optional<uint32_t> Relocator::targetOf(const Piece& piece, const ElfRelocation& relocation) {
    const ElfSymbol& symbol = piece.object->file.symbols[relocation.symbol];
    const std::optional<uint32_t> address =
        symbol.binding == STB_LOCAL ? program_.addressOf(Definition{piece.object, &symbol})
                                    : program_.addressOf(symbol.name);
    if (address)
        return *address + relocation.addend;
    // Debug data about dropped code must not seem to describe address 0, where flash starts. In
    // range lists -1 has a meaning of its own, and 1 to 1 is empty.
    if (!piece.section->allocated())
        return piece.section->name == ".debug_ranges" || piece.section->name == ".debug_loc"
                   ? 1
                   : UINT32_MAX;
    if (symbol.binding == STB_WEAK)
        return relocation.addend;

    std::vector<std::string>& reported = undefined_[piece.object];
    if (std::find(reported.begin(), reported.end(), symbol.name) == reported.end()) {
        reported.push_back(symbol.name);
        std::string message = fmt::format("{}: undefined reference to `{}'",
                                          placeOf(piece, relocation.offset), symbol.name);
        for (const Object& other : program_.objects)
            for (const ElfSymbol& local : other.file.symbols)
                if (local.name == symbol.name && local.binding == STB_LOCAL &&
                    local.type != STT_FILE)
                    message += fmt::format("; {} has one, but it is not global", other.file.name);
        problems_.add(message);
    }
    return std::nullopt;
}

void Relocator::apply(const Piece& piece, const ElfRelocation& relocation, Bytes& bytes) {
    const RelocationKind& kind = *relocationKind(relocation.type);
    const std::optional<uint32_t> target =
        kind.formula != Formula::nothing ? targetOf(piece, relocation) : std::nullopt;
    if (!target)
        return;
    int32_t value = kind.valueFor(*target, piece.address() + relocation.offset);
    if (kind.formula == Formula::fromGot) {
        value = static_cast<int32_t>(*target - table_->output->section.address);
    } else if (usesSlot(kind.formula)) {
        const uint32_t slot = slots_.at({piece.object, relocation.symbol, relocation.addend});
        storeValue(&tableBytes_[slot], 4, ByteOrder::Big, *target);
        value = static_cast<int32_t>(table_->offset + slot) /
                (kind.formula == Formula::gotIndex ? 4 : 1);
    }
    if (kind.store(&bytes[piece.offset + relocation.offset], value) || !piece.section->allocated())
        return;

    const ElfSymbol& symbol = piece.object->file.symbols[relocation.symbol];
    const std::string& name = symbol.name.empty() && symbol.section >= 0
                                  ? piece.object->file.sections[symbol.section].name
                                  : symbol.name;
    const bool misaligned = kind.field != nullptr && value % kind.field->scale != 0;
    problems_.add(fmt::format("{}: relocation truncated to fit: {} against `{}' at {:#x}; {}",
                              placeOf(piece, relocation.offset), kind.name, name, *target,
                              misaligned              ? "align the target with .balign"
                              : kind.field != nullptr ? "lda.w and call reach any address"
                                                      : "use a .word"));
}

} // namespace tonebench::toolchain::linking
