// MainWindow: opening and reloading.

#include "gui/banner.h"
#include "gui/dialogs.h"
#include "gui/firmware_card.h"
#include "gui/main_window.h"
#include "gui/midi_controls.h"
#include "gui/run_controls.h"
#include "sim/debug/gdb_server.h"
#include "sim/formats/overwrite_guard.h"
#include "sim/kernel/error.h"

#include <QAction>
#include <QApplication>
#include <QFileInfo>
#include <QTime>

namespace tonebench::gui {
namespace {

bool isMidiFile(const std::string& path) {
    const QString suffix = QFileInfo(path.c_str()).suffix().toLower();
    return suffix == "mid" || suffix == "midi" || suffix == "kar" || suffix == "rmi";
}

/// Those that would take the image.
QStringList boardsFor(const Catalogue& catalogue, const std::string& firmware) {
    QStringList names;
    for (const BoardInfo& board : catalogue.boards()) {
        try {
            catalogue.open(firmware, board.name);
            names.append(board.name.c_str());
        } catch (const InputError&) {
            continue;
        }
    }
    return names;
}

QString keyOf(const Firmware& firmware) {
    return firmware.bundled ? firmware.bundled->name.c_str()
                            : QFileInfo(firmware.path.c_str()).absoluteFilePath();
}

} // namespace

RunOptions MainWindow::presentSetUp() {
    return live_->ask(setUpOf);
}

void MainWindow::keepSetUp() {
    const RunOptions options = presentSetUp();
    KeptSetUp kept{
        keyOf(live_->firmware()), options.board.c_str(), {}, {}, options.starved.c_str()};
    for (const auto& [name, value] : options.settings)
        kept.settings.append(QString("%1=%2").arg(name.c_str(), value.c_str()));
    for (const std::string& probe : options.probes)
        kept.probes.append(probe.c_str());
    preferences_.noteSetUp(kept);
}

void MainWindow::onceCompiled(const Firmware& firmware, const RunOptions& options,
                              std::function<void()> then) {
    verilog_.abandon();
    if (usesVerilog(firmware, options))
        verilog_.start(firmware, options, std::move(then));
    else
        then();
}

void MainWindow::replaceRun(Firmware firmware, RunOptions options,
                            const std::vector<std::string>& breakpoints,
                            const std::vector<std::string>& switchesOn) {
    const std::vector<std::string> probes = std::exchange(options.probes, {});
    const std::string starved = std::exchange(options.starved, {});
    auto next = std::make_unique<Simulation>(std::move(firmware), std::move(options));
    next->listeners() = listeners_;

    QStringList lost;
    const auto carryOver = [&lost](const char* kind, const std::string& name, const auto& set) {
        try {
            set();
        } catch (const InputError&) {
            lost.append(QString("%1 '%2'").arg(kind, name.c_str()));
        }
    };
    for (const std::string& probe : probes)
        carryOver("the probe", probe, [&] { next->addProbe(probe); });
    if (!starved.empty())
        carryOver("the starved condition", starved, [&] { next->setStarvedCondition(starved); });
    for (const std::string& place : breakpoints)
        carryOver("the breakpoint", place,
                  [&] { debug::Debugger::of(*next).addBreakpoint(place); });
    for (const std::string& name : switchesOn)
        carryOver("the switch", name,
                  [&] { next->setControl(findControl(next->boardInfo(), name), 1); });

    awaitExport();
    if (gdb_ != nullptr)
        gdb_->follow(nullptr);
    attempt([this] { live_->finish(); });
    adopt(std::move(next));
    if (!lost.isEmpty() && problem_->problem().isEmpty())
        problem_->showProblem("this image has no place for " + lost.join(" or ") +
                              ", so it runs without; set that again under its new name");
}

void MainWindow::restart(Firmware firmware, RunOptions options) {
    std::vector<std::string> breakpoints;
    std::vector<std::string> switchesOn;
    live_->ask([&](Simulation& run) {
        const std::vector<double> values = run.status().controls;
        for (size_t i = 0; i < values.size(); ++i) {
            const ControlInfo& control = run.boardInfo().controls[i];
            if (control.kind == ControlInfo::Kind::SlideSwitch && values[i] != 0)
                switchesOn.push_back(control.name);
        }
        if (const auto* debugger = run.attached<debug::Debugger>()) {
            for (const debug::Breakpoint& breakpoint : debugger->breakpoints())
                breakpoints.push_back(breakpoint.place);
        }
    });
    replaceRun(std::move(firmware), std::move(options), breakpoints, switchesOn);
}

void MainWindow::browse() {
    const std::filesystem::path last = preferences_.recentFiles.value(0).toStdString();
    askFileToOpen(this, last.parent_path(), [this](const std::string& path) { open(path); });
}

void MainWindow::open(const std::string& firmware, const std::string& board) {
    if (isMidiFile(firmware))
        return midi_->playFile(firmware);
    attempt([&] { openOn(firmware, board); });
}

void MainWindow::openOn(const std::string& firmware, const std::string& board) {
    const std::vector<std::filesystem::path> inputs = OverwriteGuard::inputs();
    Firmware opened;
    try {
        opened = catalogue_.open(firmware, board);
    } catch (const InputError&) {
        QStringList boards = board.empty() ? boardsFor(catalogue_, firmware) : QStringList();
        if (boards.size() < 2) {
            if (std::count(inputs.begin(), inputs.end(), firmware) == 0)
                OverwriteGuard::forgetInput(firmware);
            throw;
        }
        const KeptSetUp* kept =
            preferences_.setUpFor(QFileInfo(firmware.c_str()).absoluteFilePath());
        const QString likely = kept != nullptr ? kept->board : live_->boardInfo().name.c_str();
        boards.move(std::max<qsizetype>(boards.indexOf(likely), 0), 0);
        return askBoard(this, boards, [this, firmware](const std::string& chosen) {
            openOn(firmware, chosen);
            keepSetUp();
        });
    }

    FileWatch watch;
    watch.watch(opened.path);
    RunOptions plain;
    plain.firmware = firmware;
    plain.engine = presentSetUp().engine;
    onceCompiled(opened, plain, [this, opened, plain, watch] {
        startAsLastTime(opened, plain);
        image_ = watch;
        startAction_->setChecked(false);
    });
}

void MainWindow::startAsLastTime(const Firmware& opened, const RunOptions& plain) {
    const KeptSetUp* kept = preferences_.setUpFor(keyOf(opened));
    if (kept == nullptr || kept->board != opened.board->name.c_str()) {
        replaceRun(opened, plain);
    } else {
        try {
            RunOptions options = plain;
            for (const QString& setting : kept->settings)
                options.settings.insert(parseSetting(setting.toStdString()));
            for (const QString& probe : kept->probes)
                options.probes.push_back(probe.toStdString());
            options.starved = kept->starved.toStdString();
            replaceRun(opened, options);
            keepSetUp();
        } catch (const InputError& error) {
            replaceRun(opened, plain);
            problem_->showProblem(QString("the settings from last time are left out: ") +
                                  error.what());
        }
    }
}

void MainWindow::reload() {
    attempt([this] {
        const RunOptions options = presentSetUp();
        image_.watch(live_->firmware().path);
        try {
            const Firmware firmware = catalogue_.open(options.firmware, options.board);
            onceCompiled(firmware, options, [this, firmware, options] {
                restart(firmware, options);
                say(QString("Reloaded %1 at %2")
                        .arg(nameOf(firmware), QTime::currentTime().toString()));
            });
        } catch (const InputError& error) {
            throw InputError("{}. The firmware from before runs on", error.what());
        }
    });
}

void MainWindow::replaceRunIfDue() {
    // A dialog or a menu refers to the run that it was opened on.
    if (QApplication::activeModalWidget() != nullptr ||
        QApplication::activePopupWidget() != nullptr)
        return;
    if (verilog_.ready())
        attempt([this] { verilog_.conclude(); });
    // GDB loads for itself.
    if (!preferences_.reloadsWhenRebuilt || controls_->gdbAttached() || verilog_.busy() ||
        !image_.poll())
        return;
    // A run with an end is part of a script, which waits for that end.
    if (live_->ask([](Simulation& run) { return run.options().duration == kNever; }))
        reload();
}

} // namespace tonebench::gui
