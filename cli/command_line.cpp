#include "cli/command_line.h"

#include "sim/kernel/error.h"
#include "sim/runner/hardware.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

namespace tonebench::cli {
namespace {

constexpr const char* kAbout = R"(Runs audio firmware on a virtual board, cycle by cycle.
Without a command, it opens the window on the bundled firmware.
)";

constexpr const char* kRunFooter = R"(Examples:
  tonebench run synth.elf
  tonebench run demo --headless --for 2s --press SW7@500ms+1s --wav tone.wav
  tonebench run synth.elf --headless --for 5s --starved 'front_pos == 2048' --report run.json
  printf 'version\n' | tonebench run u-boot.bin --headless --for 5s

The firmware's output goes to standard output, and all else to standard error.
In a headless run, standard input is typed into the serial port.
Exit status: 0 if all is well, 1 for a firmware fault or a non-zero firmware exit,
2 for bad usage or unreadable input.)";

/// Adds an option whose every value is handed to `take`.
template <typename Take>
CLI::Option* addOption(CLI::App& app, const std::string& name, const std::string& valueName,
                       const std::string& help, Take take) {
    const auto takeAll = [name, take](const CLI::results_t& values) {
        for (const std::string& value : values) {
            if (value.empty())
                throw InputError("{} is empty; give it a value", name);
            try {
                take(value);
            } catch (const InputError& error) {
                throw InputError("{}: {}", name, error.what());
            }
        }
        return true;
    };
    return app.add_option(name, takeAll, help)->type_name(valueName);
}

EngineKind parseEngine(const std::string& name) {
    if (name == "interpreter")
        return EngineKind::Interpreter;
    if (name != "translator")
        throw InputError("there is no engine '{}'; choose interpreter or translator", name);
    if (kFastestEngine != EngineKind::Translator)
        throw InputError("the translator needs an x86-64 computer; choose interpreter");
    return EngineKind::Translator;
}

void addRunOptions(CLI::App& app, RunCommand& command) {
    using Text = const std::string&;
    RunOptions& run = command.options;
    const auto assignTo = [](auto& target) { return [&target](Text value) { target = value; }; };

    addOption(app, "FIRMWARE", "", "An ELF, Intel HEX, S-record or raw file, or a bundled name",
              assignTo(run.firmware));
    addOption(app, "--board", "NAME", "The board, where the image does not tell",
              assignTo(run.board));
    addOption(app, "--set", "KEY=VALUE", "A board setting. Repeatable", [&run](Text text) {
        const auto setting = parseSetting(text);
        run.settings[setting.first] = setting.second;
    })->take_all();
    app.add_flag("--headless", command.headless, "No window, no sound device, as fast as possible");
    addOption(app, "--for", "TIME", "Stop after this much simulated time: 2s, 250ms, 40us",
              [&run](Text text) { run.duration = parseTime(text); });

    const auto repeatable = [](CLI::Option* option) { return option->take_all(); };
    repeatable(addOption(app, "--press", "NAME@TIME+TIME",
                         "Hold a control from a time, for a time: SW7@500ms+100ms. Repeatable",
                         [&run](Text text) { run.presses.push_back(parsePress(text)); }));
    repeatable(addOption(app, "--turn", "NAME=N@TIME+TIME",
                         "Turn a knob by N detents clockwise: KNOB3=4@1s+500ms. Repeatable",
                         [&run](Text text) { run.turns.push_back(parseTurn(text)); }));
    repeatable(addOption(app, "--move", "NAME=TO@TIME",
                         "Move an axis to a place from -1 to 1: JOYY=0.5@1s. Repeatable",
                         [&run](Text text) { run.moves.push_back(parseMove(text)); }));
    repeatable(addOption(app, "--serial", "TEXT@TIME",
                         R"(Type into the serial port: 'version\n@2s'. Repeatable)",
                         [&run](Text text) { run.serial.push_back(parseSerialText(text)); }));
    repeatable(addOption(app, "--probe", "SYMBOL",
                         "Plot a global variable or an expression. Repeatable",
                         [&run](Text text) { run.probes.push_back(text); }));
    repeatable(addOption(app, "--scope", "PIN",
                         "Measure a pin's frequency, pulse width and duty. Repeatable",
                         [&run](Text text) { run.scope.push_back(text); }));
    addOption(app, "--starved", "CONDITION",
              "When the firmware's own buffer is empty: 'front_pos == 2048'",
              assignTo(run.starved));

    addOption(app, "--wav", "FILE", "Record the audio jack: 48 kHz, stereo, 16 bits",
              assignTo(run.wav));
    addOption(app, "--report", "FILE", "Write the results as JSON", assignTo(run.report));
    addOption(app, "--vcd", "FILE", "Write the waveforms of pins, interrupts and samples",
              assignTo(run.vcd));
    addOption(app, "--screenshot", "FILE", "Write a PNG picture of the window. Needs no display",
              assignTo(command.screenshot));

    repeatable(addOption(app, "--rtl", "NAME",
                         "Run a device's Verilog twin in place of its model. Repeatable",
                         [&run](Text name) { run.rtl.push_back(name); }));
    repeatable(addOption(app, "--verilog", "FILE@ADDRESS",
                         "Add a peripheral of your own: voice.v@0x40400000. Repeatable",
                         [&run](Text text) { run.verilog.push_back(parseVerilogModule(text)); }));

    addOption(app, "--engine", "NAME", "interpreter or translator. The default is the fastest",
              [&run](Text name) { run.engine.kind = parseEngine(name); });
    app.add_flag_callback(
        "--no-idle-skip", [&run] { run.engine.skipIdle = false; },
        "Run every turn of idle loops. Like --engine, it changes no result");
}

