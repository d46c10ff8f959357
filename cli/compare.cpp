#include "cli/commands.h"
#include "cli/terminal.h"
#include "sim/reports/comparison.h"
#include "sim/reports/markup.h"

namespace tonebench::cli {

int execute(const CompareCommand& command, const Catalogue& /*catalogue*/) {
    const Comparison comparison =
        compareReports(command.reports.at(0), command.reports.at(1), command.tolerance);
    for (const std::string& caveat : comparison.caveats)
        say("tonebench: " + caveat);

    size_t width = 0;
    for (const Change& change : comparison.changes)
        width = std::max(width, change.path.size());
    constexpr std::array kLabels{"WORSE", "better", "changed"};
    std::array<size_t, kLabels.size()> counts{};
    for (const Change& change : comparison.changes) {
        const auto kind = static_cast<size_t>(change.kind);
        ++counts.at(kind);
        std::string line =
            fmt::format("{:<8}{:<{}} {:>12} -> {:<12} {}", kLabels.at(kind), change.path,
                        std::min<size_t>(width, 60), change.before, change.after, change.by);
        std::replace(line.begin(), line.end(), '\n', ' ');
        fmt::print("{}\n", printable(line.substr(0, line.find_last_not_of(' ') + 1)));
    }
    say(fmt::format("tonebench: {} worse, {} better, {} changed otherwise", counts[0], counts[1],
                    counts[2]));
    return counts[0] == 0 ? 0 : 1;
}

} // namespace tonebench::cli
