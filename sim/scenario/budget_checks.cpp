#include "sim/formats/spelling.h"
#include "sim/runner/insight.h"
#include "sim/scenario/check.h"

#include <cmath>

namespace tonebench {
namespace {

constexpr Time kRetry = 10 * kMillisecond;

/// One figure of a row, such as an interrupt's worst latency. NaN if it has none.
template <typename Row>
struct Figure {
    std::string key;
    Quantity quantity;
    double (*read)(const Row&);
};

double worstOf(const CycleStatistics& cycles) {
    return cycles.count == 0 ? NAN : static_cast<double>(cycles.max);
}

double meanOf(const CycleStatistics& cycles) {
    return cycles.count == 0 ? NAN : cycles.mean();
}

template <typename Row>
std::vector<Figure<Row>> timingFigures() {
    using Is = const Row&;
    return {{"count", Quantity::Count, [](Is row) { return double(row.latency.count); }},
            {"cycles", Quantity::Count, [](Is row) { return worstOf(row.run); }},
            {"latency", Quantity::Count, [](Is row) { return worstOf(row.latency); }},
            {"mean_cycles", Quantity::Number, [](Is row) { return meanOf(row.run); }},
            {"mean_latency", Quantity::Number, [](Is row) { return meanOf(row.latency); }}};
}

/// `find` gives the row, or else says why there is none.
template <typename Row>
void readFigures(Checks& checks, const Yaml::Entry& entry, const std::vector<Figure<Row>>& figures,
                 const std::function<std::optional<Row>(std::string& why)>& find) {
    std::vector<std::string> keys;
    keys.reserve(figures.size());
    for (const Figure<Row>& figure : figures)
        keys.push_back(figure.key);
    for (const Yaml::Entry& limit : entriesOf(entry.value, "{cycles: ..256}")) {
        const Figure<Row>& figure = figures[limit.key.choice("key", keys)];
        const Range range(limit.value, figure.quantity);
        const auto judge = [range, find, read = figure.read] {
            std::string why = "nothing, as it never ran to its end";
            const std::optional<Row> row = find(why);
            const double value = row ? read(*row) : NAN;
            return Judgement{range.holds(value), std::isnan(value) ? why : range.format(value)};
        };
        checks.add(limit.value, entry.key.text() + " " + figure.key, range.text(), judge).retry =
            kRetry;
    }
}

void readInterrupts(Checks& checks, const Yaml& value) {
    const Simulation& simulation = checks.bench.simulation;
    const std::vector<std::string>& names = simulation.system().interruptSources();
    for (const Yaml::Entry& entry : entriesOf(value, "{ABDAC: {cycles: ..256}}")) {
        const std::string name = names[entry.key.choice("interrupt", names)];
        readFigures<InterruptStatistics>(checks, entry, timingFigures<InterruptStatistics>(),
                                         [&simulation, name](std::string& /*why*/) {
                                             for (const InterruptStatistics& interrupt :
                                                  simulation.interrupts())
                                                 if (interrupt.name == name)
                                                     return interrupt;
                                             return InterruptStatistics{};
                                         });
    }
}

struct Task : TaskRow {
    double cpuHertz = 0;
};

void readTasks(Checks& checks, const Yaml& value) {
    std::vector<Figure<Task>> figures = timingFigures<Task>();
    figures.insert(figures.end(),
                   {{"period", Quantity::Seconds,
                     [](const Task& task) { return meanOf(task.period) / task.cpuHertz; }},
                    {"share", Quantity::Share, [](const Task& task) { return task.share; }},
                    {"stack", Quantity::Count, [](const Task& task) {
                         return task.stackBytes ? double(*task.stackBytes) : NAN;
                     }}});
    for (const Yaml::Entry& entry : entriesOf(value, "{display: {period: 100ms}}")) {
        const auto find = [&simulation = checks.bench.simulation,
                           name = entry.key.text()](std::string& why) -> std::optional<Task> {
            const TaskTable table = Insight::of(simulation).tasks();
            std::vector<std::string> names;
            for (const TaskRow& row : table.rows) {
                if (sameName(row.name, name) || row.function == name)
                    return Task{row, table.cpuHertz};
                names.push_back(row.name);
            }
            why = "no such task; " + suggestName(name, names);
            return std::nullopt;
        };
        readFigures<Task>(checks, entry, figures, find);
    }
}

struct Function : FunctionProfile {
    Cycles runCycles = 0;
};

void readFunctions(Checks& checks, const Yaml& value) {
    using Is = const Function&;
    const std::vector<Figure<Function>> figures{
        {"calls", Quantity::Count, [](Is row) { return double(row.calls); }},
        {"cycles", Quantity::Count, [](Is row) { return worstOf(row.perCall); }},
        {"mean_cycles", Quantity::Number, [](Is row) { return meanOf(row.perCall); }},
        {"share", Quantity::Share,
         [](Is row) { return row.total == 0 ? NAN : double(row.total) / double(row.runCycles); }}};
    Simulation& simulation = checks.bench.simulation;
    std::vector<std::string> names;
    for (const Symbol& symbol : simulation.firmware().image->symbols)
        if (symbol.kind == Symbol::Kind::Function || symbol.kind == Symbol::Kind::Label)
            names.push_back(symbol.name);
    if (!Insight::of(simulation).profiling())
        Insight::of(simulation).setProfiling(true);
    for (const Yaml::Entry& entry : entriesOf(value, "{mix: {cycles: ..900}}")) {
        const std::string& name = entry.key.text();
        // C++ names are mangled in the image, and plain in the profile.
        const std::string mangled = std::to_string(name.size()) + name;
        if (std::none_of(names.begin(), names.end(), [&](const std::string& symbol) {
                return symbol == name || symbol.find(mangled) != std::string::npos ||
                       name.find("::") != std::string::npos;
            }))
            entry.key.fail(fmt::format("the image has no function {}, or it is inlined; {}",
                                       quotedText(name), suggestName(name, names)));
        readFigures<Function>(checks, entry, figures, [&simulation, name](std::string& /*why*/) {
            const Profile profile = Insight::of(simulation).profile();
            const FunctionProfile* found = profile.find(name);
            return Function{found != nullptr ? *found : FunctionProfile{}, profile.cost.cycles};
        });
    }
}

std::string describeCause(std::string_view kind, const std::string& function,
                          const std::string& culprit) {
    return fmt::format("{}{}{}", kind, function.empty() ? "" : " in " + function,
                       culprit.empty() ? "" : " by " + culprit);
}

void readCause(Checks& checks, const Yaml& value, bool commonest) {
    std::vector<std::string> kinds{"none"};
    for (uint8_t cause = 0; static_cast<Cause>(cause) != Cause::Unknown; ++cause)
        kinds.emplace_back(nameOf(static_cast<Cause>(cause)));
    if (value.isMap())
        value.allowKeys({"is", "function", "culprit"});
    const auto part = [&value](const char* key) {
        return value.isMap() && value[key] ? value[key].text() : std::string();
    };
    const std::string kind = kinds[(value.isMap() ? value.at("is") : value).choice("cause", kinds)];
    const auto judge = [&simulation = checks.bench.simulation, kind, commonest,
                        function = part("function"), culprit = part("culprit")] {
        std::vector<LossGroup> groups = Insight::of(simulation).causes();
        if (groups.empty())
            return Judgement{kind == "none", "none"};
        Judgement judgement;
        for (const LossGroup& group : std::span(groups).first(commonest ? 1 : groups.size())) {
            const Diagnosis& found = group.example;
            // An inlined function may also go by the name of the one that it lies in.
            const bool liesThere =
                std::any_of(found.profile.lines.begin(), found.profile.lines.end(),
                            [&](const LineProfile& line) {
                                return line.function == function && !line.file.empty() &&
                                       line.file == found.file && line.line == found.line;
                            });
            judgement.holds =
                judgement.holds || (nameOf(found.cause) == kind &&
                                    (function.empty() || function == found.function || liesThere) &&
                                    (culprit.empty() || sameName(culprit, found.culprit)));
            judgement.measured += (judgement.measured.empty() ? "" : ", ") +
                                  describeCause(nameOf(found.cause), found.function, found.culprit);
        }
        return judgement;
    };
    checks.add(value, "cause", describeCause(kind, part("function"), part("culprit")), judge)
        .retry = kRetry;
}

} // namespace

void addBudgetTerms(Terms& terms) {
    terms.insert(terms.end(),
                 {{"interrupts", readInterrupts},
                  {"tasks", readTasks},
                  {"functions", readFunctions},
                  {"cause", [](Checks& checks, const Yaml& one) { readCause(checks, one, true); }},
                  {"causes", [](Checks& checks, const Yaml& list) {
                       for (const Yaml& cause : list.items())
                           readCause(checks, cause, false);
                   }}});
}

} // namespace tonebench