void addMidiOptions(CLI::App& app, MidiCommand& command) {
    for (const MidiOption& option : midiOptions(command)) {
        if (option.valueName != nullptr)
            addOption(app, option.name, option.valueName, option.help, option.take);
        else
            app.add_flag_callback(
                option.name, [option] { option.take({}); }, option.help);
    }
}

void refuseLeftovers(const CLI::App& app, std::string_view help) {
    const std::vector<std::string> words = app.remaining(true);
    const auto word = std::find_if(words.begin(), words.end(),
                                   [](const std::string& text) { return text != "--"; });
    if (word == words.end())
        return;
    if (word->starts_with('-'))
        throw InputError("there is no option '{}'; see '{}'", *word, help);
    if (app.get_subcommands().empty())
        throw InputError(
            "there is no command '{0}'; choose run, new, midi or list, as in 'tonebench run {0}'",
            *word);
    throw InputError("'{}' is one word too many; quote a value that has spaces, or see '{}'", *word,
                     help);
}

} // namespace

Command parseCommandLine(int argc, const char* const* argv) {
    constexpr size_t kHelpColumn = 27;
    CLI::App app(kAbout, "tonebench");
    app.get_formatter()->column_width(kHelpColumn);
    app.allow_extras()->require_subcommand(0, 1);
    bool version = false;
    app.add_flag("--version", version, "Print the version");

    RunCommand run;
    CLI::App& runApp = *app.add_subcommand("run", "Run firmware, in the window or headless");
    addRunOptions(runApp, run);
    runApp.footer(kRunFooter);

    NewCommand project;
    CLI::App& newApp = *app.add_subcommand("new", "Make a small C project that builds and beeps");
    addOption(newApp, "BOARD", "", "The board that it is for",
              [&project](const std::string& name) { project.board = name; });
    addOption(newApp, "FOLDER", "", "Where to put it. No file is overwritten",
              [&project](const std::string& name) { project.folder = name; });

    MidiCommand midi;
    CLI::App& midiApp = *app.add_subcommand("midi", "Convert a MIDI file to voices, in C or JSON");
    addMidiOptions(midiApp, midi);

    ListCommand list;
    CLI::App& listApp = *app.add_subcommand(
        "list", "List boards and bundled firmware, or a board's controls and settings");
    addOption(listApp, "BOARD", "", "The board to describe",
              [&list](const std::string& name) { list.board = name; });
    app.footer("'tonebench run --help' lists the options of a run.");

    const auto help = [&app] {
        const std::vector<CLI::App*> chosen = app.get_subcommands();
        return "tonebench " + (chosen.empty() ? "" : chosen.front()->get_name() + " ") + "--help";
    };
    try {
        app.parse(argc, argv);
    } catch (const CLI::CallForHelp&) {
        return PrintCommand{app.help()};
    } catch (const CLI::ParseError& error) {
        throw InputError("{}; see '{}'", error.what(), help());
    }
    refuseLeftovers(app, help());

    if (version)
        return PrintCommand{"tonebench " TONEBENCH_VERSION "\n"};
    if (newApp.parsed())
        return project;
    if (midiApp.parsed())
        return midi;
    if (listApp.parsed())
        return list;
    if (!runApp.parsed())
        return OpenCommand{};
    if (run.options.firmware.empty())
        throw InputError("no firmware is named; give a file, or a name from 'tonebench list'");
    return run;
}

} // namespace tonebench::cli
