#include "sim/debug/inspection.h"
#include "sim/debug/shadow.h"
#include "sim/formats/spelling.h"
#include "sim/kernel/bits.h"
#include "sim/kernel/error.h"
#include "sim/kernel/peripheral.h"

#include <charconv>

namespace tonebench::debug {
namespace {

/// Zero unless the text starts with one.
uint32_t leadingNumber(std::string_view text) {
    uint32_t number = 0;
    std::from_chars(text.data(), text.data() + text.size(), number);
    return number;
}

} // namespace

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
