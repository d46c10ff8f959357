#include "cli/commands.h"
#include "cli/terminal.h"
#include "cli/workers.h"
#include "sim/formats/input_file.h"
#include "sim/formats/output_file.h"
#include "sim/formats/overwrite_guard.h"
#include "sim/reports/html_report.h"
#include "sim/reports/test_results.h"
#include "sim/scenario/examiner.h"
#include "sim/scenario/input_files.h"
#include "sim/scenario/staging.h"

#include <sched.h>

namespace tonebench::cli {
namespace fs = std::filesystem;
namespace {

using Result = Outcome::Result;

constexpr Time kSlice = 50 * kMillisecond;
constexpr size_t kConsoleKept = size_t{16} << 10;

/// The trial's number keeps apart names that differ only in what a file name cannot hold.
fs::path outputStem(const TestCommand& command, const Trial& trial, size_t index) {
    constexpr size_t kLongestName = 150;
    std::string name =
        fmt::format("{:03}-", index * command.suite.shards + command.suite.shard + 1);
    for (const char letter : trial.file.stem().string() + " " + trial.caseName()) {
        const bool plain = std::isalnum(static_cast<uint8_t>(letter)) != 0;
        if (name.size() < kLongestName && (plain || name.back() != '-'))
            name += plain ? letter : '-';
    }
    return command.output / name.substr(0, name.find_last_not_of('-') + 1);
}

Outcome runTrial(const TestCommand& command, const Trial& trial, size_t index,
                 const Catalogue& catalogue) {
    const Scenario& scenario = *trial.scenario;
    Staging staging = stage(scenario, trial.options, catalogue);
    RunOptions& options = staging.options;
    if (options.duration == kNever)
        options.duration = staging.lastStepEnd;
    if (options.duration == 0)
        throw InputError("{}:{}: the run has no length; add one, such as 'for: 2s'",
                         scenario.file.string(), scenario.line);
    const std::string stem = outputStem(command, trial, index);
    if (!command.output.empty()) {
        options.wav = stem + ".wav";
        options.report = stem + ".json";
    }

    Simulation simulation(std::move(staging.firmware), options);
    const Examiner& examiner =
        simulation.attach(std::make_unique<Examiner>(simulation, scenario, command.acceptPictures));
    if (!command.output.empty())
        attachHtmlReport(simulation, stem + ".html");
    while (!simulation.stopped()) {
        if (interrupted())
            throw InputError("it was interrupted at {}", formatTime(simulation.now()));
        simulation.runUntil(simulation.now() + kSlice);
    }
    simulation.finish();

    Outcome outcome = examiner.outcome();
    outcome.notes.insert(outcome.notes.end(), staging.remarks.begin(), staging.remarks.end());
    for (const Notice& notice : simulation.notices())
        outcome.notes.push_back(notice.text);
    const std::string& console = simulation.console();
    outcome.console = console.substr(console.size() - std::min(console.size(), kConsoleKept));
    return outcome;
}

void tell(const Trial& trial) {
    constexpr std::array kLabels{"pass", "FAIL", "ERROR", "skip"};
    constexpr size_t kMostNotes = 5;
    const Outcome& outcome = *trial.settled;
    const size_t checks = outcome.held + outcome.failed;
    std::string figures;
    if (outcome.result == Result::Passed || outcome.result == Result::Failed)
        figures = fmt::format(" ({}{} check{}, {:.2f} s)",
                              outcome.failed != 0 ? fmt::format("{} of ", outcome.failed) : "",
                              checks, checks == 1 ? "" : "s", outcome.hostSeconds);
    say(fmt::format("{:<5} {}{}", kLabels.at(static_cast<size_t>(outcome.result)), trial.name(),
                    figures));
    for (const std::string_view line : trimmedLines(outcome.reason))
        say(fmt::format("      {}", line));
    for (const std::string& failure : outcome.failures)
        say("      " + failure);
    for (size_t note = 0; note < std::min(outcome.notes.size(), kMostNotes); ++note)
        say("      note: " + outcome.notes[note]);
    if (outcome.notes.size() > kMostNotes)
        say(fmt::format("      note: and {} more", outcome.notes.size() - kMostNotes));
}

size_t usableCores() {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

/// A run that fails early, or is passed over, never reads its files, and they must be safe too.
void checkOutputs(const TestCommand& command, std::span<const Trial> trials) {
    const std::array outputs{command.junit, command.csv};
    for (const Trial& trial : trials)
        protectInputs(inputFilesOf(trial.options, trial.scenario.get()), outputs);
    if (std::error_code error; !command.output.empty()) {
        fs::create_directories(command.output, error);
        if (error)
            throw InputError("cannot make the folder {} ({}); give another to --output",
                             command.output.string(), error.message());
    }
}

} // namespace

int execute(const TestCommand& command, const Catalogue& catalogue) {
    std::vector<Trial> trials = planTrials(command.suite);
    checkOutputs(command, trials);
    catchInterruptions();
    std::optional<OutputFile> junit;
    std::optional<OutputFile> csv;
    if (!command.junit.empty())
        junit.emplace(command.junit);
    if (!command.csv.empty())
        csv.emplace(command.csv);

    settle(trials,
           {command.jobs != 0 ? command.jobs : usableCores(), command.timeout,
            [&](size_t index) { return runTrial(command, trials[index], index, catalogue); },
            tell});

    const Tally tally(trials);
    say(fmt::format("tonebench: {} passed, {} failed, {} with errors, {} skipped", tally.passed,
                    tally.failed, tally.errors, tally.skipped));
    if (junit) {
        junit->write(junitOf(trials));
        junit->commit();
    }
    if (csv) {
        csv->write(csvOf(trials));
        csv->commit();
    }
    return tally.errors != 0 ? 2 : tally.failed != 0 ? 1 : 0;
}

} // namespace tonebench::cli
