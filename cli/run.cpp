#include "cli/commands.h"
#include "cli/script.h"
#include "cli/summary.h"
#include "cli/terminal.h"
#include "cli/typist.h"
#include "sim/debug/gdb_server.h"
#include "sim/formats/attempts.h"
#include "sim/formats/cache_folder.h"
#include "sim/formats/output_file.h"
#include "sim/formats/overwrite_guard.h"
#include "sim/formats/standard_streams.h"
#include "sim/kernel/error.h"
#include "sim/reports/html_report.h"
#include "sim/reports/perfetto_trace.h"
#include "sim/runner/add_ons.h"
#include "sim/scenario/examiner.h"
#include "sim/scenario/recording.h"

#if TONEBENCH_GUI
#include "gui/launch.h"
#endif

#include <unistd.h>

#include <future>

namespace tonebench::cli {
namespace fs = std::filesystem;
namespace {

constexpr bool kHasWindow = TONEBENCH_GUI;

/// Why no window can be opened, or null if one can.
const char* whyNoWindow() {
#if TONEBENCH_GUI
    return gui::displayAvailable() ? nullptr : "there is no display";
#else
    return "this build has no window";
#endif
}

bool mayGoOn() {
    return !interrupted() && standardOutputWorks();
}

/// Says why no window appears for a while, unless all is in the cache.
void compileVerilogAloud(const Firmware& firmware, const RunOptions& options) {
    auto work = std::async(std::launch::async, [&] { compileModules(firmware, options); });
    if (work.wait_for(std::chrono::milliseconds(500)) == std::future_status::timeout)
        say("tonebench: compiling Verilog, which is slow only the first time");
    work.get();
}

void runHeadless(Simulation& simulation, std::optional<Typist> typist) {
    Progress progress;
    // Ctrl-C must be noticed within seconds, even under firmware that is very slow to simulate.
    constexpr Time kPiece = Typist::kPeriod / 10;
    for (Time next = kPiece; !simulation.stopped() && mayGoOn(); next += kPiece) {
        simulation.runUntil(next);
        if (next % Typist::kPeriod != 0)
            continue;
        if (typist && !simulation.stopped())
            typist->update(simulation);
        progress.update(simulation);
    }
}

void runForGdb(Simulation& simulation, std::optional<Typist> typist, debug::GdbServer& gdb) {
    Time reached = simulation.now();
    gdb.run(simulation, Typist::kPeriod, [&] {
        if (std::exchange(reached, simulation.now()) < simulation.now() && typist &&
            !simulation.stopped())
            typist->update(simulation);
        return mayGoOn();
    });
}

void attachTo(Simulation& simulation, const Script& script) {
    if (script.scenario)
        simulation.attach(std::make_unique<Examiner>(simulation, *script.scenario));
    if (!script.command.html.empty())
        attachHtmlReport(simulation, script.command.html);
    if (!script.command.trace.empty())
        attachPerfettoTrace(simulation, script.command.trace);
}

void saveRecording(const Simulation& simulation, std::optional<OutputFile>& recording) {
    if (!recording)
        return;
    recording->write(recordScenario(simulation, recording->path()));
    recording->commit();
}

int conclude(const Simulation& simulation, const Script& script,
             std::optional<OutputFile>& recording) {
    const RunCommand& command = script.command;
    const int status = summarize(simulation);
    saveRecording(simulation, recording);
    for (const fs::path& path : {command.html, command.trace, command.record}) {
        if (!path.empty())
            sayRow("wrote", path.string());
    }
    return script.scenario ? concludeScenario(simulation) : status;
}

int run(const Script& script, std::optional<Typist> typist,
        [[maybe_unused]] const Catalogue& catalogue) {
    const RunCommand& command = script.command;
    const RunOptions& options = command.options;
    if (!command.screenshot.empty() && !kHasWindow)
        throw InputError("this build has no window to take a picture of; leave out --screenshot, "
                         "or build with TONEBENCH_GUI=ON");

    std::optional<debug::GdbServer> gdb;
    if (command.gdbPort)
        gdb.emplace(*command.gdbPort);

    catchInterruptions();
    if (!command.headless)
        compileVerilogAloud(script.firmware, options);
    auto simulation = std::make_unique<Simulation>(script.firmware, options);
    attachTo(*simulation, script);
    std::optional<OutputFile> recording;
    if (!command.record.empty())
        recording.emplace(command.record);
    std::optional<OutputFile> picture;
    if (!command.screenshot.empty())
        picture.emplace(command.screenshot);
    OverwriteGuard::checkOpenOutputs();
    if (interrupted())
        throw InputError("interrupted before the run began, so no file was written");
    printOutputOf(*simulation);

    [[maybe_unused]] const auto savePicture = [&picture](std::string_view png) {
        picture->write(png);
        picture->commit();
        sayRow("wrote", picture->path());
    };
    // A picture of a run with an end needs no display, so its want of one is no error.
    const char* obstacle = command.headless ? nullptr : whyNoWindow();
    if (obstacle != nullptr && !(picture && options.duration != kNever))
        throw InputError("{}; add --headless, with --for 2s and --wav FILE to record the sound",
                         obstacle);
    if (gdb)
        say(fmt::format("tonebench: waiting at reset; in GDB, type 'target remote 127.0.0.1:{}'",
                        gdb->port()));

#if TONEBENCH_GUI
    if (!command.headless && obstacle == nullptr) {
        std::setvbuf(stdout, nullptr, _IONBF, 0);
        gui::WindowOptions window;
        window.interrupted = interrupted;
        window.gdb = gdb ? &*gdb : nullptr;
        window.conclude = [&](Simulation& last) { return conclude(last, script, recording); };
        window.salvage = [&](Simulation& last) { saveRecording(last, recording); };
        if (picture)
            window.screenshot = savePicture;
        return gui::runWindow(catalogue, std::move(simulation), window);
    }
#endif

    if (gdb)
        runForGdb(*simulation, std::move(typist), *gdb);
    else
        runHeadless(*simulation, std::move(typist));

    Attempts attempt;
    int status = 0;
    attempt([&] { simulation->finish(); });
    if (attempt.failed())
        attempt([&] { saveRecording(*simulation, recording); });
    else
        attempt([&] { status = conclude(*simulation, script, recording); });
#if TONEBENCH_GUI
    if (picture)
        attempt([&] { savePicture(gui::renderWindow(catalogue, std::move(simulation))); });
#endif
    attempt.rethrowFailure();
    return status;
}

} // namespace

int execute(const RunCommand& command, const Catalogue& catalogue) {
    OverwriteGuard::noteInput("/dev/stdin");
    return run(readScript(command, catalogue), Typist(STDIN_FILENO), catalogue);
}

int execute(const OpenCommand& /*command*/, const Catalogue& catalogue) {
    Firmware firmware = catalogue.open({});
    RunCommand command;
    if (const char* obstacle = whyNoWindow(); obstacle != nullptr && firmware.bundled) {
        const BundledFirmware& bundled = *firmware.bundled;
        const fs::path folder = cacheFolder();
        command.headless = true;
        static_cast<Gestures&>(command.options) = bundled.tour;
        command.options.duration = bundled.tourDuration;
        command.options.wav = folder / (bundled.name + ".wav");
        if (kHasWindow)
            command.screenshot = folder / (bundled.name + ".png");
        say(fmt::format(
            "tonebench: {}, so {} of '{}' are played into files. 'tonebench run --help' "
            "shows what else works without one.",
            obstacle, formatTime(bundled.tourDuration), bundled.name));
    }
    return run({command, std::move(firmware), nullptr}, std::nullopt, catalogue);
}

} // namespace tonebench::cli
