#pragma once

#include "gui/plot.h"
#include "gui/timeline.h"

namespace tonebench::gui {

/// Draws the timing graphs, one below another, over their common time axis.
class TimelinePainter {
public:
    /// The part of `widget` that the graphs share. It does not depend on what they show.
    static QRect plotArea(const QWidget& widget);
    static int leastHeight(const QWidget& widget, const Timeline& timeline);

    TimelinePainter(Plot& plot, const Timeline& timeline, const QRect& area);

    void paintGraphs();
    /// Points out a loss that was gone to.
    void paintFlag(const LossEvent& loss);
    void paintReadOut(QPointF pointer);

private:
    /// The heights between which one column is filled.
    struct Reach {
        bool filled = false;
        double from = 0;
        double to = 0;
        bool operator==(const Reach&) const = default;
    };
    struct Key {
        QString name;
        QColor colour;
    };

    /// Takes the next `height` pixels for a graph, and draws its background and the time grid.
    QRectF addLane(double height);
    /// The same, below a line with the graph's name, its unit and the keys to its colours.
    QRectF addTitledLane(double height, const QString& name, const QString& about,
                         const std::vector<Key>& keys = {});

    void paintTimeAxis();
    void paintSlack(double height);
    void paintSlackValues(const QRectF& lane, const Scale& y);
    void paintLosses();
    void paintLoad(double height);
    void paintHandlers();
    void paintOutput(double height);
    void paintProbe(const ProbeLane& probe, double height);
    void paintFrames();
    void paintPresses();

    void paintSignal(const std::vector<Extent>& values, const Scale& y, const QColor& colour);
    template <typename ReachOf>
    void fillColumns(const QColor& colour, double least, ReachOf reachOf);

    double xOf(Time time) const;
    double xOfColumn(size_t column) const;
    /// The pixels from one deadline to the next, or 0 if samples are not shown one by one.
    double sampleWidth() const;

    Plot& plot_;
    const Theme& theme_;
    const Timeline& timeline_;
    const TraceView& trace_;
    QRectF area_;
    double line_;
    double top_; ///< Of the next lane.
    Time tickStep_;
    std::vector<Time> ticks_;
};

} // namespace tonebench::gui
