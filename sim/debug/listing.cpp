#include "sim/cpu/arm/common/disassembler.h"
#include "sim/debug/inspection.h"
#include "sim/debug/program.h"
#include "sim/formats/input_file.h"
#include "sim/kernel/error.h"

#include <cstdlib>
#include <deque>

namespace tonebench::debug {
namespace {

constexpr size_t kMostSourceBytes = size_t{16} << 20;

bool isData(const Program& program, uint32_t address) {
    return program.details().contentAt(program.linked(address)) == 'd';
}

unsigned listedLength(const Program& program, uint32_t address) {
    return isData(program, address) ? 4 - address % 4 / 2 * 2 : program.lengthAt(address);
}

/// Such as " <main+0x1c>", for a jump or a call to a fixed address.
std::string targetOf(const Program& program, const std::string& text) {
    const bool jumps = text.starts_with("rcall") || text.starts_with("rjmp") ||
                       text.starts_with("cb") ||
                       (text.starts_with('b') && text.find(',') == text.npos);
    const size_t digits = text.rfind("0x");
    if (!jumps || digits == text.npos || text.starts_with("bkpt"))
        return "";
    const uint32_t target = program.linked(std::strtoul(&text[digits + 2], nullptr, 16));
    const Symbol* function = program.image().functionAt(target);
    if (function == nullptr)
        return "";
    const uint32_t offset = target - function->address;
    return fmt::format(" <{}{}>", readableName(function->name),
                       offset != 0 ? fmt::format("+{:#x}", offset) : "");
}

ListedInstruction listedAt(const Program& program, const Processor& processor, uint32_t address) {
    const unsigned length = listedLength(program, address);
    const uint32_t word = program.wordAt(address);
    ListedInstruction row{address, {}, {}, {}, program.scopeAt(address).line};
    if (const Symbol* function = program.image().functionAt(program.linked(address));
        function != nullptr && function->address == program.linked(address))
        row.label = readableName(function->name);
    if (isData(program, address)) {
        row.bytes = fmt::format("{:0{}x}", program.read(address, length).value_or(0), 2 * length);
        row.text = (length == 4 ? ".word 0x" : ".short 0x") + row.bytes;
        return row;
    }

    const bool isThumb = program.isThumb(address);
    const bool isCortexA = program.architecture() == Architecture::CortexA;
    row.bytes = length == 2             ? fmt::format("{:04x}", word >> 16)
                : isCortexA && !isThumb ? fmt::format("{:08x}", word)
                                        : fmt::format("{:04x} {:04x}", word >> 16, word & 0xffff);
    // The Cortex-A9 itself knows only the instruction set that it is in.
    row.text = !isCortexA ? processor.disassemble(address)
                          : arm::disassemble(isThumb ? arm::InstructionSet::Thumb
                                                     : arm::InstructionSet::Arm,
                                             processor.memoryAt(address, length), address);
    row.text = row.text.empty() ? ".inst" : row.text + targetOf(program, row.text);
    return row;
}

/// Instructions differ in length, so they can only be told apart from some earlier start.
std::deque<uint32_t> startsBefore(const Program& program, uint32_t address, size_t count) {
    constexpr uint32_t kRunUp = 32;
    const uint32_t reach = std::min<uint32_t>(4 * count + kRunUp, address);
    for (uint32_t distance = reach & ~3U; distance > 0; distance -= 2) {
        std::deque<uint32_t> starts;
        uint32_t at = address - distance;
        for (; at < address && program.read(at, 2); at += listedLength(program, at))
            starts.push_back(at);
        if (at == address) {
            starts.erase(starts.begin(), starts.end() - std::min(count, starts.size()));
            return starts;
        }
    }
    return {};
}

} // namespace

std::vector<ListedInstruction> disassembleAround(const Debugger& debugger, uint32_t address,
                                                 size_t before, size_t after) {
    const Program& program = debugger.program();
    address &= ~1U;
    std::deque<uint32_t> starts = startsBefore(program, address, before);
    for (size_t count = 0; count <= after && program.read(address, 2); ++count) {
        starts.push_back(address);
        address += listedLength(program, address);
    }
    std::vector<ListedInstruction> rows;
    rows.reserve(starts.size());
    for (const uint32_t start : starts)
        rows.push_back(listedAt(program, debugger.simulation().processor(), start));
    return rows;
}

std::optional<std::vector<std::string>> readSource(const Image& image, const std::string& file) {
    constexpr int kMostFoldersUp = 4;

    std::string portable = file;
    std::replace(portable.begin(), portable.end(), '\\', '/');
    // A project that has moved keeps the end of the path, seen from some folder above the image.
    std::error_code error;
    std::vector<std::filesystem::path> candidates = {file};
    for (size_t cut = 0; cut != portable.npos; cut = portable.find('/', cut + 1)) {
        std::filesystem::path folder = std::filesystem::absolute(image.path, error);
        const std::filesystem::path tail =
            std::filesystem::path(portable.substr(cut)).relative_path();
        for (int up = 0; up < kMostFoldersUp; ++up)
            candidates.push_back((folder = folder.parent_path()) / tail);
    }
    const auto found =
        std::find_if(candidates.begin(), candidates.end(), [&](const std::filesystem::path& path) {
            return std::filesystem::is_regular_file(path, error);
        });
    if (found == candidates.end())
        return std::nullopt;
    try {
        const std::string text = readTextFile(*found, kMostSourceBytes);
        std::vector<std::string> lines;
        for (size_t start = 0; start < text.size(); start += lines.back().size() + 1)
            lines.push_back(text.substr(start, text.find('\n', start) - start));
        return lines;
    } catch (const InputError&) {
        return std::nullopt;
    }
}

} // namespace tonebench::debug
