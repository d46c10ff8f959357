#include "cli/commands.h"
#include "cli/summary.h"
#include "cli/terminal.h"
#include "cli/typist.h"
#include "sim/formats/cache_folder.h"
#include "sim/formats/output_file.h"
#include "sim/kernel/error.h"

#if TONEBENCH_GUI
#include "gui/launch.h"
#endif

#include <unistd.h>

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

void runHeadless(Simulation& simulation, std::optional<Typist> typist) {
    Progress progress;
    for (Time next = Typist::kPeriod; !simulation.stopped() && !interrupted();
         next += Typist::kPeriod) {
        simulation.runUntil(next);
        std::fflush(stdout);
        if (typist && !simulation.stopped())
            typist->update(simulation);
        progress.update(simulation);
    }
    simulation.finish();
}

int run(const RunCommand& command, Firmware firmware, std::optional<Typist> typist,
        [[maybe_unused]] const Catalogue& catalogue) {
    const RunOptions& options = command.options;
    checkDistinctFiles(std::array{firmware.path, options.wav, options.report, command.screenshot});
    if (!command.screenshot.empty() && !kHasWindow)
        throw InputError("this build has no window to take a picture of; leave out --screenshot, "
                         "or build with TONEBENCH_GUI=ON");

    catchInterruptions();
    auto simulation = std::make_unique<Simulation>(std::move(firmware), options);
    std::optional<OutputFile> picture;
    if (!command.screenshot.empty())
        picture.emplace(command.screenshot);
    printOutputOf(*simulation);

    [[maybe_unused]] const auto savePicture = [&picture](std::string_view png) {
        picture->write(png);
        picture->commit();
        say(fmt::format("  {:<10} {}", "wrote", picture->path()));
    };
    // A picture of a run with an end needs no display, so its want of one is no error.
    const char* obstacle = command.headless ? nullptr : whyNoWindow();
    if (obstacle != nullptr && !(picture && options.duration != kNever))
        throw InputError("{}; add --headless, with --for 2s and --wav FILE to record the sound",
                         obstacle);

#if TONEBENCH_GUI
    if (!command.headless && obstacle == nullptr) {
        std::setvbuf(stdout, nullptr, _IONBF, 0);
        gui::WindowOptions window;
        window.interrupted = interrupted;
        window.conclude = summarize;
        if (picture)
            window.screenshot = savePicture;
        return gui::runWindow(catalogue, std::move(simulation), window);
    }
#endif

    runHeadless(*simulation, std::move(typist));
    const int status = summarize(*simulation);
#if TONEBENCH_GUI
    if (picture)
        savePicture(gui::renderWindow(catalogue, std::move(simulation)));
#endif
    return status;
}

} // namespace

int execute(const RunCommand& command, const Catalogue& catalogue) {
    return run(command, catalogue.open(command.options.firmware, command.options.board),
               Typist(STDIN_FILENO), catalogue);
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
    return run(command, std::move(firmware), std::nullopt, catalogue);
}

} // namespace tonebench::cli
