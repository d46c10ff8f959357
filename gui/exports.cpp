#include "gui/exports.h"

#include "sim/kernel/error.h"
#include "sim/reports/html_report.h"
#include "sim/reports/perfetto_trace.h"
#include "sim/runner/vcd_recording.h"

namespace tonebench::gui {
namespace {

ExportWork wholeRun(const Simulation& simulation, Export kind, const std::filesystem::path& path) {
    HandInputs played = simulation.handInputs();
    if (!played.complete && kind == Export::Html) {
        // This one has only the last second of sound, and holds the run up for a moment.
        exportHtmlReport(simulation, path);
        return [](const std::atomic<bool>& /*cancelled*/) {};
    }
    if (!played.complete)
        throw InputError("this run cannot be played again from its start, because a debugger has "
                         "changed it or it is too long; reload, and export a fresh one");
    RunOptions options = setUpOf(simulation);
    options.serial = std::move(played.serial);
    options.resets = std::move(played.resets);
    static_cast<Gestures&>(options) = static_cast<const Gestures&>(played);
    options.duration = simulation.now();
    if (kind == Export::Wav)
        options.wav = path;
    return [firmware = simulation.firmware(), options, kind,
            path](const std::atomic<bool>& cancelled) {
        Simulation again(firmware, options);
        if (kind == Export::Html)
            attachHtmlReport(again, path);
        replayUntil(again, options.duration, cancelled);
        if (!cancelled)
            again.finish();
    };
}

ExportWork stretch(const Simulation& simulation, Export kind, const std::filesystem::path& path,
                   Time from, Time to) {
    from = std::max(from, simulation.earliestRewind());
    to = std::min(to, simulation.now());
    if (from >= to)
        throw InputError("only the run since {} can be replayed; bring some of that into the "
                         "timing graphs, and export again",
                         formatTime(simulation.earliestRewind()));
    return [make = simulation.replicaMaker(from), kind, path, from,
            to](const std::atomic<bool>& cancelled) {
        const std::unique_ptr<Simulation> replica = make();
        replayUntil(*replica, from, cancelled);
        if (kind == Export::Vcd)
            replica->attach(std::make_unique<VcdRecording>(path, replica->system()));
        else
            attachPerfettoTrace(*replica, path);
        replayUntil(*replica, to, cancelled);
        if (!cancelled)
            replica->finish();
    };
}

} // namespace

ExportWork prepareExport(const Simulation& simulation, Export kind,
                         const std::filesystem::path& path, Time from, Time to) {
    checkDistinctFiles(std::array{simulation.firmware().path, path});
    if (simulation.now() == 0)
        throw InputError("nothing has run yet; press Run, and export then");
    return kind == Export::Html || kind == Export::Wav ? wholeRun(simulation, kind, path)
                                                       : stretch(simulation, kind, path, from, to);
}

void replayUntil(Simulation& simulation, Time end, const std::atomic<bool>& cancelled) {
    constexpr Time kPiece = 5 * kMillisecond;
    for (Time goal = simulation.now(); goal < end && !cancelled;) {
        goal = std::min(goal + kPiece, end);
        simulation.runUntil(goal);
    }
}

RunOptions setUpOf(const Simulation& simulation) {
    const Firmware& firmware = simulation.firmware();
    const RunOptions& given = simulation.options();
    RunOptions options;
    options.firmware = firmware.bundled ? firmware.bundled->name : absolute(firmware.path).string();
    options.board = firmware.board->name;
    options.settings = given.settings;
    options.engine = given.engine;
    options.profile = given.profile;
    options.rtl = given.rtl;
    options.verilog = given.verilog;
    options.probes = simulation.probes();
    options.starved = simulation.starvedCondition();
    return options;
}

} // namespace tonebench::gui
