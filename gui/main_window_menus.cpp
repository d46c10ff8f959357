#include "gui/board_panel.h"
#include "gui/dialogs.h"
#include "gui/icons.h"
#include "gui/main_window.h"
#include "gui/timing_page.h"
#include "gui/widgets.h"
#include "gui/workbench.h"

#include <QActionGroup>
#include <QComboBox>
#include <QMenuBar>
#include <QToolBar>

namespace tonebench::gui {

void MainWindow::addFileMenu(QToolBar& tools) {
    QMenu& menu = *menuBar()->addMenu("&File");
    QAction* openFile = makeAction(this, "&Open…", QKeySequence::Open, [this] {
        const std::filesystem::path last = preferences_.recentFiles.value(0).toStdString();
        askFileToOpen(this, last.parent_path(), [this](const std::string& path) { open(path); });
    });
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
    menu.addSeparator();

    const auto suggest = [this](const char* ending) {
        return live_->firmware().path.stem().concat(ending);
    };
    menu.addAction(
        makeAction(this, "Export graphs as &PNG…", Qt::CTRL | Qt::Key_E, [this, suggest] {
            askFileToSave(this, suggest("-timing.png"),
                          [this](const std::string& path) { exportPng(path); });
        }));
    menu.addAction(makeAction(
        this, "Export graphs as &CSV…", Qt::CTRL | Qt::SHIFT | Qt::Key_E, [this, suggest] {
            askFileToSave(this, suggest("-timing.csv"),
                          [this](const std::string& path) { exportCsv(path); });
        }));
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
        for (const BundledFirmware& firmware : catalogue_.bundled()) {
            menu.addAction(makeAction(&menu, withoutMnemonics(firmware.name.c_str()), {},
                                      [this, name = firmware.name] { open(name); }));
        }
    });
}

void MainWindow::addRunMenu(QToolBar& tools) {
    QMenu& menu = *menuBar()->addMenu("&Run");
    runOrPause_ = makeAction(this, {}, Qt::Key_F5, [this] {
        if (live_->status().paused)
            live_->run();
        else
            live_->pause();
    });
    step_ = makeAction(this, "Step", Qt::Key_F10, [this] {
        live_->step();
        workbench_->showPage(Workbench::Page::Processor);
    });
    stepSample_ = makeAction(this, "Step one sample", Qt::SHIFT | Qt::Key_F10, [this] {
        live_->advance(static_cast<Time>(kSecond / live_->status().audio.sampleRate));
    });
    QAction* reset = makeAction(this, "Reset", Qt::CTRL | Qt::Key_F5, [this] { live_->reset(); });
    decorate(step_, iconOf(Glyph::Step), "Run one instruction");
    decorate(reset, iconOf(Glyph::Reset), "Press the board's reset button");
    menu.addActions({runOrPause_, step_, stepSample_, reset});
    tools.addActions({runOrPause_, step_, reset});
    // Or the buttons beside it would move whenever its word changes.
    tools.widgetForAction(runOrPause_)
        ->setMinimumWidth(fontMetrics().horizontalAdvance("Pause") + 42);

    pace_ = new QComboBox;
    pace_->setAccessibleName("Speed");
    pace_->setToolTip("Slow motion is silent");
    pace_->setFocusPolicy(Qt::TabFocus);
    pace_->addItem("Real time", 1.0);
    for (const int divisor : {4, 10, 100, 1000, 10'000})
        pace_->addItem(QString("Slow 1/%1").arg(divisor), 1.0 / divisor);
    connect(pace_, &QComboBox::currentIndexChanged, this,
            [this] { live_->setPace(pace_->currentData().toDouble()); });
    tools.addWidget(pace_);
    tools.addSeparator();
    menu.addSeparator();
    menu.addAction(makeAction(this, "Slower", Qt::Key_F7, [this] {
        pace_->setCurrentIndex(std::min(pace_->currentIndex() + 1, pace_->count() - 1));
    }));
    menu.addAction(makeAction(this, "Faster", Qt::Key_F8, [this] {
        pace_->setCurrentIndex(std::max(pace_->currentIndex() - 1, 0));
    }));
}

void MainWindow::addBoardMenu(QToolBar& tools) {
    QMenu& menu = *menuBar()->addMenu("&Board");
    QAction* settings = makeAction(this, "&Settings…", Qt::CTRL | Qt::Key_Comma, [this] {
        askSettings(this, live_->boardInfo(), presentSetUp().settings,
                    [this](const Settings& chosen) {
                        RunOptions options = presentSetUp();
                        options.settings = chosen;
                        replaceRun(live_->firmware(), options);
                    });
    });
    QAction* watch = makeAction(this, "&Watch…", Qt::CTRL | Qt::Key_P, [this] {
        askWhatToWatch(this, *live_, [this] { workbench_->timing().graphs().fetch(); });
    });
    settings->setIconText("Settings");
    watch->setIconText("Watch");
    decorate(settings, iconOf(Glyph::Settings), "Change how the board is set up");
    decorate(watch, iconOf(Glyph::Watch), "Plot variables, and say when the firmware is starved");
    menu.addActions({settings, watch});
    tools.addActions({settings, watch});
    menu.addAction(makeAction(this, "&Release latched controls", Qt::Key_Escape,
                              [this] { workbench_->panel().releaseLatches(); }));
}

void MainWindow::addViewMenu() {
    QMenu& menu = *menuBar()->addMenu("&View");
    for (QAction* action : workbench_->timing().actions()) {
        menu.addAction(action);
        connect(action, &QAction::triggered, this,
                [this] { workbench_->showPage(Workbench::Page::Timing); });
    }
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
    addTheme("Theme of the desktop", ThemeChoice::System);
    addTheme("Light theme", ThemeChoice::Light);
    addTheme("Dark theme", ThemeChoice::Dark);

    menuBar()->addMenu("&Help")->addAction(
        makeAction(this, "Quick &guide", Qt::Key_F1, [this] { showGuide(this); }));
}

} // namespace tonebench::gui
