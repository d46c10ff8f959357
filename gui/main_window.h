#pragma once

#include "gui/preferences.h"
#include "sim/runner/live_simulation.h"

#include <QMainWindow>

class QComboBox;

namespace tonebench::gui {

class ProblemStrip;
class SoundControls;
class StatusLine;
class Workbench;

/// The window. It owns the run, and replaces it when other firmware is opened.
class MainWindow : public QMainWindow {
public:
    enum class Start : uint8_t {
        Playing,
        Paused, ///< And without a sound device, for a run that is only to be looked at.
    };

    MainWindow(const Catalogue& catalogue, std::unique_ptr<Simulation> simulation,
               Preferences preferences, Start start);
    ~MainWindow() override;

    LiveSimulation& live() { return *live_; }
    Workbench& workbench() { return *workbench_; }
    const Preferences& preferences() const { return preferences_; }

    /// Brings every view up to date at once, as a timer does bit by bit.
    void refresh();

    // If one of these fails, it shows one line and the run goes on.

    /// A file or a bundled name.
    void open(const std::string& firmware);
    /// Reads the file again, with the same settings, probes and condition.
    void reload();
    void exportPng(const std::string& path);
    /// Of the stretch in view. It is written in the background.
    void exportCsv(const std::string& path);

protected:
    void timerEvent(QTimerEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void addFileMenu(QToolBar& tools);
    void addRunMenu(QToolBar& tools);
    void addBoardMenu(QToolBar& tools);
    void addViewMenu();
    void listRecentFiles(QMenu& menu);
    void listBundledFirmware(QMenu& menu);

    /// Shows the InputError that `action` throws, or else takes the last one away.
    void attempt(const std::function<void()>& action);
    /// The options that would start the present firmware again as it is set up now.
    RunOptions presentSetUp();
    /// Throws InputError, and leaves the present run alone, if the new one cannot be made.
    void replaceRun(Firmware firmware, RunOptions options);
    void adopt(std::unique_ptr<Simulation> simulation);
    void awaitExport();
    void refreshWords(const LiveStatus& status);

    const Catalogue& catalogue_;
    Preferences preferences_;
    Start start_;
    Simulation::Listeners listeners_;
    std::unique_ptr<LiveSimulation> live_;
    std::future<void> export_; ///< After `live_`, so that it ends first.
    unsigned frame_ = 0;

    ProblemStrip* problem_;
    Workbench* workbench_;
    StatusLine* statusLine_;
    SoundControls* sound_;
    QAction* runOrPause_ = nullptr;
    QAction* step_ = nullptr;
    QAction* stepSample_ = nullptr;
    QComboBox* pace_ = nullptr;
};

} // namespace tonebench::gui
