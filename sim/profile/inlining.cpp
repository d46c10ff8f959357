#include "sim/profile/inlining.h"

#include "sim/formats/elf_details.h"

#include <fmt/core.h>

namespace tonebench {

void blameInlinedFunction(Diagnosis& diagnosis, const Image& image) {
    if (diagnosis.file.empty() || diagnosis.cause == Cause::NoRoom)
        return;
    struct Line {
        uint32_t address;
        Cycles cycles;
    };
    std::vector<Line> lines;
    std::optional<uint32_t> hottest;
    Cycles all = 0;
    for (const LineProfile& line : diagnosis.profile.lines) {
        if (line.function != diagnosis.function)
            continue;
        lines.push_back({image.linkedAddress(line.address), line.self.cycles + line.helpers});
        all += lines.back().cycles;
        if (line.line == diagnosis.line && line.file == diagnosis.file)
            hottest = lines.back().address;
    }

    // Outer calls come first, so the innermost that qualifies remains.
    std::string inlined;
    const debug::ElfDetails details(image);
    for (const debug::ElfDetails::InlinedCall& call : details.inlinedCalls()) {
        if (!hottest || !call.contains(*hottest))
            continue;
        Cycles inside = 0;
        for (const Line& line : lines)
            inside += call.contains(line.address) ? line.cycles : 0;
        if (3 * inside >= 2 * all)
            inlined = call.function;
    }
    if (inlined.empty())
        return;
    diagnosis.detail +=
        fmt::format(" The costliest line is in {}, which the compiler has inlined into {}.",
                    inlined, diagnosis.function);
    diagnosis.function = inlined;
}

} // namespace tonebench
