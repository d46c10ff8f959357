#include "sim/rtl/port_list.h"

#include "sim/formats/spelling.h"
#include "sim/kernel/error.h"

#include <algorithm>

namespace tonebench::rtl {
namespace {

using Kind = Design::Variable::Kind;

constexpr uint64_t kLargestDivider = 1024;

struct Rule {
    std::string_view name;
    Kind kind = Kind::Input;
    unsigned fewestBits = 1;
    unsigned mostBits = 1;
    std::string_view neededWith{}; ///< It must be there if this other port is.

    std::string declaration() const {
        return fmt::format("{} {}{}", kind == Kind::Input ? "input" : "output",
                           mostBits > 1 ? fmt::format("[{}:0] ", mostBits - 1) : "", name);
    }
};

constexpr Rule kRules[] = {
    {"clk"},
    {"reset"},
    {"address", Kind::Input, 2, 16},
    {"read"},
    {"write", Kind::Input, 1, 1, "write_data"},
    {"byte_enable", Kind::Input, 4, 4},
    {"write_data", Kind::Input, 32, 32},
    {"read_data", Kind::Output, 32, 32},
    {"irq", Kind::Output},
    {"pins_in", Kind::Input, 1, 8},
    {"pins_out", Kind::Output, 1, 8, "pins_drive"},
    {"pins_drive", Kind::Output, 1, 8, "pins_out"},
    {"audio_left", Kind::Output, 16, 16},
    {"audio_right", Kind::Output, 16, 16},
};

void checkPort(const Design::Variable& port, const std::string& file) {
    const Rule* rule = std::find_if(std::begin(kRules), std::end(kRules),
                                    [&port](const Rule& each) { return each.name == port.name; });
    if (rule == std::end(kRules)) {
        std::vector<std::string> names;
        for (const Rule& each : kRules)
            names.emplace_back(each.name);
        throw InputError("{} has a port {} that a board cannot connect; {}", file,
                         quotedText(port.name), suggestName(port.name, names));
    }
    if (port.kind != rule->kind || port.bits < rule->fewestBits || port.bits > rule->mostBits)
        throw InputError("{} has the wrong {} for its port {}; declare it as '{}'{}", file,
                         port.kind != rule->kind ? "direction" : "width", port.name,
                         rule->declaration(),
                         rule->fewestBits < rule->mostBits
                             ? fmt::format(", or narrower down to {}", rule->fewestBits)
                             : "");
}

} // namespace

// An output that is added here must be watched by outputsOf() in support/bridge.h too.
void checkPorts(const Design& design, const std::string& file) {
    for (const Design::Variable& variable : design.variables)
        if (variable.kind != Kind::Internal)
            checkPort(variable, file);
    if (design.clockDivider < 1 || design.clockDivider > kLargestDivider)
        throw InputError("{} has a CLOCK_DIVIDER of {}; make it a whole number from 1 to {}", file,
                         design.clockDivider, kLargestDivider);
    const auto has = [&design](std::string_view name) {
        return std::any_of(design.variables.begin(), design.variables.end(),
                           [name](const Design::Variable& each) { return each.name == name; });
    };
    for (const Rule& rule : kRules)
        if (!has(rule.name) && (rule.name == "clk" || has(rule.neededWith)))
            throw InputError("{} lacks a port; add '{}' to its top module", file,
                             rule.declaration());
}

} // namespace tonebench::rtl
