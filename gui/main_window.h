#pragma once

#include "gui/exports.h"
#include "gui/file_watch.h"
#include "gui/job.h"
#include "gui/preferences.h"
#include "gui/verilog_build.h"
#include "sim/runner/live_simulation.h"

#include <QMainWindow>

class QStackedWidget;

namespace tonebench::debug {
class GdbServer;
}

namespace tonebench::gui {

class MidiControls;
class ProblemStrip;
class RunControls;
class SoundControls;
class StartPage;
class StatusLine;
class Workbench;

/// The window. It owns the run, and replaces it when other firmware is opened.
class MainWindow : public QMainWindow {
public:
    enum class Start : uint8_t {
        Playing,
        Paused, ///< And without a sound device, for a run that is only to be looked at.
    };

    /// `gdb` may be null, and must outlive the window.
    MainWindow(const Catalogue& catalogue, std::unique_ptr<Simulation> simulation,
               Preferences preferences, Start start, debug::GdbServer* gdb = nullptr);
    ~MainWindow() override;

    LiveSimulation& live() { return *live_; }
    Workbench& workbench() { return *workbench_; }
    MidiControls& midi() { return *midi_; }
    const Preferences& preferences() const { return preferences_; }

    /// Brings every view up to date at once, as a timer does bit by bit.
    void refresh();
    /// Ends the run and completes its files. Throws InputError.
    void finish();

    // If one of these fails, it shows one line and the run goes on.

    /// A file or a bundled name, set up as it was last time. A MIDI file is played on the keys.
    void open(const std::string& firmware, const std::string& board = {});
    /// Reads the file again, with the same settings, probes, condition and breakpoints.
    void reload();
    void exportPng(const std::string& path);
    /// Of the stretch in view. It is written in the background.
    void exportCsv(const std::string& path);
    /// In the background too.
    void exportRun(Export kind, const std::string& path);
    void saveScenario(const std::string& path);

protected:
    void timerEvent(QTimerEvent* event) override;
    bool focusNextPrevChild(bool next) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void addFileMenu(QToolBar& tools);
    void addBoardMenu(QToolBar& tools);
    void addViewMenu();
    void listRecentFiles(QMenu& menu);
    void listBundledFirmware(QMenu& menu);
    void listControls(QMenu& menu);
    void showStartPage(bool shown);
    void browse();

    /// Shows the InputError that `action` throws, or else takes the last one away.
    void attempt(const std::function<void()>& action);
    /// A few words for a few seconds, in the status line.
    void say(const QString& words);
    /// The options that would start the present firmware again as it is set up now.
    RunOptions presentSetUp();
    void keepSetUp();

    /// Calls `then` now, or later if there is Verilog to compile first.
    void onceCompiled(const Firmware& firmware, const RunOptions& options,
                      std::function<void()> then);

    // These throw InputError, and leave the present run alone, if the new one cannot be made.

    void openOn(const std::string& firmware, const std::string& board);
    void startAsLastTime(const Firmware& opened, const RunOptions& plain);
    /// With the present run's breakpoints and switches.
    void restart(Firmware firmware, RunOptions options);
    /// What the image has no symbols for is left out, and named in one line.
    void replaceRun(Firmware firmware, RunOptions options,
                    const std::vector<std::string>& breakpoints = {},
                    const std::vector<std::string>& switchesOn = {});

    void adopt(std::unique_ptr<Simulation> simulation);
    /// Starts the run whose Verilog has been compiled, or whose file has been rebuilt.
    void replaceRunIfDue();
    void awaitExport();
    void collectExports();
    void refreshWords(const LiveStatus& status);

    const Catalogue& catalogue_;
    Preferences preferences_;
    Start start_;
    debug::GdbServer* gdb_;
    Simulation::Listeners listeners_;
    std::unique_ptr<LiveSimulation> live_;
    std::future<void> export_; ///< After `live_`, so that it ends first.
    Job<QString> replay_;      ///< Gives the path that it has written.
    FileWatch image_;
    VerilogBuild verilog_;
    unsigned frame_ = 0;

    ProblemStrip* problem_;
    QStackedWidget* pages_;
    Workbench* workbench_;
    StartPage* startPage_;
    StatusLine* statusLine_;
    SoundControls* sound_;
    MidiControls* midi_;
    RunControls* controls_ = nullptr;
    QAction* startAction_ = nullptr;
    QAction* boardAction_ = nullptr;
};

} // namespace tonebench::gui
