#include "sim/scenario/staging.h"

#include "sim/formats/spelling.h"
#include "sim/runner/hardware.h"
#include "sim/scenario/midi_input.h"

namespace tonebench {
namespace {

constexpr Time kDefaultPress = 100 * kMillisecond;

template <typename Items>
std::vector<std::string> namesOf(const Items& items) {
    std::vector<std::string> names;
    names.reserve(items.size());
    for (const auto& item : items)
        names.push_back(item.name);
    return names;
}

Firmware openFirmware(const Scenario& scenario, RunOptions& options, const Catalogue& catalogue) {
    if (options.board.empty() && scenario.board) {
        const std::vector<std::string> names = namesOf(catalogue.boards());
        options.board = names[scenario.board.choice("board", names)];
    }
    if (!options.firmware.empty())
        return catalogue.open(options.firmware, options.board);
    if (!scenario.firmware)
        throw InputError("{}:{}: no firmware is named; add 'firmware:', or give it to the command",
                         scenario.file.string(), scenario.line);
    options.firmware = scenario.firmwareOf(scenario.firmware.text());
    if (options.firmware.find('/') == std::string::npos)
        scenario.firmware.choice("file or bundled firmware", namesOf(catalogue.bundled()));
    return scenario.firmware.blame([&] { return catalogue.open(options.firmware, options.board); });
}

void addSettings(const Scenario& scenario, const BoardInfo& board, Settings& settings) {
    const std::vector<std::string> names = namesOf(board.settings);
    std::vector<std::string> sweepable = names;
    sweepable.emplace_back(Sweep::kFirmware);
    for (const Sweep& sweep : scenario.sweeps)
        sweep.source.choice("setting", sweepable);
    for (const auto& setting : settings) {
        if (std::none_of(names.begin(), names.end(), [&setting](const std::string& name) {
                return sameName(name, setting.first);
            }))
            throw InputError("{} has no setting {}; {}", board.name, quotedText(setting.first),
                             suggestName(setting.first, names));
    }
    settings = checkSettings(board, settings);
    for (const Yaml::Entry& entry : scenario.settings)
        settings.emplace(names[entry.key.choice("setting", names)],
                         scenario.settingOf(entry.value.text()));
}

/// Only a board can judge a setting's value. Its message names the setting, which gives the line.
void checkValues(const Scenario& scenario, const BoardInfo& board, const Settings& settings) {
    try {
        if (!scenario.settings.empty())
            board.create(settings, {EngineKind::Interpreter});
    } catch (const InputError& error) {
        const std::string_view message = error.what();
        for (const Yaml::Entry& entry : scenario.settings)
            if (message.find(entry.key.text()) != std::string_view::npos)
                entry.value.fail(message);
        throw;
    }
}

void addHardware(const Scenario& scenario, const BoardInfo& board, RunOptions& options) {
    for (const Yaml& twin : scenario.rtl.items()) {
        const std::string& name = board.twins[twin.choice("Verilog twin", board.twins)];
        if (std::find(options.rtl.begin(), options.rtl.end(), name) == options.rtl.end())
            options.rtl.push_back(name);
    }
    if (!options.verilog.empty())
        return;
    for (const Yaml& module : scenario.verilog.items()) {
        VerilogModule& added = options.verilog.emplace_back(module.as(parseVerilogModule));
        added.file = scenario.pathOf(added.file);
    }
}

/// Turns the steps that are inputs into a run's script.
class Script {
public:
    Script(const Scenario& scenario, BoardInfo board, Staging& staging)
        : scenario_(scenario), board_(std::move(board)), staging_(staging),
          options_(staging.options) {}

    /// In order of time.
    void add(const Step& step) {
        const Yaml value = step.value();
        reach(step.latestEnd);
        if (step.action == "press" || step.action == "hold" || step.action == "release") {
            if (value.items().empty())
                value.fail("the control is missing; name one, or a list of them");
            for (const Yaml& name : value.items())
                addTouch(step, name);
        } else if (step.action == "turn" || step.action == "nudge") {
            addTurn(step);
        } else if (step.action == "move") {
            const Yaml to = step.source.at("to");
            if (std::abs(to.number()) > 1)
                to.fail("an axis goes from -1 to 1; give a place between them");
            options_.moves.push_back({control(value, "move").name, to.number(), step.at});
        } else if (step.action == "serial") {
            options_.serial.push_back({bytesIn(value), step.at});
        } else if (step.action == "midi") {
            addMidi(step);
        } else if (step.action == "reset" && value.boolean()) {
            options_.resets.push_back(step.at);
        }
    }

private:
    void reach(Time time) { staging_.lastStepEnd = std::max(staging_.lastStepEnd, time); }

