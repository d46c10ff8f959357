#pragma once

#include "sim/runner/live_simulation.h"

#include <QSplitter>

class QBoxLayout;
class QPlainTextEdit;
class QTabWidget;

namespace tonebench::gui {

class BoardPanel;
class FirmwareCard;
class ProcessorView;
class SerialConsole;
class SoundView;
class StatisticsView;
class TimingPage;
class VerdictBanner;

/// The views of one run: the board, and beside or below it the verdict over tabs.
class Workbench : public QSplitter {
public:
    enum class Page : uint8_t { Timing, Statistics, Sound, Console, Processor, Messages };

    explicit Workbench(QWidget* parent = nullptr);

    /// `live` must outlive its use here.
    void attach(LiveSimulation& live);
    /// What moves: the board, the console, and the graphs that are in view.
    void refreshPictures(const LiveStatus& status);
    /// What is read, and so should change less often.
    void refreshWords(const LiveStatus& status);

    void showPage(Page page);
    Page page() const;

    BoardPanel& panel() { return *panel_; }
    TimingPage& timing() { return *timing_; }
    /// The histogram or the scope if one is in view. Otherwise the timing graphs, brought into
    /// view.
    QWidget& graphsInView();

private:
    void arrange();
    void refreshBoard(const LiveStatus& status);
    void print(std::string_view consoleText);
    void tell(const Notice& notice);
    void nameTabs();

    LiveSimulation* live_ = nullptr;
    QBoxLayout* boardSide_;
    BoardPanel* panel_;
    FirmwareCard* card_;
    VerdictBanner* banner_;
    QTabWidget* tabs_;
    TimingPage* timing_;
    StatisticsView* statistics_;
    SoundView* sound_;
    SerialConsole* console_;
    ProcessorView* processor_;
    QPlainTextEdit* messages_;
    int messageCount_ = 0;
    bool consoleUnread_ = false;
    bool faulted_ = false;
    Time heardUntil_ = kNever;
};

} // namespace tonebench::gui
