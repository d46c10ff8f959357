#include "gui/main_window.h"

#include "gui/banner.h"
#include "gui/board_panel.h"
#include "gui/firmware_card.h"
#include "gui/icons.h"
#include "gui/picture.h"
#include "gui/sound_controls.h"
#include "gui/status_line.h"
#include "gui/timing_page.h"
#include "gui/widgets.h"
#include "gui/workbench.h"
#include "sim/formats/output_file.h"
#include "sim/kernel/error.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QDropEvent>
#include <QFileInfo>
#include <QMenuBar>
#include <QMimeData>
#include <QToolBar>

namespace tonebench::gui {
namespace {

constexpr int kFrameMilliseconds = 33;
constexpr unsigned kFramesPerWords = 5;

QString droppedFile(const QDropEvent& event) {
    return event.mimeData()->urls().value(0).toLocalFile();
}

} // namespace

MainWindow::MainWindow(const Catalogue& catalogue, std::unique_ptr<Simulation> simulation,
                       Preferences preferences, Start start)
    : catalogue_(catalogue), preferences_(std::move(preferences)), start_(start),
      listeners_(simulation->listeners()), problem_(new ProblemStrip), workbench_(new Workbench),
      statusLine_(new StatusLine), sound_(new SoundControls(preferences_)) {
    setWindowIcon(iconOf(Glyph::Logo));
    setAcceptDrops(true);
    setContextMenuPolicy(Qt::NoContextMenu);
    setStatusBar(statusLine_);
    setCentralWidget(new QWidget);
    auto* column = new QVBoxLayout(centralWidget());
    column->setContentsMargins(8, 8, 8, 0);
    column->addWidget(problem_);
    column->addWidget(workbench_, 1);

    QToolBar& tools = *addToolBar("Tools");
    tools.setMovable(false);
    tools.setIconSize({16, 16});
    tools.setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
    addFileMenu(tools);
    addRunMenu(tools);
    addBoardMenu(tools);
    menuBar()->addMenu(sound_->menu());
    tools.addWidget(sound_);
    addViewMenu();
    sound_->onLevelChanged = [this] {
        live_->setVolume(preferences_.gain());
        live_->setMuted(preferences_.muted);
    };
    sound_->onDeviceChanged = [this] { live_->setDevice(preferences_.device.toStdString()); };

    resize(1280, 720);
    restoreGeometry(preferences_.geometry);
    adopt(std::move(simulation));
    workbench_->timing().graphs().setFocus();
    startTimer(kFrameMilliseconds, Qt::PreciseTimer);
}

MainWindow::~MainWindow() {
    // The views refer to the run, so they go first.
    delete takeCentralWidget();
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
                                           .paused = !playing});
    pace_->setCurrentIndex(0);
    workbench_->attach(*live_);

    const Firmware& firmware = live_->firmware();
    setWindowTitle(
        QString("%1 on %2 - Tonebench").arg(nameOf(firmware), firmware.board->title.c_str()));
    if (!firmware.bundled)
        preferences_.noteRecent(QFileInfo(firmware.path.c_str()).absoluteFilePath());
    refresh();
}

void MainWindow::replaceRun(Firmware firmware, RunOptions options) {
    auto next = std::make_unique<Simulation>(std::move(firmware), std::move(options));
    next->listeners() = listeners_;
    awaitExport();
    attempt([this] { live_->finish(); });
    adopt(std::move(next));
}

RunOptions MainWindow::presentSetUp() {
    return live_->ask([](Simulation& simulation) {
        const Firmware& firmware = simulation.firmware();
        RunOptions options;
        options.firmware =
            firmware.bundled ? firmware.bundled->name : absolute(firmware.path).string();
        options.board = firmware.board->name;
        options.settings = simulation.options().settings;
        options.engine = simulation.options().engine;
        options.probes = simulation.probes();
        options.starved = simulation.starvedCondition();
        return options;
    });
}

void MainWindow::attempt(const std::function<void()>& action) {
    problem_->showProblem({});
    try {
        action();
    } catch (const InputError& error) {
        problem_->showProblem(error.what());
    }
}

void MainWindow::open(const std::string& firmware) {
    attempt([&] {
        RunOptions options;
        options.firmware = firmware;
        options.engine = presentSetUp().engine;
        replaceRun(catalogue_.open(firmware), options);
    });
}

void MainWindow::reload() {
    attempt([this] {
        const RunOptions options = presentSetUp();
        replaceRun(catalogue_.open(options.firmware, options.board), options);
    });
}

void MainWindow::exportPng(const std::string& path) {
    attempt([&] {
        OutputFile file(path);
        file.write(pictureOf(workbench_->graphsInView()));
        file.commit();
    });
}

void MainWindow::exportCsv(const std::string& path) {
    awaitExport();
    const TimeWindow& shown = workbench_->timing().graphs().timeWindow();
    statusLine_->showMessage("Writing " + QString::fromStdString(path));
    export_ = std::async(std::launch::async, &LiveSimulation::exportCsv, live_.get(), path,
                         shown.begin(), shown.end());
}

void MainWindow::awaitExport() {
    if (!export_.valid())
        return;
    attempt([this] { export_.get(); });
    statusLine_->clearMessage();
}

void MainWindow::refresh() {
    const LiveStatus status = live_->status();
    workbench_->refreshPictures(status);
    refreshWords(status);
}

void MainWindow::timerEvent(QTimerEvent* /*event*/) {
    if (++frame_ % kFramesPerWords == 0)
        refresh();
    else
        workbench_->refreshPictures(live_->status());
}

void MainWindow::refreshWords(const LiveStatus& status) {
    workbench_->refreshWords(status);
    statusLine_->showStatus(status);
    sound_->refresh();
    if (export_.valid() && export_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
        awaitExport();

    const bool still = status.paused || status.stop;
    if (const QString text = still ? "Run" : "Pause"; runOrPause_->text() != text) {
        runOrPause_->setText(text);
        decorate(runOrPause_, iconOf(still ? Glyph::Run : Glyph::Pause), text);
    }
    runOrPause_->setEnabled(!status.stop);
    step_->setEnabled(!status.stop);
    stepSample_->setEnabled(!status.stop && status.audio.sampleRate > 0);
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
