#include "sim/reports/comparison.h"

#include "sim/formats/input_file.h"
#include "sim/formats/spelling.h"
#include "sim/kernel/error.h"
#include "sim/scenario/report_values.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

namespace tonebench {
namespace {

using Kind = Change::Kind;

enum class Sense : uint8_t {
    Loss,   ///< Any more in each second is worse.
    Cost,   ///< More is worse, beyond the tolerance.
    Margin, ///< Less is worse, beyond the tolerance.
    Fixed,  ///< Any change beyond the tolerance is worse.
    Shown,  ///< Neither worse nor better.
};

/// For the paths that start and end so.
struct Rule {
    std::string_view start;
    std::string_view end;
    Sense sense;
    double slop = 0; ///< A difference too small to matter, whatever its share.
};

constexpr std::array<Rule, 22> kRules{{
    {"audio.underruns", "", Sense::Loss},
    {"audio.starved", "", Sense::Loss},
    {"audio.dropped", "", Sense::Loss},
    {"audio.clipped", "", Sense::Loss},
    {"audio.wrapped", "", Sense::Loss},
    {"audio.min_slack_cycles", "", Sense::Margin, 2},
    {"audio.sample_rate", "", Sense::Fixed},
    {"audio.samples", "", Sense::Shown},
    {"buses.", ".unacknowledged", Sense::Loss},
    {"cpu.load", "", Sense::Cost, 0.001},
    {"cpu.hertz", "", Sense::Shown},
    {"cpu.instructions", "", Sense::Shown},
    {"interrupts.", ".count", Sense::Shown},
    {"interrupts.", ".run_cycles.mean", Sense::Cost, 0.5},
    {"interrupts.", ".run_cycles.max", Sense::Cost, 2},
    {"interrupts.", ".latency_cycles.max", Sense::Cost, 2},
    {"tasks.", ".run_cycles.mean", Sense::Cost, 0.5},
    {"tasks.", ".run_cycles.max", Sense::Cost, 2},
    {"tasks.", ".latency_cycles.max", Sense::Cost, 2},
    {"tasks.", ".stack_bytes", Sense::Cost},
    {"energy.asleep_seconds", "", Sense::Shown},
    {"indicators.", "", Sense::Shown, 0.01},
}};

const Rule* ruleFor(const std::string& path) {
    const auto found = std::find_if(kRules.begin(), kRules.end(), [&path](const Rule& rule) {
        return rule.start.ends_with('.') ? path.starts_with(rule.start) && path.ends_with(rule.end)
                                         : path == rule.start;
    });
    return found != kRules.end() ? &*found : nullptr;
}

class Report {
    static constexpr size_t kMostBytes = size_t{64} << 20;

public:
    explicit Report(const std::string& path)
        : values(flattenReport(readTextFile(path, kMostBytes), path)) {
        for (const ReportValue& value : values)
            byPath_.emplace(value.path, &value);
        if (const ReportValue* format = find("format"); format != nullptr && format->text != "1")
            throw InputError("{} has the format {}; this version of Tonebench reads format 1", path,
                             quotedText(format->text));
        for (const char* needed : {"seconds", "cpu.load", "audio.underruns"}) {
            if (!number(needed))
                throw InputError("{} has no number '{}'; give a file from 'tonebench run --report'",
                                 path, needed);
        }
        for (const ReportValue& value : values) {
            if (ruleFor(value.path) != nullptr && !value.number && value.text != "null")
                throw InputError("{} has {} for {}; write a number there, without quotes", path,
                                 quotedText(value.text), quotedText(value.path));
        }
    }

    const ReportValue* find(const std::string& path) const {
        const auto found = byPath_.find(path);
        return found != byPath_.end() ? found->second : nullptr;
    }
    std::optional<double> number(const std::string& path) const {
        const ReportValue* value = find(path);
        return value != nullptr ? value->number : std::nullopt;
    }
    std::string text(const std::string& path) const {
        const ReportValue* value = find(path);
        return value == nullptr || value->text == "null" ? "none" : value->text;
    }
    double seconds() const { return number("seconds").value_or(0); }
    /// Older versions wrote no tasks, and no causes of losses either.
    bool hasTasks() const {
        const auto first = byPath_.lower_bound("tasks.");
        return first != byPath_.end() && first->first.starts_with("tasks.");
    }
    /// Whether a missing value means that there was none, rather than that nobody looked.
    bool covers(const std::string& path, const Rule& rule) const {
        return rule.start == "tasks." ? hasTasks()
                                      : rule.start.ends_with('.') || find(path) != nullptr;
    }
    /// An interrupt is a row of the task table too, and is compared once.
    bool repeatsInterrupt(const std::string& path, const Rule& rule) const {
        return rule.start == "tasks." && rule.end != ".stack_bytes" &&
               text(path.substr(0, path.size() - rule.end.size()) + ".kind") == "interrupt";
    }
    size_t warnings() const {
        return std::count_if(values.begin(), values.end(), [](const ReportValue& value) {
            return value.path.starts_with("warnings.");
        });
    }

