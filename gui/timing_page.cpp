#include "gui/timing_page.h"

#include "gui/focus.h"
#include "gui/icons.h"
#include "gui/units.h"
#include "gui/widgets.h"

#include <QBoxLayout>
#include <QScrollArea>
#include <QToolButton>

namespace tonebench::gui {

TimingPage::TimingPage(QWidget* parent)
    : QWidget(parent), graphs_(new TimingGraphs), span_(plainLabel({}, QPalette::PlaceholderText)) {
    setFocusProxy(graphs_);
    QBoxLayout* bar = layOutPage(*this, scrolling(graphs_));
    const auto addButton = [&](QAction* action, Qt::ToolButtonStyle style) {
        bar->addWidget(buttonFor(action, style));
        addAction(action);
    };
    using Direction = TimingGraphs::Direction;

    follow_ = makeAction(this, "Live", Qt::CTRL | Qt::Key_L,
                         [this] { graphs_->follow(follow_->isChecked()); });
    follow_->setCheckable(true);
    addButton(decorate(follow_, {}, "Keep the newest moment in view"), Qt::ToolButtonTextOnly);
    wholeRun_ =
        makeAction(this, "Whole run", Qt::CTRL | Qt::Key_0, [this] { graphs_->showWholeRun(); });
    wholeRun_->setCheckable(true);
    addButton(decorate(wholeRun_, {}, "Show all since power-on"), Qt::ToolButtonTextOnly);
    addButton(
        decorate(makeAction(this, "Zoom out", QKeySequence::ZoomOut, [this] { graphs_->zoom(2); }),
                 iconOf(Glyph::ZoomOut), "Zoom out"),
        Qt::ToolButtonIconOnly);
    QAction* zoomIn = makeAction(this, "Zoom in", {}, [this] { graphs_->zoom(0.5); });
    // On many keyboards + is Shift with =.
    zoomIn->setShortcuts({Qt::CTRL | Qt::Key_Plus, Qt::CTRL | Qt::Key_Equal});
    addButton(decorate(zoomIn, iconOf(Glyph::ZoomIn), "Zoom in"), Qt::ToolButtonIconOnly);
    span_->setMinimumWidth(1);
    bar->addSpacing(6);
    bar->addWidget(span_, 1);

    previousLoss_ = makeAction(this, "Previous loss", Qt::SHIFT | Qt::Key_F3,
                               [this] { graphs_->goToLoss(Direction::Earlier); });
    addButton(decorate(previousLoss_, iconOf(Glyph::Previous), "Go to the previous lost sample"),
              Qt::ToolButtonTextBesideIcon);
    nextLoss_ =
        makeAction(this, "Next loss", Qt::Key_F3, [this] { graphs_->goToLoss(Direction::Later); });
    addButton(decorate(nextLoss_, iconOf(Glyph::Next), "Go to the next lost sample"),
              Qt::ToolButtonTextBesideIcon);
    why_ = makeAction(this, "Why was it lost?", Qt::CTRL | Qt::Key_Y,
                      [this] { graphs_->explainLoss(); });
    addAction(makeAction(this, "Mark the middle of the graphs", Qt::CTRL | Qt::Key_K,
                         [this] { graphs_->markMiddle(); }));
    graphs_->addAction(why_);
}

void TimingPage::refresh(const Status& status) {
    graphs_->advance(status.time);
    const TimeWindow& shown = graphs_->timeWindow();
    follow_->setChecked(shown.following() && !shown.showsWholeRun());
    wholeRun_->setChecked(shown.showsWholeRun());
    span_->setText(
        durationText(toSeconds(shown.span())) + " across · " +
        (hasFocusRing(graphs_) ? "↑↓ zoom, ←→ pan, Shift+←→ read" : "scroll to zoom, drag to pan"));
    const bool anyLoss = status.audio.losses != PerLoss<uint64_t>{};
    previousLoss_->setEnabled(anyLoss);
    nextLoss_->setEnabled(anyLoss);
    why_->setEnabled(anyLoss);
}

} // namespace tonebench::gui
