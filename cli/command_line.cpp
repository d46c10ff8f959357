#include "cli/command_line.h"

#include "sim/formats/number.h"
#include "sim/formats/spelling.h"
#include "sim/kernel/error.h"
#include "sim/runner/hardware.h"
#include "sim/scenario/range.h"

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
Exit status: 0 if all is well, 1 for a failed expectation, a firmware fault or a non-zero
firmware exit, 2 for bad usage or unreadable input.)";

constexpr const char* kTestFooter = R"(Examples:
  tonebench test scenarios --junit results.xml
  tonebench test lab2.yaml --firmware submissions/*/firmware.elf --csv marks.csv
  tonebench test keys.yaml --sweep bounce=off,on

Exit status: 0 if all passed or was skipped, 1 for a failure, and 2 for bad usage or if a
scenario or an image could not be used. The other runs are made all the same.)";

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

size_t parseCount(std::string_view text, size_t most) {
    const size_t count = readNumber<size_t>(text).value_or(0);
    if (count < 1 || count > most)
        throw InputError("'{}' will not do; give a whole number from 1 to {}", text, most);
    return count;
}

/// A file's own name may have an @ in it.
MidiInput parseMidiInput(const std::string& text) {
    const size_t at = text.rfind('@');
    if (std::error_code error; at == std::string::npos || std::filesystem::exists(text, error))
        return {text, std::nullopt};
    return {text.substr(0, at), parseTime(text.substr(at + 1))};
}

void addToSweep(std::vector<Sweep>& sweeps, std::string_view key, std::string value) {
    auto sweep = std::find_if(sweeps.begin(), sweeps.end(),
                              [key](const Sweep& known) { return sameName(known.key, key); });
    if (sweep == sweeps.end())
        sweep = sweeps.insert(sweep, {std::string(key), {}});
    sweep->values.push_back(std::move(value));
}

auto assignTo(auto& target) {
    return [&target](const std::string& value) { target = value; };
}

/// For an option that takes all the words up to the next option.
void takeMany(CLI::Option* option) {
    option->expected(1, -1)->allow_extra_args()->take_all();
}

/// Those that `run` and `test` share.
void addMachineOptions(CLI::App& app, RunOptions& run) {
    using Text = const std::string&;
    addOption(app, "--board", "NAME", "The board, where the image does not tell",
              assignTo(run.board));
    addOption(app, "--set", "KEY=VALUE", "A board setting. Repeatable", [&run](Text text) {
        const auto setting = parseSetting(text);
        run.settings[setting.first] = setting.second;
    })->take_all();
    addOption(app, "--engine", "NAME", "interpreter or translator. The default is the fastest",
              [&run](Text name) { run.engine.kind = parseEngine(name); });
    app.add_flag_callback(
        "--no-idle-skip", [&run] { run.engine.skipIdle = false; },
        "Run every turn of idle loops. Like --engine, it changes no result");
}

void addRunOptions(CLI::App& app, RunCommand& command) {
    using Text = const std::string&;
    RunOptions& run = command.options;

    addOption(app, "FIRMWARE", "", "An ELF, Intel HEX, S-record or raw file, or a bundled name",
              assignTo(run.firmware));
    addMachineOptions(app, run);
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
    repeatable(addOption(app, "--midi", "FILE[@TIME]",
                         "Play a MIDI file on the board's keys, from 500 ms or that time",
                         [&command](Text text) { command.midi.push_back(parseMidiInput(text)); }));
    addOption(app, "--scenario", "FILE", "Inputs and expectations from a file",
              assignTo(command.scenario));
    addOption(app, "--case", "NAME", "One of the scenario's cases", assignTo(command.caseName));
    repeatable(addOption(app, "--probe", "SYMBOL",
                         "Plot a global variable or an expression. Repeatable",
                         [&run](Text text) { run.probes.push_back(text); }));
    repeatable(addOption(app, "--scope", "PIN",
                         "Measure a pin's frequency, pulse width and duty. Repeatable",
                         [&run](Text text) { run.scope.push_back(text); }));
    addOption(app, "--starved", "CONDITION",
              "When the firmware's own buffer is empty: 'front_pos == 2048'",
              assignTo(run.starved));

    app.add_flag("--profile", run.profile, "Count the cycles of every function and line");

    addOption(app, "--wav", "FILE", "Record the audio jack: 48 kHz, stereo, 16 bits",
              assignTo(run.wav));
    addOption(app, "--report", "FILE", "Write the results as JSON", assignTo(run.report));
    addOption(app, "--html", "FILE", "Write one page with graphs, causes, tables and the sound",
              assignTo(command.html));
    addOption(app, "--trace", "FILE", "Write a trace for Perfetto", assignTo(command.trace));
    addOption(app, "--record", "FILE", "Save what was played as a scenario",
              assignTo(command.record));
    addOption(app, "--vcd", "FILE", "Write the waveforms of pins, interrupts and samples",
              assignTo(run.vcd));
    addOption(app, "--screenshot", "FILE", "Write a PNG picture of the window. Needs no display",
              assignTo(command.screenshot));
    addOption(app, "--gdb", "PORT", "Wait at reset for GDB to connect to this port of 127.0.0.1",
              [&command](Text text) {
                  command.gdbPort = text == "0" ? 0 : parseCount(text, UINT16_MAX);
              });

    repeatable(addOption(app, "--rtl", "NAME",
                         "Run a device's Verilog twin in place of its model. Repeatable",
                         [&run](Text name) { run.rtl.push_back(name); }));
    repeatable(addOption(app, "--verilog", "FILE@ADDRESS",
                         "Add a peripheral of your own: voice.v@0x40400000. Repeatable",
                         [&run](Text text) { run.verilog.push_back(parseVerilogModule(text)); }));
}

void addTestOptions(CLI::App& app, TestCommand& command) {
    using Text = const std::string&;
    constexpr size_t kMostJobs = 512;
    constexpr size_t kMostShards = 1'000'000;
    SuiteRequest& suite = command.suite;
    takeMany(addOption(app, "SCENARIO", "", "Scenario files, or folders to search for them",
                       [&suite](Text path) { suite.paths.emplace_back(path); }));
    addOption(app, "--case", "NAME", "Only the cases with this in their names",
              assignTo(suite.caseName));
    takeMany(addOption(app, "--firmware", "IMAGE", "Run every scenario on each of these images",
                       [&suite](Text path) { addToSweep(suite.sweeps, Sweep::kFirmware, path); }));
    addOption(app, "--sweep", "KEY=A,B", "Run with each value of a setting. Repeatable",
              [&suite](Text text) {
                  const auto setting = parseSetting(text);
                  for (Text value : CLI::detail::split(setting.second, ','))
                      addToSweep(suite.sweeps, setting.first, value);
              })
        ->take_all();
    addMachineOptions(app, suite.options);
    addOption(app, "-j,--jobs", "N", "So many runs at once. The default is one on each core",
              [&command](Text text) { command.jobs = parseCount(text, kMostJobs); });
    addOption(app, "--shard", "I/N", "Only every Nth run, starting with the Ith: 1/4 to 4/4",
              [&suite](Text text) {
                  const size_t slash = text.find('/');
                  if (slash == std::string::npos)
                      throw InputError("'{}' is not a shard; write I/N, such as 1/4", text);
                  suite.shards = parseCount(text.substr(slash + 1), kMostShards);
                  suite.shard = parseCount(text.substr(0, slash), suite.shards) - 1;
              });
    addOption(app, "--timeout", "TIME", "Give up on a run after so long on this computer",
              [&command](Text text) { command.timeout = parseTime(text); });
    addOption(app, "--junit", "FILE", "Write the results as JUnit XML", assignTo(command.junit));
    addOption(app, "--csv", "FILE", "Write a table with a row for each run", assignTo(command.csv));
    addOption(app, "--output", "FOLDER", "Keep each run's WAV file, JSON report and HTML page",
              assignTo(command.output));
    app.add_flag("--accept-pictures", command.acceptPictures,
                 "Write the expected pictures from what the displays show");
}

void addCompareOptions(CLI::App& app, CompareCommand& command) {
    using Text = const std::string&;
    takeMany(addOption(app, "REPORT", "", "Two files from 'run --report': the earlier one first",
                       [&command](Text path) { command.reports.push_back(path); }));
    addOption(app, "--tolerance", "SHARE", "By how much cycles and load may rise. 2% by default",
              [&command](Text text) { command.tolerance = parseQuantity(text, Quantity::Share); });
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
        throw InputError("there is no command '{0}'; choose run, test, compare, new, midi or list, "
                         "as in 'tonebench run {0}'",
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

    TestCommand test;
    CLI::App& testApp = *app.add_subcommand("test", "Run scenarios, and check their expectations");
    addTestOptions(testApp, test);
    testApp.footer(kTestFooter);

    CompareCommand compare;
    CLI::App& compareApp =
        *app.add_subcommand("compare", "Compare two reports, and fail if the second is worse");
    addCompareOptions(compareApp, compare);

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
    if (testApp.parsed()) {
        if (test.suite.paths.empty())
            throw InputError(
                "no scenario is named; give files or folders, ahead of any --firmware");
        return test;
    }
    if (compareApp.parsed()) {
        if (compare.reports.size() != 2)
            throw InputError("compare takes two reports; write 'tonebench compare A.json B.json'");
        return compare;
    }
    if (newApp.parsed())
        return project;
    if (midiApp.parsed())
        return midi;
    if (listApp.parsed())
        return list;
    if (!runApp.parsed())
        return OpenCommand{};
    if (run.scenario.empty() && !run.caseName.empty())
        throw InputError("--case picks from a scenario; add --scenario FILE");
    if (run.options.firmware.empty() && run.scenario.empty())
        throw InputError("no firmware is named; give a file, or a name from 'tonebench list'");
    return run;
}

} // namespace tonebench::cli
