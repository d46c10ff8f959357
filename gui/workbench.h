#pragma once

#include "gui/run_page.h"
#include "gui/splitter.h"

#include <QVariantMap>

class QBoxLayout;
class QLabel;
class QPlainTextEdit;
class QTabWidget;

namespace tonebench::gui {

class BoardPanel;
class CausesPage;
class FirmwareCard;
class ProcessorPage;
class ProfilePage;
class ScopePage;
class SerialConsole;
class StatisticsView;
class TimingPage;
class VerdictBanner;

/// The views of one run: the board, and beside or below it the verdict over tabs.
class Workbench : public Splitter {
public:
    enum class Page : uint8_t {
        Timing,
        Statistics,
        Sound,
        Console,
        Processor,
        Messages,
        Causes,
        Profile,
        Tasks,
    };

    explicit Workbench(QWidget* parent = nullptr);

    /// Told whenever a page is asked for.
    std::function<void()> onPageShown;
    /// Those that lead out of the workbench are for its owner to fill in.
    Links& links() { return links_; }
    /// Places the dividers by these shares, and notes there where the user drags them.
    void rememberDividersIn(QVariantMap& shares);

    /// `live` must outlive its use here.
    void attach(LiveSimulation& live);
    /// What moves: the board, the console, and the graphs that are in view.
    void refreshPictures(const LiveStatus& status);
    /// What is read, and so should change less often.
    void refreshWords(const LiveStatus& status);

    /// From left to right, with their names.
    std::vector<std::pair<Page, QString>> pages() const;
    void showPage(Page page);
    Page page() const;
    /// Gives the keyboard to the page in view.
    void focusPage(Qt::FocusReason reason = Qt::OtherFocusReason);
    /// Without it the tabs have the whole window.
    void showBoard(bool shown);

    /// Gives it a button beside the tabs.
    void addCornerAction(QAction* action);

    BoardPanel& panel() { return *panel_; }
    TimingPage& timing() { return *timing_; }
    CausesPage& causes() { return *causes_; }
    ProfilePage& profile() { return *profile_; }
    ScopePage& scope() { return *scope_; }
    ProcessorPage& processor() { return *processor_; }
    /// The histogram, the scope or the profile if one is in view. Otherwise the timing graphs,
    /// brought into view.
    QWidget& graphsInView();

private:
    struct Tab {
        Page page;
        QString name;
        QWidget* widget;
    };

    void linkPages();
    void arrange();
    void placeBanner();
    void placeDivider(QSplitter& splitter) const;
    void refreshPage(void (RunPage::*part)(const LiveStatus&), const LiveStatus& status);
    void refreshBoard(const LiveStatus& status);
    void refreshConsole(const LiveStatus& status);
    void tell(const Notice& notice);
    void nameTabs();

    Links links_;
    LiveSimulation* live_ = nullptr;
    QVariantMap* dividers_ = nullptr;
    QBoxLayout* boardSide_;
    QBoxLayout* cardSide_;
    QBoxLayout* tabSide_;
    BoardPanel* panel_;
    QLabel* hint_;
    FirmwareCard* card_;
    VerdictBanner* banner_;
    QTabWidget* tabs_;
    TimingPage* timing_;
    CausesPage* causes_;
    ProfilePage* profile_;
    StatisticsView* statistics_;
    ScopePage* scope_;
    SerialConsole* console_;
    ProcessorPage* processor_;
    QPlainTextEdit* messages_;
    std::vector<Tab> order_;
    int messageCount_ = 0;
    bool consoleUnread_ = false;
    bool faulted_ = false;
    Time faultTime_ = 0;
    Time printedUntil_ = 0;
};

} // namespace tonebench::gui
