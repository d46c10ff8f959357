#include "cli/explanation.h"

#include "cli/terminal.h"
#include "sim/profile/share.h"
#include "sim/profile/wording.h"
#include "sim/runner/insight.h"

#include <fmt/core.h>

namespace tonebench::cli {
namespace {

constexpr size_t kTextWidth = 86;
constexpr size_t kMostCauses = 4;
constexpr size_t kMostTableRows = 12;
/// With less work than this, too few looks find the processor busy to say where.
constexpr double kLeastLoad = 0.02;
constexpr Time kLeastTime = 100 * kMillisecond;

void paragraph(std::string_view label, std::string_view text) {
    for (; !text.empty(); label = "") {
        const size_t space = text.size() > kTextWidth ? text.rfind(' ', kTextWidth) : text.npos;
        sayRow(label, text.substr(0, space));
        text.remove_prefix(space == text.npos ? text.size() : space + 1);
    }
}

double percent(uint64_t part, uint64_t whole) {
    return 100 * shareOf(part, whole);
}

std::string stackOf(const TaskRow& task) {
    if (!task.stackBytes)
        return "-";
    return fmt::format("{}{}{}", task.stackIsExact ? "" : ">=", *task.stackBytes,
                       task.stackSize ? fmt::format("/{}", *task.stackSize) : "");
}

void printTasks(const TaskTable& table) {
    size_t width = 4;
    for (const TaskRow& task : table.rows)
        width = std::max(width, task.name.size());
    const auto line = [width](std::string_view label, const std::array<std::string, 9>& cells) {
        sayRow(label, fmt::format("{:<{}} {:>4} {:>8} {:>8} {:>8} {:>8} {:>8} {:>6}  {}", cells[0],
                                  width, cells[1], cells[2], cells[3], cells[4], cells[5], cells[6],
                                  cells[7], cells[8]));
    };
    const auto time = [&table](const CycleStatistics& of, auto cycles) {
        return of.count == 0 || table.cpuHertz == 0
                   ? "-"
                   : shortDuration(static_cast<double>(cycles) / table.cpuHertz);
    };
    line("tasks", {"name", "prio", "period", "latency", "best", "mean", "worst", "CPU", "stack"});
    for (const TaskRow& task : table.rows) {
        const bool isInterrupt = task.kind == TaskRow::Kind::Interrupt;
        line("", {task.name,
                  task.priority ? std::to_string(*task.priority)
                  : isInterrupt ? "irq"
                                : "-",
                  time(task.period, task.period.mean()), time(task.latency, task.latency.max),
                  time(task.run, task.run.min), time(task.run, task.run.mean()),
                  time(task.run, task.run.max), fmt::format("{:.1f}%", 100 * task.share),
                  stackOf(task)});
    }
    for (const TaskRow& task : table.rows) {
        if (task.stackSize && task.stackBytes > task.stackSize)
            sayRow("note", fmt::format("the task {} has overflowed its stack; give it a larger one",
                                       task.name));
        if (task.priority > 0U && task.run.count == 0 && task.share > kLeastLoad)
            sayRow("note",
                   fmt::format("the task {} has never blocked, so less urgent ones cannot run",
                               task.name));
    }
}

void summarizeEnergy(const Energy& energy, bool withClocks) {
    const Time all = energy.working + energy.spinning + energy.asleep;
    std::string text = fmt::format("{:.1f}% asleep, {:.1f}% awake in idle loops, {:.1f}% at work",
                                   percent(energy.asleep, all), percent(energy.spinning, all),
                                   percent(energy.working, all));
    std::string wasted;
    size_t count = 0;
    for (const ClockUse& clock : energy.clocks) {
        if (clock.wasted())
            wasted += (count++ == 0 ? "" : ", ") + clock.name;
    }
    if (count != 0)
        text += withClocks || count <= 3 ? "; clocked but never used: " + wasted
                                         : fmt::format("; {} clocks run unused", count);
    paragraph("energy", text);
}

std::string withCosts(const std::string& name, const Cost& cost) {
    const std::string costs = notableCosts(cost, 0.2);
    return costs.empty() ? name : fmt::format("{}  [{}]", name, costs);
}

} // namespace

void summarizeWork(const Simulation& simulation) {
    const Insight& insight = Insight::of(simulation);
    const TaskTable table = insight.tasks();
    if (insight.profiling() || (table.rows.size() > 1 && table.rows[1].kind == TaskRow::Kind::Task))
        printTasks(table);

    const Profile profile = insight.profile();
    if (profile.exact || (profile.to - profile.from >= kLeastTime &&
                          percent(profile.cost.busy(), profile.cost.cycles) >= 100 * kLeastLoad)) {
        const std::string costs = notableCosts(profile.cost, 0.2);
        if (const std::string functions = busiestFunctions(profile, 3); !functions.empty())
            paragraph("busiest",
                      functions + (costs.empty() ? "" : "; " + costs) +
                          (profile.exact ? "" : "; estimated, --profile counts exactly"));
    }
    if (profile.exact && profile.from != 0)
        sayRow("note", "the profile counts only from " + formatTime(profile.from) +
                           ", where it was started or the run was rewound");
    summarizeEnergy(insight.energy(), profile.exact);
}

void summarizeCauses(const Simulation& simulation) {
    const std::vector<LossGroup> causes = Insight::of(simulation).causes();
    for (const LossGroup& group : std::span(causes).first(std::min(causes.size(), kMostCauses))) {
        const Diagnosis& example = group.example;
        const bool many = group.count != 1;
        sayRow("why", fmt::format("{} {}{}{} at {}:", groupedDigits(group.count),
                                  nameOf(example.loss.kind),
                                  example.loss.kind == Loss::Underrun ? "" : " sample",
                                  many ? "s like the one" : "", formatTime(example.loss.time)));
        paragraph("", example.sentence);
        paragraph("", example.detail);
        paragraph("", example.advice);
    }
    if (causes.size() > kMostCauses)
        sayRow("why", fmt::format("--report lists the other {} of {} causes",
                                  causes.size() - kMostCauses, causes.size()));
}

void printProfile(const Simulation& simulation) {
    const Profile profile = Insight::of(simulation).profile();
    const Cycles busy = profile.cost.busy();
    sayRow("functions", fmt::format("{:>13} {:>6} {:>13} {:>11} {:>9}", "own work", "",
                                    "with callees", "calls", "longest"));
    size_t rows = 0;
    for (const FunctionProfile& function : profile.functions) {
        if (rows++ == kMostTableRows || function.self.busy() == 0)
            break;
        sayRow("",
               fmt::format("{:>13} {:>5.1f}% {:>13} {:>11} {:>9}  {}",
                           groupedDigits(function.self.busy()), percent(function.self.busy(), busy),
                           groupedDigits(function.total), groupedDigits(function.calls),
                           function.perCall.count != 0 ? groupedDigits(function.perCall.max) : "-",
                           withCosts(function.name, function.self)));
    }
    rows = 0;
    for (const LineProfile& line : profile.lines) {
        if (line.function.starts_with('('))
            continue;
        if (rows++ == kMostTableRows || line.self.busy() == 0)
            break;
        sayRow(rows == 1 ? "lines" : "",
               fmt::format("{:>13} {:>5.1f}%  {}", groupedDigits(line.self.busy()),
                           percent(line.self.busy(), busy),
                           withCosts(line.place() + " in " + line.function, line.self)));
    }
}

} // namespace tonebench::cli
