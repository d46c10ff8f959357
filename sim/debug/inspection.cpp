// Code, source and peripherals.

#include "sim/debug/inspection.h"

#include "sim/cpu/arm/common/disassembler.h"
#include "sim/debug/program.h"
#include "sim/debug/shadow.h"
#include "sim/formats/input_file.h"
#include "sim/formats/spelling.h"
#include "sim/kernel/bits.h"
#include "sim/kernel/error.h"
#include "sim/kernel/peripheral.h"

#include <charconv>
#include <deque>

namespace tonebench::debug {
namespace fs = std::filesystem;
namespace {

constexpr size_t kMostSourceBytes = size_t{16} << 20;

/// Zero unless the text starts with one.
uint32_t leadingNumber(std::string_view text, int base = 10) {
    uint32_t number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number, base);
    return number;
}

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
    const uint32_t target = program.linked(leadingNumber(&text[digits + 2], 16));
    const Symbol* function = program.image().functionAt(target);
    if (function == nullptr)
        return "";
    const uint32_t offset = target - function->address;
    return fmt::format(" <{}{}>", readableName(function->name),
                       offset != 0 ? fmt::format("+{:#x}", offset) : "");
}

ListedInstruction list(const Program& program, const Processor& processor, uint32_t address) {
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
        rows.push_back(list(program, debugger.simulation().processor(), start));
    return rows;
}

std::optional<std::vector<std::string>> readSource(const Image& image, const std::string& file) {
    constexpr int kMostFoldersUp = 4;

    std::string portable = file;
    std::replace(portable.begin(), portable.end(), '\\', '/');
    // A project that has moved keeps the end of the path, seen from some folder above the image.
    std::error_code error;
    std::vector<fs::path> candidates = {file};
    for (size_t cut = 0; cut != portable.npos; cut = portable.find('/', cut + 1)) {
        fs::path folder = fs::absolute(image.path, error);
        const fs::path tail = fs::path(portable.substr(cut)).relative_path();
        for (int up = 0; up < kMostFoldersUp; ++up)
            candidates.push_back((folder = folder.parent_path()) / tail);
    }
    const auto found =
        std::find_if(candidates.begin(), candidates.end(),
                     [&](const fs::path& path) { return fs::is_regular_file(path, error); });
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

std::vector<PeripheralInfo> peripherals(const Debugger& debugger) {
    std::vector<PeripheralInfo> all;
    std::vector<const Peripheral*> seen;
    for (const Region& region : debugger.simulation().system().bus().regions()) {
        if (region.peripheral == nullptr || region.peripheral->registers().empty() ||
            std::count(seen.begin(), seen.end(), region.peripheral) != 0)
            continue;
        seen.push_back(region.peripheral);
        all.push_back({region.peripheral->name(), region.base, region.size});
    }
    std::stable_sort(all.begin(), all.end(),
                     [](const auto& one, const auto& other) { return one.name < other.name; });
    return all;
}

std::vector<RegisterReading> readPeripheral(Debugger& debugger, std::string_view name) {
    const std::vector<PeripheralInfo> all = peripherals(debugger);
    const auto found = std::find_if(all.begin(), all.end(), [name](const PeripheralInfo& info) {
        return sameName(info.name, name);
    });
    if (found == all.end()) {
        std::vector<std::string> names;
        names.reserve(all.size());
        for (const PeripheralInfo& info : all)
            names.push_back(info.name);
        throw InputError("there is no peripheral {}; {}", quotedText(name),
                         suggestName(name, names));
    }

    const Peripheral& peripheral =
        *debugger.simulation().system().bus().find(found->base)->peripheral;
    const bool clocked = peripheral.busClock() == nullptr || peripheral.busClock()->running();
    Shadow& shadow = debugger.shadow();
    std::vector<RegisterReading> readings;
    for (const Register& entry : peripheral.registers()) {
        RegisterReading reading{std::string(entry.name), found->base + entry.offset, {}, {}, {}};
        if (entry.access == Register::Access::WriteOnly)
            reading.note = "write-only";
        else if (entry.access == Register::Access::NotModelled)
            reading.note = "not modelled";
        else if (!clocked)
            reading.note = "clock off";
        else
            reading.value = shadow.read(reading.address);
        if (reading.value)
            reading.fields = decodeFields(entry.fields, *reading.value);
        readings.push_back(std::move(reading));
    }
    return readings;
}

std::vector<RegisterField> decodeFields(std::string_view fields, uint32_t value) {
    std::vector<RegisterField> decoded;
    while (!fields.empty()) {
        const std::string_view field = fields.substr(0, fields.find(' '));
        fields.remove_prefix(std::min(field.size() + 1, fields.size()));
        const size_t colon = field.find(':');
        if (colon == field.npos)
            continue;
        const uint32_t first = leadingNumber(field.substr(colon + 1));
        const size_t dash = field.find('-', colon);
        const uint32_t second = dash != field.npos ? leadingNumber(field.substr(dash + 1)) : first;
        const uint32_t low = std::min(first, second);
        const uint32_t high = std::max(first, second);
        if (high < 32)
            decoded.push_back({std::string(field.substr(0, colon)), low, high - low + 1,
                               bitField(value, low, high - low + 1)});
    }
    return decoded;
}

} // namespace tonebench::debug