    const ReportValues values;

private:
    std::map<std::string, const ReportValue*> byPath_;
};

std::optional<Kind> judge(const Rule& rule, double before, double after, double tolerance) {
    const double rise = after - before;
    const double allowed =
        rule.sense == Sense::Loss ? 0 : std::max(tolerance * std::abs(before), rule.slop);
    if (std::abs(rise) <= allowed)
        return std::nullopt;
    switch (rule.sense) {
    case Sense::Shown: return Kind::Other;
    case Sense::Fixed: return before == 0 ? Kind::Other : Kind::Worse;
    case Sense::Margin: return rise < 0 ? Kind::Worse : Kind::Better;
    default: return rise > 0 ? Kind::Worse : Kind::Better;
    }
}

std::optional<Change> changeOf(const std::string& path, const Report& before, const Report& after,
                               double tolerance) {
    const Rule* rule = ruleFor(path);
    if (rule == nullptr || !before.covers(path, *rule) || !after.covers(path, *rule) ||
        before.repeatsInterrupt(path, *rule) || after.repeatsInterrupt(path, *rule))
        return std::nullopt;
    Change change{Kind::Other, path, before.text(path), after.text(path), {}};
    std::optional<double> old = before.number(path);
    std::optional<double> fresh = after.number(path);
    if (rule->sense == Sense::Loss) {
        const auto rate = [](std::optional<double> count, double seconds) {
            return count.value_or(0) / std::max(seconds, 1e-9);
        };
        old = rate(old, before.seconds());
        fresh = rate(fresh, after.seconds());
    }
    if (!old || !fresh)
        return old || fresh ? std::optional(change) : std::nullopt;
    const std::optional<Kind> kind = judge(*rule, *old, *fresh, tolerance);
    if (!kind)
        return std::nullopt;
    change.kind = *kind;
    if (*old != 0)
        change.by = fmt::format("{:+.1f}%", 100 * (*fresh - *old) / std::abs(*old));
    return change;
}

void compareEndings(const Report& before, const Report& after, std::vector<Change>& changes) {
    const auto endOf = [](const Report& report) {
        return report.text("stop.reason") +
               (report.text("stop.reason") == "exit" ? " " + report.text("stop.code") : "");
    };
    const auto failed = [](const Report& report) {
        return report.number("stop.code").value_or(0) != 0;
    };
    if (endOf(before) != endOf(after))
        changes.push_back({failed(after)    ? Kind::Worse
                           : failed(before) ? Kind::Better
                                            : Kind::Other,
                           "stop",
                           endOf(before),
                           endOf(after),
                           {}});

    const size_t old = before.warnings();
    const size_t fresh = after.warnings();
    if (old != fresh)
        changes.push_back({fresh > old ? Kind::Worse : Kind::Better,
                           "warnings",
                           std::to_string(old),
                           std::to_string(fresh),
                           {}});
    if (before.number("audio.samples") > 0.0 && after.number("audio.samples") == 0.0)
        changes.push_back({Kind::Worse, "sound", "some", "none", {}});
    if (const std::string path = "causes.0.cause";
        before.hasTasks() && after.hasTasks() && before.text(path) != after.text(path))
        changes.push_back({Kind::Other, "cause", before.text(path), after.text(path), {}});
}

/// Firmware that misses samples does less work, so its load tells nothing then.
void excuseLoad(std::vector<Change>& changes) {
    const bool lossesDiffer = std::any_of(changes.begin(), changes.end(), [](const Change& change) {
        return change.path == "audio.underruns" || change.path == "audio.starved";
    });
    for (Change& change : changes)
        if (lossesDiffer && change.path == "cpu.load")
            change.kind = Kind::Other;
}

} // namespace

Comparison compareReports(const std::string& beforePath, const std::string& afterPath,
                          double tolerance) {
    const Report before(beforePath);
    const Report after(afterPath);
    if (before.text("board") != after.text("board"))
        throw InputError("{} is of the board {} and {} of {}; compare two runs on one board",
                         beforePath, quotedText(before.text("board")), afterPath,
                         quotedText(after.text("board")));

    Comparison comparison;
    if (before.seconds() != after.seconds())
        comparison.caveats.push_back(
            fmt::format("the runs last {} s and {} s, so losses are compared by the second",
                        before.text("seconds"), after.text("seconds")));
    if (before.hasTasks() != after.hasTasks())
        comparison.caveats.push_back(
            fmt::format("{} is from an older version, so what it lacks is not compared",
                        before.hasTasks() ? afterPath : beforePath));
    compareEndings(before, after, comparison.changes);
    std::set<std::string> seen;
    for (const Report* report : {&before, &after}) {
        for (const ReportValue& value : report->values) {
            if (!seen.insert(value.path).second)
                continue;
            if (const std::optional<Change> change = changeOf(value.path, before, after, tolerance))
                comparison.changes.push_back(*change);
        }
    }
    excuseLoad(comparison.changes);
    std::stable_sort(comparison.changes.begin(), comparison.changes.end(),
                     [](const Change& one, const Change& other) { return one.kind < other.kind; });
    return comparison;
}

} // namespace tonebench
