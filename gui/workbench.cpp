#include "gui/workbench.h"

#include "gui/banner.h"
#include "gui/board_panel.h"
#include "gui/firmware_card.h"
#include "gui/processor_view.h"
#include "gui/serial_console.h"
#include "gui/sound_view.h"
#include "gui/statistics_view.h"
#include "gui/timing_page.h"
#include "gui/units.h"
#include "gui/widgets.h"

#include <QBoxLayout>
#include <QTabWidget>

namespace tonebench::gui {

Workbench::Workbench(QWidget* parent)
    : QSplitter(parent), panel_(new BoardPanel), card_(new FirmwareCard),
      banner_(new VerdictBanner), tabs_(new QTabWidget), timing_(new TimingPage),
      statistics_(new StatisticsView), sound_(new SoundView), console_(new SerialConsole),
      processor_(new ProcessorView), messages_(new QPlainTextEdit) {
    QLabel* hint =
        paragraph("Click a control or hold its key. Right-click or Shift latches it; Esc lets go.",
                  QPalette::PlaceholderText);
    hint->setAlignment(Qt::AlignHCenter);
    auto* board = new QVBoxLayout;
    board->addWidget(panel_);
    board->addWidget(hint);
    boardSide_ = new QVBoxLayout(new QWidget(this));
    boardSide_->setContentsMargins({});
    boardSide_->setSpacing(4);
    boardSide_->addLayout(board);
    boardSide_->addWidget(card_, 1);

    messages_->setAccessibleName("Messages");
    messages_->setReadOnly(true);
    messages_->setFrameShape(QFrame::NoFrame);
    messages_->setMaximumBlockCount(1000);
    messages_->setPlaceholderText("Nothing to report. Warnings about the firmware appear here.");
    messages_->document()->setDocumentMargin(12);
    tabs_->addTab(timing_, "Timing");
    tabs_->addTab(statistics_, "Histogram");
    tabs_->addTab(sound_, "Scope");
    tabs_->addTab(console_, "Console");
    tabs_->addTab(processor_, "Processor");
    tabs_->addTab(messages_, "Messages");
    auto* right = new QVBoxLayout(new QWidget(this));
    right->setContentsMargins({});
    right->addWidget(banner_);
    right->addWidget(tabs_, 1);

    setChildrenCollapsible(false);
    setHandleWidth(8);
    setSizes({4000, 6000});

    panel_->onControl = [this](size_t control, double value) { live_->setControl(control, value); };
    panel_->onTurn = [this](size_t control, int detents) { live_->turnKnob(control, detents); };
    console_->onTyped = [this](std::string_view bytes) { live_->sendSerial(std::string(bytes)); };
    connect(tabs_, &QTabWidget::currentChanged, this, [this] {
        const LiveStatus status = live_->status();
        refreshPictures(status);
        refreshWords(status);
    });
}

void Workbench::attach(LiveSimulation& live) {
    live_ = &live;
    panel_->setBoard(live.boardInfo());
    arrange();
    card_->showFirmware(live.firmware(), live.ask([](Simulation& simulation) {
        return simulation.options().settings;
    }));
    timing_->graphs().attach(live);
    console_->wipe();
    processor_->showRunning();
    messages_->clear();
    messageCount_ = 0;
    consoleUnread_ = false;
    heardUntil_ = kNever;
    if (std::exchange(faulted_, false))
        showPage(Page::Timing);
    nameTabs();
}

/// A wide board lies above the graphs, with the firmware's card beside it.
void Workbench::arrange() {
    const bool above = panel_->isWide();
    if (above == (orientation() == Qt::Vertical))
        return;
    QSizePolicy policy = panel_->sizePolicy();
    policy.setHeightForWidth(!above);
    panel_->setSizePolicy(policy);
    setOrientation(above ? Qt::Vertical : Qt::Horizontal);
    boardSide_->setDirection(above ? QBoxLayout::LeftToRight : QBoxLayout::TopToBottom);
    boardSide_->setStretch(0, above ? 4 : 0);
    setStretchFactor(1, above ? 1 : 0);
    setSizes(above ? QList{panel_->minimumSizeHint().height(), height()} : QList{4000, 6000});
}

void Workbench::refreshBoard(const LiveStatus& status) {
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

void Workbench::refreshPictures(const LiveStatus& status) {
    refreshBoard(status);
    print(live_->takeConsole());
    for (const Notice& notice : live_->takeNotices())
        tell(notice);

    timing_->refresh(status);
    if (page() == Page::Sound && std::exchange(heardUntil_, status.time) != status.time) {
        sound_->showSound(live_->ask([](Simulation& simulation) {
            return simulation.recentAudio(SoundView::kFramesWanted);
        }),
                          Simulation::kFrameRate);
    }
    const bool faulted = status.stop && status.stop->reason == Stop::Reason::Fault;
    if (std::exchange(faulted_, faulted) != faulted && (faulted || page() == Page::Processor))
        showPage(faulted ? Page::Processor : Page::Timing);
    if (page() == Page::Processor && (status.paused || status.stop))
        processor_->showStandstill(live_->ask(Standstill::of), *live_->firmware().image);
    else if (page() == Page::Processor)
        processor_->showRunning();
}

void Workbench::refreshWords(const LiveStatus& status) {
    banner_->showVerdict(verdictOf(status));
    nameTabs();
    if (page() == Page::Statistics) {
        auto [histogram, interrupts] = live_->ask([](Simulation& simulation) {
            return std::pair(simulation.slackHistogram(), simulation.interrupts());
        });
        statistics_->showStatistics(std::move(histogram), std::move(interrupts));
    }
}

void Workbench::showPage(Page page) {
    tabs_->setCurrentIndex(int(page));
}

Workbench::Page Workbench::page() const {
    return static_cast<Page>(tabs_->currentIndex());
}

QWidget& Workbench::graphsInView() {
    if (page() == Page::Statistics || page() == Page::Sound)
        return *tabs_->currentWidget();
    showPage(Page::Timing);
    return timing_->graphs();
}

void Workbench::print(std::string_view consoleText) {
    console_->print(consoleText);
    consoleUnread_ = consoleUnread_ || !consoleText.empty();
}

void Workbench::tell(const Notice& notice) {
    messages_->appendPlainText(momentText(notice.time, kMillisecond) + "   " +
                               QString::fromStdString(notice.text) + "\n");
    ++messageCount_;
}

void Workbench::nameTabs() {
    const auto name = [this](Page page, const QString& text) {
        if (tabs_->tabText(int(page)) != text)
            tabs_->setTabText(int(page), text);
    };
    consoleUnread_ = consoleUnread_ && page() != Page::Console;
    name(Page::Console, consoleUnread_ ? "Console •" : "Console");
    name(Page::Messages,
         messageCount_ > 0 ? QString("Messages (%1)").arg(messageCount_) : "Messages");
}

} // namespace tonebench::gui
