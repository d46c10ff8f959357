#include "sim/analysis/analysis.h"
#include "sim/analysis/expression.h"
#include "sim/formats/spelling.h"
#include "sim/runner/report.h"
#include "sim/scenario/check.h"
#include "sim/scenario/report_values.h"
#include "sim/scenario/text_match.h"

#include <cmath>

namespace tonebench {
namespace {

constexpr Time kTextRetry = 5 * kMillisecond;

using Run = const Simulation&;

Term totalTerm(const std::string& key, uint64_t (*count)(Run)) {
    return {key, [key, count](Checks& checks, const Yaml& value) {
                const Simulation& simulation = checks.bench.simulation;
                const auto before = std::make_shared<uint64_t>();
                const auto measure = [&simulation, count, before] {
                    return static_cast<double>(count(simulation)) - static_cast<double>(*before);
                };
                checks.addNumber(value, key, Quantity::Count, measure).begin =
                    [&simulation, count, before] { *before = count(simulation); };
            }};
}

/// A count of 0 says little where nothing could have been lost, so that gets a note.
template <Loss kKind>
Term lossTerm(const std::string& key) {
    const Term total = totalTerm(key, [](Run run) { return run.analysis().audio().losses[kKind]; });
    return {key, [total](Checks& checks, const Yaml& value) {
                total.read(checks, value);
                Check& check = checks.list.back();
                check.judge = [judge = check.judge, &bench = checks.bench, value,
                               whole = checks.stretch.kind == Stretch::Kind::WholeRun] {
                    if (kKind == Loss::Starved && bench.simulation.starvedCondition().empty())
                        bench.notes.insert(value.place() + ": no sample can count as starved "
                                                           "without a 'starved:' condition");
                    else if (whole && bench.simulation.analysis().audio().samples == 0)
                        bench.notes.insert("the converter was never fed, so it could lose nothing");
                    return judge();
                };
            }};
}

void readLoad(Checks& checks, const Yaml& value) {
    const Processor& processor = checks.bench.simulation.processor();
    const auto before = std::make_shared<CpuCounters>();
    checks
        .addNumber(value, "load", Quantity::Share,
                   [&processor, before] { return loadBetween(*before, processor.counters()); })
        .begin = [&processor, before] { *before = processor.counters(); };
}

void readSerial(Checks& checks, const Yaml& value) {
    Bench& bench = checks.bench;
    bench.wantsConsole = true;
    for (const TextMatch& match : readTextMatches(value)) {
        const auto start = std::make_shared<size_t>();
        Check& check = checks.add(match.source, "serial", match.expected, [&bench, start, match] {
            if (bench.consoleOverflowed)
                return Judgement{false, "more text than is kept"};
            const std::string text = withPlainNewlines(
                std::string_view(bench.console).substr(std::min(*start, bench.console.size())));
            return Judgement{match.holds(text), excerptOf(text)};
        });
        check.begin = [&bench, start] { *start = bench.console.size(); };
        check.retry = kTextRetry;
    }
}

void readWarnings(Checks& checks, const Yaml& value) {
    const Simulation& simulation = checks.bench.simulation;
    const Stretch& stretch = checks.stretch;
    const auto lines = [&simulation, &stretch] {
        std::string text;
        for (const Notice& notice : simulation.notices())
            if (notice.kind != Notice::Kind::Host && notice.time >= stretch.from)
                text += notice.text + '\n';
        return text;
    };
    const bool isText = value.isMap()
                            ? !value["min"] && !value["max"] && !value["above"] && !value["below"]
                            : value.isList() || value.text().find_first_not_of("0123456789.<=> ") !=
                                                    std::string::npos;
    if (isText) {
        for (const TextMatch& match : readTextMatches(value))
            checks.add(match.source, "warnings", match.expected, [lines, match] {
                return Judgement{match.holds(lines()), excerptOf(lines())};
            });
        return;
    }
    const Range range(value, Quantity::Count);
    checks.add(value, "warnings", range.text(), [lines, range] {
        const std::string text = lines();
        const auto count = std::count(text.begin(), text.end(), '\n');
        return Judgement{
            range.holds(static_cast<double>(count)),
            count == 0 ? "0"
                       : fmt::format("{}, the first: {}", count, text.substr(0, text.find('\n')))};
    });
}

/// A state, which a span looks at every millisecond.
void keepUp(const Checks& checks, Check& check) {
    checks.holdThroughout(check, kMillisecond);
}

void readSampleRate(Checks& checks, const Yaml& value) {
    keepUp(checks, checks.addNumber(value, "sample_rate", Quantity::Hertz,
                                    [&run = checks.bench.simulation] {
                                        return run.analysis().audio().sampleRate;
                                    }));
}

void readSounding(Checks& checks, const Yaml& value) {
    const bool wanted = value.boolean();
    keepUp(checks, checks.add(value, "sounding", wanted ? "yes" : "no",
                              [&run = checks.bench.simulation, wanted] {
                                  const bool sounding = run.analysis().sounding();
                                  return Judgement{sounding == wanted, sounding ? "yes" : "no"};
                              }));
}

void readSlack(Checks& checks, const Yaml& value) {
    const auto measure = [&run = checks.bench.simulation] {
        const std::optional<int64_t> slack = run.analysis().audio().minSlackCycles;
        return slack ? static_cast<double>(*slack) : NAN;
    };
    checks.addNumber(value, "slack", Quantity::Count, measure, "no sample at all");
}

void readVariables(Checks& checks, const Yaml& value) {
    const Simulation& simulation = checks.bench.simulation;
    for (const Yaml::Entry& entry : entriesOf(value, "{volume: 6}")) {
        const Expression expression = entry.key.as([&simulation](const std::string& text) {
            return Expression(text, *simulation.firmware().image, simulation.processor());
        });
        keepUp(checks, checks.addNumber(entry.value, entry.key.text(), Quantity::Number,
                                        [expression] { return expression.value(); }));
    }
}

void claimStop(Checks& checks, const Yaml& value) {
    if (checks.stretch.kind != Stretch::Kind::WholeRun)
        value.fail("this is known only at the end; move it to the file's own 'expect'");
    checks.bench.expectsStop = true;
}

void readStop(Checks& checks, const Yaml& value) {
    claimStop(checks, value);
    // In the order of Stop::Reason.
    const std::vector<std::string> names{"time", "exit", "fault"};
    const size_t wanted = value.choice("reason to stop", names);
    const bool anyCode =
        std::any_of(checks.bench.scenario.expect.begin(), checks.bench.scenario.expect.end(),
                    [](const Yaml::Entry& entry) { return entry.key.text() == "exit_code"; });
    checks.add(value, "stop", names[wanted], [&run = checks.bench.simulation, wanted, anyCode] {
        const Stop stop = run.stopped().value_or(Stop{});
        const bool failed = stop.reason == Stop::Reason::Exit && stop.code != 0 && !anyCode;
        return Judgement{static_cast<size_t>(stop.reason) == wanted && !failed, stop.summary};
    });
}

void readExitCode(Checks& checks, const Yaml& value) {
    claimStop(checks, value);
    const Range range(value, Quantity::Count);
    checks.add(value, "exit_code", range.text(), [&run = checks.bench.simulation, range] {
        const Stop stop = run.stopped().value_or(Stop{});
        if (stop.reason != Stop::Reason::Exit)
            return Judgement{false, "no exit: " + stop.summary};
        return Judgement{range.holds(stop.code), std::to_string(stop.code)};
    });
}

std::string suggestPath(const ReportValues& report, const std::string& path) {
    std::vector<std::string> paths;
    paths.reserve(report.size());
    for (const ReportValue& found : report)
        paths.push_back(found.path);
    return suggestName(path, paths);
}

/// A misspelt path is the scenario's fault, and not the firmware's. Throws InputError.
void checkReportPath(Run run, const std::string& json, const Yaml& key) {
    const std::string& path = key.text();
    if (!reportCanHold(json, path))
        key.fail(fmt::format("a report has no value {}; {}", quotedText(path),
                             suggestPath(flattenReport(json, "the report"), path)));

    constexpr std::string_view kList = "interrupts.";
    if (!path.starts_with(kList))
        return;
    const std::string name = path.substr(kList.size(), path.find('.', kList.size()) - kList.size());
    const std::vector<std::string>& sources = run.system().interruptSources();
    const auto isMeant = [&](const std::string& source) {
        return sameName(path.substr(kList.size(), source.size() + 1), source + '.');
    };
    if (name.find_first_not_of("0123456789") != std::string::npos &&
        std::none_of(sources.begin(), sources.end(), isMeant))
        key.fail(fmt::format("{} is not a value of an interrupt of this board; {}",
                             quotedText(path), suggestName(name, sources)));
}

/// A value of the report is held against a range if it is a number, and is else compared as text.
Judgement judgeReportValue(Bench& bench, const Yaml& key, const std::optional<Range>& range,
                           const std::string& text) {
    const std::string json = reportOf(bench.simulation);
    const ReportValues report = flattenReport(json, "the report");
    for (const ReportValue& found : report) {
        if (sameName(found.path, key.text()))
            return {found.number ? range && range->holds(*found.number) : found.text == text,
                    found.number ? found.text : quotedText(found.text)};
    }
    try {
        // The keys within a list's entries are known only once it has some.
        checkReportPath(bench.simulation, json, key);
    } catch (const InputError& error) {
        bench.mistake = error.what();
    }
    return {false, "no such value in the report; " + suggestPath(report, key.text())};
}

void readReport(Checks& checks, const Yaml& value) {
    Bench& bench = checks.bench;
    for (const Yaml::Entry& entry : entriesOf(value, "{cpu.hertz: 20e6}")) {
        if (bench.checkedPaths.insert(entry.key.text()).second)
            checkReportPath(bench.simulation, reportOf(bench.simulation), entry.key);
        std::optional<Range> range;
        const std::string text = entry.value.isMap() ? "" : entry.value.text();
        if (text.find_first_of("0123456789.<>+-") == 0 || entry.value.isMap())
            range.emplace(entry.value, Quantity::Number);
        checks
            .add(entry.value, entry.key.text(), range ? range->text() : quotedText(text),
                 [&bench, key = entry.key, range, text] {
                     return judgeReportValue(bench, key, range, text);
                 })
            .retry = 10 * kMillisecond;
    }
}

} // namespace

void addRunTerms(Terms& terms) {
    terms.insert(
        terms.end(),
        {lossTerm<Loss::Underrun>("underruns"),
         lossTerm<Loss::Starved>("starved"),
         lossTerm<Loss::Dropped>("dropped"),
         totalTerm("clipped", [](Run run) { return run.analysis().audio().clipping.clipped; }),
         totalTerm("wrapped", [](Run run) { return run.analysis().audio().clipping.wrapped; }),
         totalTerm("samples", [](Run run) { return run.analysis().audio().samples; }),
         totalTerm("silent_samples", [](Run run) { return run.analysis().audio().silent; }),
         totalTerm("cycles", [](Run run) { return run.processor().counters().cycles; }),
         totalTerm("instructions", [](Run run) { return run.processor().counters().instructions; }),
         totalTerm("frames", [](Run run) { return run.analysis().bus().frames; }),
         totalTerm("unacknowledged", [](Run run) { return run.analysis().bus().unacknowledged; }),
         {"load", readLoad},
         {"serial", readSerial},
         {"warnings", readWarnings},
         {"sample_rate", readSampleRate},
         {"sounding", readSounding},
         {"slack", readSlack},
         {"variables", readVariables},
         {"stop", readStop},
         {"exit_code", readExitCode},
         {"report", readReport}});
}

} // namespace tonebench
