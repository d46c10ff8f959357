#pragma once

#include "gui/canvas.h"
#include "gui/time_window.h"
#include "gui/timeline.h"

namespace tonebench {
class LiveSimulation;
}

namespace tonebench::gui {

/// The timing graphs of a run, zoomed and panned by mouse and keyboard.
class TimingGraphs : public Canvas {
public:
    enum class Direction : uint8_t { Earlier, Later };

    explicit TimingGraphs(QWidget* parent = nullptr);

    /// Told when a loss is clicked.
    std::function<void(LossEvent)> onLossChosen;

    /// `live` must outlive its use here.
    void attach(LiveSimulation& live);
    /// Fetches what has happened by `now`, if any of it would show.
    void advance(Time now);
    /// Fetches afresh, as is needed once something else is watched.
    void fetch();

    const TimeWindow& timeWindow() const { return window_; }
    const Timeline& timeline() const { return timeline_; }

    void follow(bool on);
    void showWholeRun();
    /// About the marked moment, or else the middle of the graphs.
    void zoom(double factor);
    /// Goes on from the loss last gone to, or else from what is in view, and round at the ends.
    void goToLoss(Direction direction);

    /// Brings a loss into view, with the stretch that made it late.
    void showLoss(const LossEvent& loss, Time from, Time to);
    /// The one that was gone to, while it is in view. Or else the nearest to the mark, or to the
    /// end of the view.
    std::optional<LossEvent> chosenLoss() const;
    /// Tells onLossChosen of that one.
    void explainLoss() const;
    /// The moment that was clicked or the loss that was gone to, while it is in view.
    std::optional<Time> markedMoment() const;
    void markMiddle();
    void clearMarks();

protected:
    void paintEvent(QPaintEvent* event) override;
    void resizeEvent(QResizeEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void mouseDoubleClickEvent(QMouseEvent* event) override;
    void contextMenuEvent(QContextMenuEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;

private:
    double shareAt(double x) const;
    void zoomAt(double factor, double x);
    void pan(double share);
    void mark(Time time);
    /// A step later, or earlier if `way` is -1. The view follows.
    void moveMark(int way);
    bool inView(Time time) const { return window_.begin() <= time && time <= window_.end(); }
    bool isOverLoss(QPointF position) const;
    std::optional<LossEvent> lossNearest(Time time) const;
    Time spanAroundLoss() const;

    LiveSimulation* live_ = nullptr;
    TimeWindow window_;
    Timeline timeline_;
    std::optional<LossEvent> flagged_;
    std::pair<Time, Time> blamed_; ///< The stretch that made the flagged sample late.
    std::optional<Time> mark_;
    bool readsOutMark_ = false; ///< The keys have put it there.
    QRectF lossBand_;
    std::optional<QPointF> click_; ///< Where the button went down, until that becomes a drag.
    double dragX_ = 0;
    bool stale_ = false;
};

} // namespace tonebench::gui
