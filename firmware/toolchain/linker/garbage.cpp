#include "firmware/toolchain/linker/garbage.h"

#include "firmware/toolchain/linker/layout.h"
#include "sim/kernel/error.h"

namespace tonebench::toolchain::linking {

void dropUnusedSections(Program& program) {
    std::vector<Piece*> pending;
    const auto keep = [&](Piece* piece) {
        if (piece != nullptr && !piece->kept) {
            piece->kept = true;
            pending.push_back(piece);
        }
    };
    // Debug sections stay, but what they refer to need not.
    for (Object& object : program.objects) {
        for (Piece& piece : object.pieces) {
            const std::string& name = piece.section->name;
            piece.kept = !piece.section->allocated();
            if (isAlwaysKept(name) || program.isReferenced("__start_" + name))
                keep(&piece);
        }
    }
    const LinkOptions& options = program.options;
    const Definition entry = program.find(options.entry.empty() ? "_start" : options.entry);
    if (entry.symbol == nullptr && options.required.empty())
        throw InputError("--gc-sections needs an entry point; make _start global, or use -e");
    keep(entry.piece());
    for (const std::string& name : options.required)
        keep(program.find(name).piece());
    for (const auto& definition : options.definitions)
        keep(program.find(definition.second.base).piece());

    while (!pending.empty()) {
        const Piece* piece = pending.back();
        pending.pop_back();
        for (const ElfRelocation& relocation : piece->section->relocations)
            keep(program.resolve(*piece->object, relocation.symbol).piece());
    }
}

} // namespace tonebench::toolchain::linking
