#include "cli/script.h"

#include "cli/terminal.h"
#include "sim/formats/spelling.h"
#include "sim/scenario/examiner.h"
#include "sim/scenario/midi_input.h"
#include "sim/scenario/staging.h"

namespace tonebench::cli {
namespace {

/// Lets firmware start before the first note, and the last one fade.
constexpr Time kMidiMargin = 500 * kMillisecond;

Trial onlyTrial(const RunCommand& command) {
    if (std::error_code error; std::filesystem::is_directory(command.scenario, error))
        throw InputError("{} is a folder; give one file, or use 'tonebench test'",
                         command.scenario.string());
    const std::vector<Trial> trials = planTrials({.paths = {command.scenario},
                                                  .options = command.options,
                                                  .sweeps = {},
                                                  .caseName = command.caseName});
    const Trial& first = trials.front();
    if (first.scenario != trials.back().scenario)
        throw InputError("{} has several cases; pick one, as with --case {}", first.file.string(),
                         quotedText(first.scenario->name));
    if (trials.size() > 1)
        throw InputError("{} sweeps over {} runs; pick one, such as {}, with --set or a firmware",
                         first.file.string(), trials.size(), first.variant);
    if (first.settled)
        throw InputError("{}", first.settled->reason);
    return first;
}

void sayRemarks(const std::vector<std::string>& remarks) {
    for (const std::string& remark : remarks)
        say("tonebench: " + remark);
}

} // namespace

Script readScript(RunCommand command, const Catalogue& catalogue) {
    Script script{std::move(command), {}, nullptr};
    RunOptions& options = script.command.options;
    Time end = 0;
    if (script.command.scenario.empty()) {
        script.firmware = catalogue.open(options.firmware, options.board);
    } else {
        const Trial trial = onlyTrial(script.command);
        Staging staging = stage(*trial.scenario, trial.options, catalogue);
        script.scenario = trial.scenario;
        script.firmware = std::move(staging.firmware);
        options = std::move(staging.options);
        end = staging.lastStepEnd;
        sayRemarks(staging.remarks);
    }
    for (const MidiInput& midi : script.command.midi) {
        const Performance played = performMidi(configured(*script.firmware.board, options.settings),
                                               midi.file, midi.at.value_or(kMidiMargin));
        options.presses.insert(options.presses.end(), played.presses.begin(), played.presses.end());
        end = std::max(end, played.end + kMidiMargin);
        sayRemarks(played.remarks);
    }
    if (script.command.headless && options.duration == kNever && end != 0)
        options.duration = end;
    return script;
}

int concludeScenario(const Simulation& simulation) {
    const Examiner* examiner = simulation.attached<Examiner>();
    if (examiner == nullptr) {
        say("tonebench: the scenario was not checked, as another run took its place");
        return 1;
    }
    const Outcome outcome = examiner->outcome();
    for (const std::string& note : outcome.notes)
        sayRow("note", note);
    sayRow("checks", fmt::format("{} held, {} failed", outcome.held, outcome.failed));
    for (const std::string& failure : outcome.failures)
        say(failure);
    return outcome.failed == 0 ? 0 : 1;
}

} // namespace tonebench::cli
