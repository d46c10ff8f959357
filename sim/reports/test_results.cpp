#include "sim/reports/test_results.h"

#include "sim/analysis/csv_export.h"
#include "sim/reports/markup.h"

#include <array>

namespace tonebench {
namespace {

using Result = Outcome::Result;

std::string joinLines(const std::vector<std::string>& lines) {
    std::string text;
    for (const std::string& line : lines)
        text += line + '\n';
    return text;
}

std::string countsOf(std::span<const Trial> trials) {
    const Tally tally(trials);
    return fmt::format(R"(tests="{}" failures="{}" errors="{}" skipped="{}" time="{:.3f}")",
                       trials.size(), tally.failed, tally.errors, tally.skipped, tally.hostSeconds);
}

/// The first failure, or the reason for an error or a skip.
const std::string& headlineOf(const Outcome& outcome) {
    return outcome.result == Result::Failed ? outcome.failures.front() : outcome.reason;
}

std::string caseOf(const Trial& trial) {
    const Outcome& outcome = *trial.settled;
    const std::string name = trial.caseName();
    std::string xml = fmt::format(
        "    <testcase name=\"{0}\" classname=\"{1}\" file=\"{1}\" line=\"{2}\" assertions=\"{3}\" "
        "time=\"{4:.3f}\">\n",
        escapeMarkup(name.empty() ? trial.file.stem().string() : name),
        escapeMarkup(trial.file.string()), trial.scenario ? trial.scenario->line : 1,
        outcome.held + outcome.failed, outcome.hostSeconds);
    if (outcome.result != Result::Passed) {
        constexpr std::array kTags{"", "failure", "error", "skipped"};
        xml += fmt::format("      <{0} message=\"{1}\">{2}</{0}>\n",
                           kTags.at(static_cast<size_t>(outcome.result)),
                           escapeMarkup(headlineOf(outcome)),
                           escapeMarkup(joinLines(outcome.failures) + outcome.reason));
    }
    if (!outcome.console.empty())
        xml += fmt::format("      <system-out>{}</system-out>\n", escapeMarkup(outcome.console));
    if (!outcome.notes.empty())
        xml += fmt::format("      <system-err>{}</system-err>\n",
                           escapeMarkup(joinLines(outcome.notes)));
    return xml + "    </testcase>\n";
}

/// On one line, so that tools such as sort can join the tables of several shards.
std::string cellOf(std::string_view bytes) {
    std::string text = printable(bytes);
    std::replace(text.begin(), text.end(), '\n', ' ');
    return csvCell(text);
}

} // namespace

Tally::Tally(std::span<const Trial> trials) {
    for (const Trial& trial : trials) {
        const std::array counts{&passed, &failed, &errors, &skipped};
        ++*counts.at(static_cast<size_t>(trial.settled->result));
        hostSeconds += trial.settled->hostSeconds;
    }
}

std::string_view nameOf(Result result) {
    constexpr std::array<std::string_view, 4> kNames{"passed", "failed", "error", "skipped"};
    return kNames.at(static_cast<size_t>(result));
}

std::string junitOf(std::span<const Trial> trials) {
    std::string xml = fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites name=\"tonebench\" {}>\n",
        countsOf(trials));
    for (auto first = trials.begin(); first != trials.end();) {
        const auto end = std::find_if(first, trials.end(), [&first](const Trial& trial) {
            return trial.file != first->file;
        });
        xml += fmt::format("  <testsuite name=\"{}\" {}>\n", escapeMarkup(first->file.string()),
                           countsOf({first, end}));
        for (; first != end; ++first)
            xml += caseOf(*first);
        xml += "  </testsuite>\n";
    }
    return xml + "</testsuites>\n";
}

std::string csvOf(std::span<const Trial> trials) {
    std::string csv = "firmware,scenario,case,settings,result,held,failed,message\n";
    for (const Trial& trial : trials) {
        const Outcome& outcome = *trial.settled;
        std::string firmware = trial.options.firmware;
        if (firmware.empty() && trial.scenario && trial.scenario->firmware)
            firmware = trial.scenario->firmware.text();
        std::string settings;
        for (const auto& [key, value] : trial.options.settings)
            settings += fmt::format("{}{}={}", settings.empty() ? "" : " ", key, value);
        csv += fmt::format(
            "{},{},{},{},{},{},{},{}\n", cellOf(firmware), cellOf(trial.file.string()),
            cellOf(trial.scenario ? trial.scenario->name : ""), cellOf(settings),
            nameOf(outcome.result), outcome.held, outcome.failed, cellOf(headlineOf(outcome)));
    }
    return csv;
}

} // namespace tonebench
