#include "gui/main_window.h"

#include "gui/banner.h"
#include "gui/firmware_card.h"
#include "gui/focus.h"
#include "gui/icons.h"
#include "gui/midi_controls.h"
#include "gui/run_controls.h"
#include "gui/sound_controls.h"
#include "gui/start_page.h"
#include "gui/status_line.h"
#include "gui/workbench.h"
#include "sim/debug/gdb_server.h"
#include "sim/kernel/error.h"

#include <QAction>
#include <QBoxLayout>
#include <QDropEvent>
#include <QFileInfo>
#include <QMenuBar>
#include <QMimeData>
#include <QStackedWidget>
#include <QToolBar>

namespace tonebench::gui {
namespace {

constexpr int kFrameMilliseconds = 33;
constexpr unsigned kFramesPerWords = 5;
constexpr int kSayingMilliseconds = 6000;

QString droppedFile(const QDropEvent& event) {
    return event.mimeData()->urls().value(0).toLocalFile();
}

} // namespace

MainWindow::MainWindow(const Catalogue& catalogue, std::unique_ptr<Simulation> simulation,
                       Preferences preferences, Start start, debug::GdbServer* gdb)
    : catalogue_(catalogue), preferences_(std::move(preferences)), start_(start), gdb_(gdb),
      listeners_(simulation->listeners()), problem_(new ProblemStrip), pages_(new QStackedWidget),
      workbench_(new Workbench), startPage_(new StartPage), statusLine_(new StatusLine),
      sound_(new SoundControls(preferences_)),
      midi_(new MidiControls(workbench_->links(), preferences_.listensToMidi, this)) {
    setWindowIcon(iconOf(Glyph::Logo));
    setAcceptDrops(true);
    setContextMenuPolicy(Qt::NoContextMenu);
    setStatusBar(statusLine_);
    setCentralWidget(new QWidget);
    pages_->addWidget(workbench_);
    pages_->addWidget(startPage_);
    auto* column = new QVBoxLayout(centralWidget());
    column->setContentsMargins(8, 8, 8, 0);
    column->addWidget(problem_);
    column->addWidget(pages_, 1);

    QToolBar& tools = *addToolBar("Tools");
    tools.setMovable(false);
    tools.setIconSize({16, 16});
    tools.setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    addFileMenu(tools);
    controls_ = new RunControls(*menuBar()->addMenu("&Run"), tools, *workbench_);
    addBoardMenu(tools);
    menuBar()->addMenu(sound_->menu());
    tools.addWidget(sound_);
    addViewMenu();

    sound_->onLevelChanged = [this] {
        live_->setVolume(preferences_.gain());
        live_->setMuted(preferences_.muted);
    };
    sound_->onDeviceChanged = [this] { live_->setDevice(preferences_.device.toStdString()); };
    startPage_->onChosen = [this](const auto& firmware, const auto& board) {
        open(firmware, board);
    };
    problem_->onCancel = [this] { verilog_.abandon(); };
    startPage_->onBrowse = [this] { browse(); };
    workbench_->onPageShown = [this] { startAction_->setChecked(false); };
    workbench_->links().attempt = [this](const auto& action) { attempt(action); };
    workbench_->links().say = [this](const QString& words) { say(words); };
    workbench_->links().rewind = [this](Time time) { controls_->rewind(time); };
    workbench_->rememberDividersIn(preferences_.dividers);

    resize(1280, 720);
    restoreGeometry(preferences_.geometry);
    image_.watch(simulation->firmware().path);
    adopt(std::move(simulation));
    workbench_->focusPage();
    if (start == Start::Playing)
        midi_->listen();
    startTimer(kFrameMilliseconds, Qt::PreciseTimer);
}

MainWindow::~MainWindow() {
    if (gdb_ != nullptr)
        gdb_->follow(nullptr);
    // The views refer to the run, so they go first.
    delete midi_;
    delete takeCentralWidget();
}

void MainWindow::finish() {
    constexpr std::chrono::seconds kPatience{20};
    replay_.waitFor(kPatience);
    if (gdb_ != nullptr)
        gdb_->follow(nullptr);
    live_->finish();
}

void MainWindow::adopt(std::unique_ptr<Simulation> simulation) {
    const bool playing = start_ == Start::Playing;
    // The old run lets go of the sound device before the new one asks for it.
    live_.reset();
    live_ = std::make_unique<LiveSimulation>(
        std::move(simulation), LiveOptions{.useSoundDevice = playing,
                                           .device = preferences_.device.toStdString(),
                                           .volume = preferences_.gain(),
                                           .muted = preferences_.muted,
                                           .paused = !playing || gdb_ != nullptr});
    if (gdb_ != nullptr)
        gdb_->follow(live_.get());
    controls_->attach(*live_);
    midi_->attach(*live_);
    workbench_->attach(*live_);

    const Firmware& firmware = live_->firmware();
    setWindowTitle(
        QString("%1 on %2 - Tonebench").arg(nameOf(firmware), firmware.board->title.c_str()));
    if (!firmware.bundled)
        preferences_.noteRecent(QFileInfo(firmware.path.c_str()).absoluteFilePath());
    refresh();
}

void MainWindow::showStartPage(bool shown) {
    if (shown)
        attempt([this] { startPage_->list(catalogue_, preferences_.recentFiles); });
    pages_->setCurrentIndex(shown ? 1 : 0);
    if (shown)
        giveFocus(*startPage_, Qt::ShortcutFocusReason);
    else
        workbench_->focusPage();
}

void MainWindow::attempt(const std::function<void()>& action) {
    problem_->showProblem({});
    try {
        action();
    } catch (const InputError& error) {
        problem_->showProblem(error.what());
    }
}

void MainWindow::say(const QString& words) {
    statusLine_->showMessage(words, kSayingMilliseconds);
}

void MainWindow::refresh() {
    const LiveStatus status = live_->status();
    workbench_->refreshPictures(status);
    refreshWords(status);
}

void MainWindow::timerEvent(QTimerEvent* /*event*/) {
    if (++frame_ % kFramesPerWords != 0) {
        workbench_->refreshPictures(live_->status());
        return;
    }
    replaceRunIfDue();
    refresh();
}

void MainWindow::refreshWords(const LiveStatus& status) {
    workbench_->refreshWords(status);
    controls_->refresh(status);
    QString remark;
    if (controls_->gdbAttached())
        remark = "GDB is in charge";
    else if (controls_->searching())
        remark = "searching backwards";
    else if (gdb_ != nullptr)
        remark = QString("GDB may connect to port %1").arg(gdb_->port());
    statusLine_->showStatus(status, remark);
    problem_->showWork(verilog_.progress());
    sound_->refresh();
    collectExports();
}

/// Qt's own order is that in which the widgets were made.
bool MainWindow::focusNextPrevChild(bool next) {
    const QList<QWidget*> stops = tabStopsOf(*this);
    const qsizetype here = stops.indexOf(focusWidget());
    if (here < 0)
        return QMainWindow::focusNextPrevChild(next);
    stops[(here + (next ? 1 : stops.size() - 1)) % stops.size()]->setFocus(
        next ? Qt::TabFocusReason : Qt::BacktabFocusReason);
    return true;
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    if (!droppedFile(*event).isEmpty()) {
        event->setDropAction(Qt::CopyAction);
        event->accept();
    }
}

void MainWindow::dropEvent(QDropEvent* event) {
    // Never a move, after which the file manager would delete the file.
    event->setDropAction(Qt::CopyAction);
    event->accept();
    open(droppedFile(*event).toStdString());
}

} // namespace tonebench::gui
