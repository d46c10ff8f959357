#include "gui/board_panel.h"
#include "gui/dialogs.h"
#include "gui/focus.h"
#include "gui/guide.h"
#include "gui/icons.h"
#include "gui/main_window.h"
#include "gui/midi_controls.h"
#include "gui/start_page.h"
#include "gui/timing_page.h"
#include "gui/widgets.h"
#include "gui/workbench.h"
#include "sim/runner/hardware.h"

#include <QActionGroup>
#include <QMenuBar>
#include <QToolBar>

namespace tonebench::gui {
namespace {

QAction* addSwitch(QMenu& menu, const QString& text, const QKeySequence& keys, bool on,
                   std::function<void(bool)> effect) {
    QAction* action = makeSwitch(&menu, text, keys, on, std::move(effect));
    menu.addAction(action);
    return action;
}

} // namespace

void MainWindow::addFileMenu(QToolBar& tools) {
    QMenu& menu = *menuBar()->addMenu("&File");
    startAction_ = addSwitch(menu, "&Examples", Qt::CTRL | Qt::Key_N, false,
                             [this](bool shown) { showStartPage(shown); });
    tools.addAction(
        decorate(startAction_, iconOf(Glyph::Home), "Choose among the bundled firmware"));
    QAction* openFile = makeAction(this, "&Open…", QKeySequence::Open, [this] { browse(); });
    openFile->setIconText("Open");
    menu.addAction(
        decorate(openFile, iconOf(Glyph::Open), "Open firmware, or drop a file on the window"));
    tools.addAction(openFile);
    tools.addSeparator();

    QMenu* recent = menu.addMenu("Open &recent");
    connect(recent, &QMenu::aboutToShow, this, [this, recent] { listRecentFiles(*recent); });
    QMenu* bundled = menu.addMenu("Open &bundled");
    connect(bundled, &QMenu::aboutToShow, this, [this, bundled] { listBundledFirmware(*bundled); });
    menu.addAction(makeAction(this, "Re&load", Qt::CTRL | Qt::Key_R, [this] { reload(); }));
    addSwitch(menu, "Reload &when the file is rebuilt", {}, preferences_.reloadsWhenRebuilt,
              [this](bool on) { preferences_.reloadsWhenRebuilt = on; });
    menu.addSeparator();

    const auto addOutput = [&](const QString& text, const QKeySequence& keys, const char* ending,
                               const std::function<void(const std::string&)>& write) {
        menu.addAction(makeAction(this, text, keys, [this, ending, write] {
            askFileToSave(this, live_->firmware().path.stem().concat(ending), write);
        }));
    };
    const auto exporter = [this](Export kind) {
        return [this, kind](const std::string& path) { exportRun(kind, path); };
    };
    addOutput("Save what was played as a s&cenario…", QKeySequence::Save, ".yaml",
              [this](const std::string& path) { saveScenario(path); });
    addOutput("Export the run as an &HTML report…", {}, "-report.html", exporter(Export::Html));
    addOutput("Export the run as W&AV…", {}, ".wav", exporter(Export::Wav));
    menu.addSeparator();
    addOutput("Export graphs as &PNG…", Qt::CTRL | Qt::Key_E, "-timing.png",
              [this](const std::string& path) { exportPng(path); });
    addOutput("Export graphs as CS&V…", Qt::CTRL | Qt::SHIFT | Qt::Key_E, "-timing.csv",
              [this](const std::string& path) { exportCsv(path); });
    addOutput("Export graphs as a &trace for Perfetto…", {}, "-trace.json",
              exporter(Export::Trace));
    addOutput("Export graphs as VC&D…", {}, ".vcd", exporter(Export::Vcd));
    menu.addSeparator();
    menu.addAction(makeAction(this, "&Quit", Qt::CTRL | Qt::Key_Q, [this] { close(); }));
}

void MainWindow::listRecentFiles(QMenu& menu) {
    menu.clear();
    for (const QString& path : preferences_.recentFiles)
        menu.addAction(makeAction(&menu, withoutMnemonics(path), {},
                                  [this, path] { open(path.toStdString()); }));
    if (menu.isEmpty())
        menu.addAction("None yet")->setEnabled(false);
}

void MainWindow::listBundledFirmware(QMenu& menu) {
    menu.clear();
    attempt([&] {
        for (const BoardInfo& board : catalogue_.boards()) {
            menu.addSeparator();
            for (const BundledFirmware& firmware : bundledFor(catalogue_, board))
                menu.addAction(makeAction(&menu, withoutMnemonics(firmware.name.c_str()), {},
                                          [this, name = firmware.name] { open(name); }));
        }
    });
}

void MainWindow::addBoardMenu(QToolBar& tools) {
    QMenu& menu = *menuBar()->addMenu("&Board");
    QAction* settings = makeAction(this, "&Settings…", Qt::CTRL | Qt::Key_Comma, [this] {
        if (verilog_.busy())
            return say("Verilog is being compiled; wait, or cancel that first");
        askSettings(this, live_->boardInfo(), presentSetUp().settings,
                    [this](const Settings& chosen) {
                        RunOptions options = presentSetUp();
                        options.settings = chosen;
                        // A bad value must be refused now, while the dialog is open.
                        if (usesVerilog(live_->firmware(), options)) {
                            std::optional<Companion> companion;
                            buildBoard(live_->firmware(), options, companion);
                        }
                        onceCompiled(live_->firmware(), options, [this, options] {
                            restart(live_->firmware(), options);
                            keepSetUp();
                        });
                    });
    });
    QAction* watch = makeAction(this, "&Watch…", Qt::CTRL | Qt::Key_P, [this] {
        askWhatToWatch(this, *live_, [this] {
            workbench_->timing().graphs().fetch();
            keepSetUp();
        });
    });
    settings->setIconText("Settings");
    watch->setIconText("Watch");
    decorate(settings, iconOf(Glyph::Settings), "Change how the board is set up");
    decorate(watch, iconOf(Glyph::Watch), "Plot variables, and say when the firmware is starved");
    menu.addActions({settings, watch});
    tools.addActions({settings, watch});
    menu.addSeparator();
    menu.addAction(
        makeAction(this, "&Choose a control with the arrow keys", Qt::CTRL | Qt::Key_G, [this] {
            startAction_->setChecked(false);
            boardAction_->setChecked(true);
            giveFocus(workbench_->panel(), Qt::ShortcutFocusReason);
        }));
    QMenu* controls = menu.addMenu("Sw&itches and buttons");
    connect(controls, &QMenu::aboutToShow, this, [this, controls] { listControls(*controls); });
    menu.addAction(makeAction(this, "&Release latched controls", Qt::Key_Escape,
                              [this] { workbench_->panel().releaseLatches(); }));
    menu.addSeparator();
    menu.addActions(midi_->actions());
    connect(&menu, &QMenu::aboutToShow, this, [this] { midi_->describe(); });
}

/// Not every one has a key of its own.
void MainWindow::listControls(QMenu& menu) {
    menu.clear();
    const std::vector<double> values = live_->status().controls;
    for (size_t i = 0; i < values.size(); ++i) {
        const ControlInfo& control = live_->boardInfo().controls[i];
        if (control.kind == ControlInfo::Kind::SlideSwitch ||
            control.kind == ControlInfo::Kind::PushButton)
            addSwitch(menu, withoutMnemonics(control.name.c_str()), {}, values[i] != 0,
                      [this, i](bool /*on*/) { workbench_->panel().toggleLatch(i); });
    }
    if (menu.isEmpty())
        menu.addAction("None on this board")->setEnabled(false);
}

void MainWindow::addViewMenu() {
    QMenu& menu = *menuBar()->addMenu("&View");
    int number = 0;
    for (const auto& [page, name] : workbench_->pages()) {
        menu.addAction(
            makeAction(this, name, Qt::CTRL | Qt::Key(Qt::Key_1 + number++), [this, chosen = page] {
                workbench_->showPage(chosen);
                workbench_->focusPage(Qt::ShortcutFocusReason);
            }));
    }
    boardAction_ = addSwitch(menu, "Show the &board", Qt::CTRL | Qt::Key_B, true,
                             [this](bool shown) { workbench_->showBoard(shown); });
    workbench_->addCornerAction(decorate(boardAction_, iconOf(Glyph::Board),
                                         "Show the board, or give the tabs the whole window"));
    menu.addSeparator();
    for (QAction* action : workbench_->timing().actions()) {
        menu.addAction(action);
        connect(action, &QAction::triggered, this,
                [this] { workbench_->showPage(Workbench::Page::Timing); });
    }
    menu.addAction(workbench_->timing().why());
    menu.addSeparator();
    auto* themes = new QActionGroup(this);
    const auto addTheme = [&](const QString& name, ThemeChoice choice) {
        QAction* action = themes->addAction(makeAction(this, name, {}, [this, choice] {
            preferences_.theme = choice;
            applyTheme(choice);
        }));
        action->setCheckable(true);
        action->setChecked(preferences_.theme == choice);
        menu.addAction(action);
    };
    addTheme("&Theme of the desktop", ThemeChoice::System);
    addTheme("&Light theme", ThemeChoice::Light);
    addTheme("&Dark theme", ThemeChoice::Dark);

    menuBar()->addMenu("&Help")->addAction(
        makeAction(this, "Quick &guide and shortcuts", Qt::Key_F1, [this] { showGuide(*this); }));
}

} // namespace tonebench::gui
