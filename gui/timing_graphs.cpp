#include "gui/timing_graphs.h"

#include "gui/timeline_painter.h"
#include "sim/runner/live_simulation.h"

#include <QMenu>
#include <QWheelEvent>

#include <cmath>

namespace tonebench::gui {
namespace {

constexpr double kSamplesAroundLoss = 16;
/// For a loss that single samples would not explain.
constexpr Time kWideView = 500 * kMillisecond;
/// Losses nearer than this share of the view share one mark, and are gone to as one.
constexpr Time kMarksAcross = 50;
constexpr Time kMarkStepsAcross = 100;
constexpr double kClickPixels = 5;

} // namespace

TimingGraphs::TimingGraphs(QWidget* parent) : Canvas("Timing graphs", parent) {}

void TimingGraphs::attach(LiveSimulation& live) {
    live_ = &live;
    window_ = {};
    clearMarks();
    window_.advance(live.status().time);
    fetch();
}

void TimingGraphs::advance(Time now) {
    window_.advance(now);
    if (!isVisible())
        return;
    // A deadline is judged only once its sample has come, which may be after it has left the view.
    const TraceView& shown = timeline_.trace;
    if (stale_ || now < shown.now ||
        (now > shown.now && (window_.following() || shown.now < window_.end() + kSecond)))
        fetch();
}

void TimingGraphs::fetch() {
    stale_ = false;
    if (live_ == nullptr)
        return;
    // Columns lie on a fixed grid in time, so that the picture scrolls and does not shimmer.
    const double pixels = TimelinePainter::plotArea(*this).width() * devicePixelRatioF();
    const auto columns = static_cast<size_t>(std::max(pixels, 1.0));
    const Time width = (window_.span() + columns - 1) / columns;
    const Time from = window_.begin() / width * width;
    const TraceQuery query{from, from + width * columns, columns};
    timeline_ =
        live_->ask([&query](Simulation& simulation) { return Timeline::of(simulation, query); });
    setMinimumHeight(TimelinePainter::leastHeight(*this, timeline_));
    update();
}

void TimingGraphs::follow(bool on) {
    window_.follow(on);
    stale_ = true;
}

void TimingGraphs::showWholeRun() {
    window_.showWholeRun();
    stale_ = true;
}

void TimingGraphs::zoom(double factor) {
    const std::optional<Time> marked = markedMoment();
    window_.zoom(factor, marked ? double(*marked - window_.begin()) / double(window_.span()) : 0.5);
    stale_ = true;
}

void TimingGraphs::zoomAt(double factor, double x) {
    // Zooming in on a place means that place, so the view stops moving.
    if (factor < 1)
        window_.follow(false);
    window_.zoom(factor, shareAt(x));
    stale_ = true;
}

void TimingGraphs::pan(double share) {
    window_.pan(share);
    stale_ = true;
}

void TimingGraphs::goToLoss(Direction direction) {
    const bool stepping = flagged_ && !window_.following() && inView(flagged_->time);
    const Time apart = window_.span() / kMarksAcross;
    const Time after = stepping ? flagged_->time + apart : window_.begin();
    const Time before = stepping ? flagged_->time - std::min(apart, flagged_->time) : window_.end();
    const auto loss = live_->ask([=](Simulation& simulation) {
        if (direction == Direction::Later) {
            const auto next = simulation.nextLoss(after);
            return next ? next : simulation.nextLoss(0);
        }
        const auto previous = simulation.previousLoss(before);
        return previous ? previous : simulation.previousLoss(simulation.now() + 1);
    });
    if (!loss)
        return;

    Time span = kWideView;
    if (loss->kind != Loss::HostDropout && loss->time >= timeline_.trace.detailFrom)
        span = stepping ? window_.span() : spanAroundLoss();
    clearMarks();
    flagged_ = loss;
    window_.centreOn(loss->time, span);
    fetch();
}

Time TimingGraphs::spanAroundLoss() const {
    const double rate = live_->status().audio.sampleRate;
    return rate > 0 ? static_cast<Time>(kSamplesAroundLoss / rate * kSecond) : kWideView;
}

void TimingGraphs::showLoss(const LossEvent& loss, Time from, Time to) {
    clearMarks();
    flagged_ = loss;
    blamed_ = {from, to};
    const Time reach = from < to ? std::max(loss.time, to) - std::min(loss.time, from) : Time{0};
    window_.centreOn(loss.time, std::max(spanAroundLoss(), reach * 5 / 2));
    fetch();
}

std::optional<LossEvent> TimingGraphs::lossNearest(Time time) const {
    return live_->ask([time](Simulation& simulation) {
        const auto earlier = simulation.previousLoss(time + 1);
        const auto later = simulation.nextLoss(time);
        return !later || (earlier && time - earlier->time <= later->time - time) ? earlier : later;
    });
}

std::optional<LossEvent> TimingGraphs::chosenLoss() const {
    if (flagged_ && inView(flagged_->time))
        return flagged_;
    return lossNearest(markedMoment().value_or(window_.end()));
}

void TimingGraphs::explainLoss() const {
    if (const std::optional<LossEvent> loss = chosenLoss(); loss && onLossChosen)
        onLossChosen(*loss);
}

std::optional<Time> TimingGraphs::markedMoment() const {
    const std::optional<Time> moment = flagged_ ? flagged_->time : mark_;
    return moment && inView(*moment) ? moment : std::nullopt;
}

void TimingGraphs::mark(Time time) {
    clearMarks();
    mark_ = std::min(time, timeline_.trace.now);
    // Or the mark would scroll out of view before it is used.
    if (!window_.showsWholeRun())
        follow(false);
}

void TimingGraphs::moveMark(int way) {
    const Time step = window_.span() / kMarkStepsAcross;
    const Time from = markedMoment().value_or(window_.at(0.5));
    const Time to = way > 0 ? from + step : from - std::min(from, step);
    if (!inView(to))
        pan(0.1 * way);
    mark(to);
    readsOutMark_ = true;
}

void TimingGraphs::markMiddle() {
    mark(window_.at(0.5));
}

void TimingGraphs::clearMarks() {
    flagged_.reset();
    blamed_ = {};
    mark_.reset();
    readsOutMark_ = false;
    update();
}

bool TimingGraphs::isOverLoss(QPointF position) const {
    if (!lossBand_.contains(position))
        return false;
    const auto columns = double(timeline_.trace.query.columns);
    const auto first = size_t(shareAt(position.x() - kClickPixels) * columns);
    const auto end = size_t(shareAt(position.x() + kClickPixels) * columns);
    for (const std::vector<uint32_t>& counts : timeline_.trace.losses.values) {
        for (size_t column = first; column < std::min(end, counts.size()); ++column) {
            if (counts[column] > 0)
                return true;
        }
    }
    return false;
}

double TimingGraphs::shareAt(double x) const {
    const QRect area = TimelinePainter::plotArea(*this);
    return std::clamp((x - area.left()) / area.width(), 0.0, 1.0);
}

void TimingGraphs::paintEvent(QPaintEvent* /*event*/) {
    Plot plot(this);
    const QRect area = TimelinePainter::plotArea(*this);
    if (timeline_.board == nullptr || area.isEmpty())
        return;
    TimelinePainter painter(plot, timeline_, area);
    painter.paintGraphs();
    lossBand_ = painter.lossBand();
    if (flagged_) {
        painter.paintStretch(blamed_.first, blamed_.second);
        painter.paintFlag(*flagged_);
    }
    if (mark_)
        painter.paintMark(*mark_, readsOutMark_);
    if (pointer())
        painter.paintReadOut(*pointer(), isOverLoss(*pointer()) ? "Click to see why" : "");
}

void TimingGraphs::resizeEvent(QResizeEvent* /*event*/) {
    stale_ = true;
}

void TimingGraphs::wheelEvent(QWheelEvent* event) {
    const QPointF notches = QPointF(event->angleDelta()) / QWheelEvent::DefaultDeltasPerStep;
    if (std::abs(notches.x()) > std::abs(notches.y()))
        pan(-0.1 * notches.x());
    else if (event->modifiers().testFlag(Qt::ShiftModifier))
        pan(-0.1 * notches.y());
    else
        zoomAt(std::pow(1.5, -notches.y()), event->position().x());
}

void TimingGraphs::mousePressEvent(QMouseEvent* event) {
    dragX_ = event->position().x();
    if (event->button() == Qt::LeftButton)
        click_ = event->position();
}

void TimingGraphs::mouseReleaseEvent(QMouseEvent* /*event*/) {
    const std::optional<QPointF> click = std::exchange(click_, std::nullopt);
    if (!click || live_ == nullptr)
        return;
    const Time time = window_.at(shareAt(click->x()));
    mark(time);
    if (const auto loss = isOverLoss(*click) ? lossNearest(time) : std::nullopt) {
        clearMarks();
        flagged_ = loss;
        if (onLossChosen)
            onLossChosen(*loss);
    }
}

/// Its own actions() are those that concern a moment.
void TimingGraphs::contextMenuEvent(QContextMenuEvent* event) {
    if (event->reason() == QContextMenuEvent::Mouse)
        mark(window_.at(shareAt(event->pos().x())));
    else if (!markedMoment())
        markMiddle();
    auto* menu = new QMenu(this);
    menu->setAttribute(Qt::WA_DeleteOnClose);
    menu->addActions(actions());
    menu->popup(event->globalPos());
}

void TimingGraphs::mouseMoveEvent(QMouseEvent* event) {
    Canvas::mouseMoveEvent(event);
    setCursor(isOverLoss(*pointer()) ? Qt::PointingHandCursor : Qt::ArrowCursor);
    if (click_ && (*pointer() - *click_).manhattanLength() >= kClickPixels)
        click_.reset();
    if (event->buttons().testFlag(Qt::LeftButton) && !click_) {
        const double moved = pointer()->x() - std::exchange(dragX_, pointer()->x());
        pan(-moved / TimelinePainter::plotArea(*this).width());
    }
}

void TimingGraphs::mouseDoubleClickEvent(QMouseEvent* event) {
    clearMarks();
    zoomAt(0.1, event->position().x());
}

void TimingGraphs::keyPressEvent(QKeyEvent* event) {
    const bool shifted = event->modifiers().testFlag(Qt::ShiftModifier);
    switch (event->key()) {
    case Qt::Key_Left: shifted ? moveMark(-1) : pan(-0.1); break;
    case Qt::Key_Right: shifted ? moveMark(1) : pan(0.1); break;
    case Qt::Key_Return:
    case Qt::Key_Enter: explainLoss(); break;
    case Qt::Key_PageUp: pan(-1); break;
    case Qt::Key_PageDown: pan(1); break;
    case Qt::Key_Up:
    case Qt::Key_Plus:
    case Qt::Key_Equal: zoom(0.5); break;
    case Qt::Key_Down:
    case Qt::Key_Minus: zoom(2); break;
    case Qt::Key_Home: showWholeRun(); break;
    case Qt::Key_End: follow(true); break;
    default: Canvas::keyPressEvent(event);
    }
}

} // namespace tonebench::gui
