#include "gui/processor_page.h"

#include "gui/code_pane.h"
#include "gui/inspectors.h"
#include "gui/processor_view.h"
#include "gui/splitter.h"
#include "gui/widgets.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QTabWidget>
#include <QToolButton>

namespace tonebench::gui {

ProcessorPage::ProcessorPage(const Links& links)
    : RunPage(links), code_(new CodePane(links)), lists_(new QTabWidget),
      registers_(new ProcessorView), panes_{code_} {
    lists_->setAccessibleName("Lists");
    lists_->setDocumentMode(true);
    lists_->addTab(registers_, "Registers");
    const auto addPane = [this](RunPage* pane, const QString& name) {
        lists_->addTab(pane, name);
        panes_.push_back(pane);
    };
    addPane(makeCallStackPane(links), "Call stack");
    addPane(makeGlobalsPane(links), "Globals");
    addPane(makePeripheralsPane(links), "Peripherals");
    addPane(makeBreakpointsPane(links), "Breakpoints");
    tools_ = layOutPage(*this, new Splitter("processor", Qt::Vertical, {{code_, 3}, {lists_, 2}}));
    tools_->addStretch();
    tools_->addWidget(&code_->fileChoice());
    setFocusProxy(code_);
    connect(lists_, &QTabWidget::currentChanged, this, [this] { refreshWords(live().status()); });
}

void ProcessorPage::addTools(const QList<QAction*>& actions) {
    for (QAction* action : actions) {
        const int place = tools_->count() - 2;
        if (action != nullptr)
            tools_->insertWidget(place, buttonFor(action));
        else
            tools_->insertSpacing(place, 12);
    }
}

void ProcessorPage::showRegisters() {
    lists_->setCurrentWidget(registers_);
}

void ProcessorPage::restart() {
    registers_->showRunning();
    for (RunPage* pane : panes_)
        pane->attach(live());
}

void ProcessorPage::refreshPictures(const LiveStatus& status) {
    // A step runs for a moment, which is not worth a blink.
    constexpr unsigned kFramesOfStep = 8;
    framesRunning_ = status.paused || status.stop ? 0 : framesRunning_ + 1;
    if (framesRunning_ == 0) {
        const Standstill state = live().ask(Standstill::of);
        if (registers_->showStandstill(state, *live().firmware().image)) {
            code_->showNext(state.pc);
            refreshWords(status);
        }
    } else if (framesRunning_ == kFramesOfStep) {
        registers_->showRunning();
        code_->showNext(std::nullopt);
    }
}

void ProcessorPage::refreshWords(const LiveStatus& status) {
    for (RunPage* pane : panes_) {
        if (pane == code_ || pane == lists_->currentWidget())
            pane->refreshWords(status);
    }
}

} // namespace tonebench::gui
