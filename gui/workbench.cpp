#include "gui/workbench.h"

#include "gui/banner.h"
#include "gui/board_panel.h"
#include "gui/causes_page.h"
#include "gui/code_pane.h"
#include "gui/firmware_card.h"
#include "gui/focus.h"
#include "gui/processor_page.h"
#include "gui/profile_page.h"
#include "gui/scope_page.h"
#include "gui/serial_console.h"
#include "gui/statistics_view.h"
#include "gui/tasks_page.h"
#include "gui/timing_page.h"
#include "gui/units.h"
#include "gui/verilog_build.h"
#include "gui/widgets.h"
#include "sim/kernel/error.h"
#include "sim/runner/insight.h"
#include "sim/runner/sound_hints.h"

#include <QBoxLayout>
#include <QPushButton>
#include <QTabBar>
#include <QTabWidget>
#include <QToolButton>

namespace tonebench::gui {
namespace {

/// Of the commonest losses that are still going on.
QString latestCause(Simulation& simulation) {
    const std::vector<LossGroup> groups = Insight::of(simulation).causesSoFar();
    const auto recent = std::find_if(groups.begin(), groups.end(), [&](const LossGroup& group) {
        return simulation.stopped() || group.last + kSecond >= simulation.now();
    });
    return recent != groups.end() && recent->example.cause != Cause::Unknown
               ? QString::fromStdString(recent->example.sentence)
               : QString();
}

QString faintnessOf(const Simulation& simulation) {
    const std::optional<double> decibels = faintDecibels(simulation);
    if (!decibels)
        return {};
    const std::string& gain = simulation.boardInfo().gainSetting;
    return QString("It peaks at %1 dB of full scale. Write larger samples%2.")
        .arg(qRound(*decibels))
        .arg(gain.empty() ? "" : QString(", or raise %1 under Settings").arg(gain.c_str()));
}

} // namespace

Workbench::Workbench(QWidget* parent)
    : Splitter(parent), panel_(new BoardPanel), hint_(paragraph({}, QPalette::PlaceholderText)),
      card_(new FirmwareCard), banner_(new VerdictBanner), tabs_(new QTabWidget),
      timing_(new TimingPage), causes_(new CausesPage(links_)), profile_(new ProfilePage(links_)),
      statistics_(new StatisticsView(links_)), scope_(new ScopePage(links_)),
      console_(new SerialConsole), processor_(new ProcessorPage(links_)),
      messages_(new QPlainTextEdit), order_{{Page::Timing, "Timing", timing_},
                                            {Page::Causes, "Causes", causes_},
                                            {Page::Profile, "Profile", profile_},
                                            {Page::Tasks, "Tasks", new TasksPage(links_)},
                                            {Page::Statistics, "Histogram", statistics_},
                                            {Page::Sound, "Scope", scope_},
                                            {Page::Console, "Console", console_},
                                            {Page::Processor, "Processor", processor_},
                                            {Page::Messages, "Messages", messages_}} {
    hint_->setAlignment(Qt::AlignHCenter);
    auto* board = new QVBoxLayout;
    board->addWidget(panel_);
    board->addWidget(hint_);
    cardSide_ = new QVBoxLayout;
    cardSide_->addWidget(card_, 1);
    boardSide_ = new QVBoxLayout(new QWidget(this));
    boardSide_->setContentsMargins({});
    boardSide_->setSpacing(4);
    boardSide_->addLayout(board);
    boardSide_->addLayout(cardSide_, 1);

    messages_->setAccessibleName("Messages");
    messages_->setReadOnly(true);
    messages_->setFrameShape(QFrame::NoFrame);
    messages_->setMaximumBlockCount(1000);
    messages_->setPlaceholderText("Nothing to report. Warnings about the firmware appear here.");
    messages_->document()->setDocumentMargin(12);
    tabs_->tabBar()->setAccessibleName("Tabs");
    for (const Tab& tab : order_)
        tabs_->addTab(tab.widget, tab.name);
    // Or the widest and the tallest page would keep the window from shrinking, even while hidden.
    tabs_->setMinimumSize(QSize(30, 16) * fontMetrics().height());
    tabSide_ = new QVBoxLayout(new QWidget(this));
    tabSide_->setContentsMargins({});
    tabSide_->addWidget(banner_);
    tabSide_->addWidget(tabs_, 1);

    linkPages();
}

void Workbench::linkPages() {
    panel_->onControl = [this](size_t control, double value) { live_->setControl(control, value); };
    panel_->onTurn = [this](size_t control, int detents) { live_->turnKnob(control, detents); };
    console_->onTyped = [this](std::string_view bytes) { live_->sendSerial(std::string(bytes)); };
    connect(tabs_, &QTabWidget::currentChanged, this, [this] {
        const LiveStatus status = live_->status();
        refreshPictures(status);
        refreshWords(status);
    });

    timing_->graphs().onLossChosen = [this](LossEvent loss) {
        showPage(Page::Causes);
        causes_->explain(loss);
    };
    connect(&banner_->whyButton(), &QPushButton::clicked, this, [this] {
        causes_->showCommonest();
        showPage(Page::Causes);
    });
    timing_->graphs().addAction(makeAction(this, "Profile what is in view", {}, [this] {
        showPage(Page::Profile);
        profile_->measure(ProfilePage::Stretch::InTimeline);
    }));
    links_.showCode = [this](const CodePlace& place) {
        showPage(Page::Processor);
        processor_->code().showPlace(place);
    };
    links_.showInTimeline = [this](const Diagnosis& diagnosis) {
        showPage(Page::Timing);
        timing_->graphs().showLoss(diagnosis.loss, diagnosis.from, diagnosis.to);
    };
    links_.stretchInTimeline = [this] {
        const TimeWindow& shown = timing_->graphs().timeWindow();
        return std::pair(shown.begin(), shown.end());
    };
}

void Workbench::rememberDividersIn(QVariantMap& shares) {
    dividers_ = &shares;
    for (QSplitter* splitter : findChildren<QSplitter*>() + QList<QSplitter*>{this}) {
        placeDivider(*splitter);
        connect(splitter, &QSplitter::splitterMoved, this, [splitter, &shares] {
            const QList<int> sizes = splitter->sizes();
            shares[splitter->objectName()] = double(sizes[0]) / (sizes[0] + sizes[1]);
        });
    }
}

void Workbench::placeDivider(QSplitter& splitter) const {
    constexpr int kWhole = 10'000;
    const double share =
        dividers_ != nullptr ? dividers_->value(splitter.objectName()).toDouble() : 0;
    if (share > 0 && share < 1)
        splitter.setSizes({qRound(share * kWhole), qRound((1 - share) * kWhole)});
}

void Workbench::attach(LiveSimulation& live) {
    live_ = &live;
    panel_->setBoard(live.boardInfo());
    hint_->setText(panel_->hint());
    arrange();
    card_->showFirmware(live.firmware(), live.ask([](Simulation& simulation) {
        return simulation.options().settings;
    }));
    timing_->graphs().attach(live);
    for (const Tab& tab : order_) {
        if (auto* runPage = dynamic_cast<RunPage*>(tab.widget))
            runPage->attach(live);
    }
    console_->wipe();
    messages_->clear();
    messageCount_ = 0;
    consoleUnread_ = false;
    printedUntil_ = 0;
    if (std::exchange(faulted_, false))
        showPage(Page::Timing);
    nameTabs();
}

/// A wide board lies above the graphs, with the verdict and the firmware's card beside it.
void Workbench::arrange() {
    const bool above = panel_->isWide();
    const bool several = live_->boardInfo().modules > 1;
    const QString name = above ? "board-above" : several ? "modules-beside" : "board-beside";
    if (name == objectName())
        return;
    setObjectName(name);
    QSizePolicy policy = panel_->sizePolicy();
    policy.setHeightForWidth(!above);
    panel_->setSizePolicy(policy);
    setOrientation(above ? Qt::Vertical : Qt::Horizontal);
    boardSide_->setDirection(above ? QBoxLayout::LeftToRight : QBoxLayout::TopToBottom);
    boardSide_->setStretch(0, above ? 2 : 0);
    setSizes(above ? QList{3350, 6650} : several ? QList{4200, 5800} : QList{4000, 6000});
    placeDivider(*this);
    placeBanner();
}

void Workbench::placeBanner() {
    const bool besideBoard = orientation() == Qt::Vertical && !widget(0)->isHidden();
    (besideBoard ? tabSide_ : cardSide_)->removeWidget(banner_);
    if (QBoxLayout* side = besideBoard ? cardSide_ : tabSide_; side->indexOf(banner_) < 0)
        side->insertWidget(0, banner_);
    banner_->setTall(besideBoard);
}

void Workbench::addCornerAction(QAction* action) {
    tabs_->setCornerWidget(buttonFor(action, Qt::ToolButtonIconOnly));
}

void Workbench::showBoard(bool shown) {
    widget(0)->setVisible(shown);
    placeBanner();
}

void Workbench::refreshBoard(const LiveStatus& status) {
    hint_->setText(panel_->hint());
    panel_->showIndicators(status.indicators);
    panel_->showControls(status.controls);
    panel_->showKnobs(status.knobPositions);
    const std::vector<IndicatorInfo>& indicators = live_->boardInfo().indicators;
    if (std::none_of(indicators.begin(), indicators.end(), std::mem_fn(&IndicatorInfo::isDisplay)))
        return;
    const std::vector<Picture> pictures = live_->ask([&indicators](Simulation& simulation) {
        std::vector<Picture> all(indicators.size());
        for (size_t i = 0; i < all.size(); ++i)
            all[i] = simulation.picture(i);
        return all;
    });
    for (size_t i = 0; i < pictures.size(); ++i)
        panel_->showPicture(i, pictures[i]);
}

void Workbench::refreshConsole(const LiveStatus& status) {
    if (std::exchange(printedUntil_, status.time) > status.time) {
        // A rewind has taken back some of what was pressed and printed.
        panel_->forgetLaterLatches();
        console_->wipe();
        console_->print(live_->ask([this](Simulation& simulation) {
            live_->takeConsole();
            return simulation.console();
        }));
    }
    const std::string text = live_->takeConsole();
    console_->print(text);
    consoleUnread_ = consoleUnread_ || !text.empty();
}

void Workbench::refreshPictures(const LiveStatus& status) {
    refreshBoard(status);
    refreshConsole(status);
    for (const Notice& notice : live_->takeNotices())
        tell(notice);

    timing_->refresh(status);
    const bool faulted = status.stop && status.stop->reason == Stop::Reason::Fault;
    if (std::exchange(faulted_, faulted) != faulted) {
        // One who has stepped back from the fault stays with the code.
        if (faulted) {
            showPage(Page::Processor);
            processor_->showRegisters();
        } else if (page() == Page::Processor && status.time >= faultTime_) {
            showPage(Page::Timing);
        }
        faultTime_ = status.time;
    }
    refreshPage(&RunPage::refreshPictures, status);
}

void Workbench::refreshWords(const LiveStatus& status) {
    const PerLoss<uint64_t>& losses = status.audio.losses;
    const bool lost = losses[Loss::Underrun] + losses[Loss::Starved] + losses[Loss::Dropped] > 0;
    banner_->whyButton().setVisible(lost);
    banner_->showVerdict(live_->ask([&](Simulation& run) {
        return verdictOf(status, lost ? latestCause(run) : QString(),
                         usesVerilog(run.firmware(), run.options()), faintnessOf(run));
    }));
    nameTabs();
    refreshPage(&RunPage::refreshWords, status);
}

std::vector<std::pair<Workbench::Page, QString>> Workbench::pages() const {
    std::vector<std::pair<Page, QString>> all;
    all.reserve(order_.size());
    for (const Tab& tab : order_)
        all.emplace_back(tab.page, tab.name);
    return all;
}

void Workbench::showPage(Page page) {
    if (onPageShown)
        onPageShown();
    for (const Tab& tab : order_) {
        if (tab.page == page)
            tabs_->setCurrentWidget(tab.widget);
    }
}

Workbench::Page Workbench::page() const {
    return order_[tabs_->currentIndex()].page;
}

void Workbench::focusPage(Qt::FocusReason reason) {
    giveFocus(*tabs_->currentWidget(), reason);
}

void Workbench::refreshPage(void (RunPage::*part)(const LiveStatus&), const LiveStatus& status) {
    try {
        if (auto* inView = dynamic_cast<RunPage*>(tabs_->currentWidget()))
            (inView->*part)(status);
    } catch (const InputError&) {
        // A replay builds the board anew, from files that may have gone since.
        links_.attempt([] { throw; });
    }
}

QWidget& Workbench::graphsInView() {
    if (page() == Page::Sound)
        return scope_->screen();
    if (page() == Page::Statistics || page() == Page::Profile)
        return *tabs_->currentWidget();
    showPage(Page::Timing);
    return timing_->graphs();
}

void Workbench::tell(const Notice& notice) {
    QString text = QString::fromStdString(notice.text);
    // The run has gone on, and many of these do no harm, so they are not called mistakes here.
    if (notice.kind == Notice::Kind::Firmware)
        text = "warning: " + text.section(": ", 1);
    messages_->appendPlainText(momentText(notice.time, kMillisecond) + "   " + text + "\n");
    ++messageCount_;
}

void Workbench::nameTabs() {
    consoleUnread_ = consoleUnread_ && page() != Page::Console;
    for (int index = 0; index < tabs_->count(); ++index) {
        const Tab& tab = order_[index];
        QString name = tab.name;
        if (tab.page == Page::Console && consoleUnread_)
            name += " •";
        if (tab.page == Page::Messages && messageCount_ > 0)
            name += QString(" (%1)").arg(messageCount_);
        if (tabs_->tabText(index) != name)
            tabs_->setTabText(index, name);
    }
}

} // namespace tonebench::gui