    const ControlInfo& control(const Yaml& name, std::string_view action) const {
        const std::vector<std::string> names = controlNames(board_);
        const size_t index = name.text().starts_with("1.")
                                 ? name.blame([&] { return findControl(board_, name.text()); })
                                 : name.choice("control", names);
        const ControlInfo& found = board_.controls[index];
        if (found.isAxis() != (action == "move") || (action == "turn" && found.stepsPerDetent == 0))
            name.fail(fmt::format("'{}' does not work on {}; use '{}'", action, found.name,
                                  found.isAxis()             ? "move"
                                  : found.stepsPerDetent > 0 ? "turn"
                                                             : "press"));
        return found;
    }

    void addTouch(const Step& step, const Yaml& source) {
        const std::string& name = control(source, "press").name;
        if (step.action == "press") {
            const Time length = step.length != 0 ? step.length : kDefaultPress;
            options_.presses.push_back({name, step.at, length});
            reach(step.at + length);
        } else if (step.action == "hold") {
            if (held_.emplace(name, options_.presses.size()).second)
                options_.presses.push_back({name, step.at, kLongestTime});
        } else if (const auto held = held_.extract(name)) {
            Press& press = options_.presses[held.mapped()];
            press.duration = step.at - press.at;
        } else {
            source.fail(fmt::format("{} is not held at that time; add 'hold' before", name));
        }
    }

    void addTurn(const Step& step) {
        const ControlInfo& knob = control(step.value(), "turn");
        const int most = step.action == "nudge" ? 1 : kMostDetents;
        const auto by = static_cast<int>(step.source.at("by").integer(-most, most));
        if (step.action == "turn") {
            constexpr size_t kMostInAll = 1'000'000;
            if ((detents_ += std::abs(by)) > kMostInAll)
                step.source.fail("the turns add up to over a million detents; turn less");
            options_.turns.push_back({knob.name, by, step.at, step.length});
            if (step.length == 0)
                reach(step.at + std::abs(by) * knob.stepsPerDetent * board_.shortestTouch);
        } else if (by != 0) {
            options_.knobSteps.push_back({knob.name, by > 0, step.at});
        }
    }

    static std::string bytesIn(const Yaml& value) {
        if (!value.isList())
            return value.text();
        std::string bytes;
        for (const Yaml& byte : value.items())
            bytes += static_cast<char>(byte.integer(0, UINT8_MAX));
        return bytes;
    }

    void addMidi(const Step& step) {
        constexpr size_t kMostPresses = 2'000'000;
        const Yaml& source = step.source;
        ScoreOptions choice;
        if (step.length != 0)
            choice.seconds = toSeconds(step.length);
        if (const Yaml speed = source["speed"]) {
            choice.speed = speed.number();
            if (choice.speed < 0.01 || choice.speed > 100)
                speed.fail("the speed is a factor; give one from 0.01 to 100");
        }
        if (const Yaml transpose = source["transpose"])
            choice.transpose = static_cast<int>(transpose.integer(-127, 127));
        for (const Yaml& track : source["tracks"].items())
            choice.tracks.insert(track.integer(1, UINT16_MAX));
        for (const Yaml& channel : source["channels"].items())
            choice.channels.insert(channel.integer(1, 16));

        const Performance played = step.value().as([&](const std::string& file) {
            return performMidi(board_, scenario_.pathOf(file), step.at, choice);
        });
        if (options_.presses.size() + played.presses.size() > kMostPresses)
            source.fail(fmt::format("this makes over {} presses; play less", kMostPresses));
        options_.presses.insert(options_.presses.end(), played.presses.begin(),
                                played.presses.end());
        staging_.remarks.insert(staging_.remarks.end(), played.remarks.begin(),
                                played.remarks.end());
        reach(played.end);
    }

    const Scenario& scenario_;
    BoardInfo board_;
    Staging& staging_;
    RunOptions& options_;
    std::map<std::string, size_t> held_; ///< Each with its place among the presses.
    size_t detents_ = 0;
};

} // namespace

Staging stage(const Scenario& scenario, RunOptions given, const Catalogue& catalogue) {
    Staging staging{.firmware = {}, .options = std::move(given), .remarks = {}};
    RunOptions& options = staging.options;
    staging.firmware = openFirmware(scenario, options, catalogue);
    const BoardInfo& board = *staging.firmware.board;
    addSettings(scenario, board, options.settings);
    checkValues(scenario, board, options.settings);
    addHardware(scenario, board, options);
    if (options.duration == kNever)
        options.duration = scenario.duration;

    std::vector<const Step*> steps;
    steps.reserve(scenario.steps.size());
    for (const Step& step : scenario.steps)
        steps.push_back(&step);
    std::stable_sort(steps.begin(), steps.end(),
                     [](const Step* one, const Step* other) { return one->at < other->at; });
    Script script(scenario, configured(board, options.settings), staging);
    for (const Step* step : steps)
        script.add(*step);
    const auto late = std::find_if(steps.begin(), steps.end(), [&options](const Step* step) {
        return step->at > options.duration && step->action != "expect";
    });
    if (late != steps.end())
        staging.remarks.push_back(
            fmt::format("{}: the run ends at {}, before this input; raise 'for' to play it",
                        (*late)->source.place(), formatTime(options.duration)));
    return staging;
}

} // namespace tonebench
