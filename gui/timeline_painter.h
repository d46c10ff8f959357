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
    /// Points out a moment that was chosen.
    void paintMark(Time time, bool withReadOut);
    /// Shades the stretch that made a sample late.
    void paintStretch(Time from, Time to);
    void paintReadOut(QPointF pointer, const QString& hint = {});
    /// Where paintGraphs() has drawn late and lost samples.
    QRectF lossBand() const { return lossBand_; }

private:
    // In lines of text.
    static constexpr double kTitle = 1.55;
    static constexpr double kRow = 1.05;
    static constexpr double kStrip = 1.3;
    static constexpr double kGap = 0.45;
    static constexpr double kLossRadius = 0.33;

    /// Which rows share one strip, where height is short.
    enum class Folding : uint8_t { None, Losses, LossesAndTasks };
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

    static double fixedLines(const Timeline& timeline, Folding folding);
    double shareHeight() const;

    /// Takes the next `height` pixels for a graph, and draws its background and the time grid.
    QRectF addLane(double height);
    /// The same, below a line with the graph's name, its unit and the keys to its colours.
    QRectF addTitledLane(double height, const QString& name, const QString& about,
                         const std::vector<Key>& keys = {});
    /// One row, with its name at the left.
    QRectF addStrip(const QString& name);
    void nameRow(const std::string& name, double middle);

    void paintTimeAxis();
    void paintSlack(double height);
    void paintSlackValues(const QRectF& lane, const Scale& y);
    void paintLosses();
    /// False if there is none in view.
    bool paintLossMarks(Loss loss, double middle);
    void paintFifo(double height);
    void paintLoad(double height);
    void paintHandlers();
    void paintTasks();
    void paintBusiestTasks(const QRectF& lane);
    void paintOutput(double height);
    void paintProbe(const ProbeLane& probe, double height);
    void paintFrames();
    void paintPresses();

    void paintSignal(const std::vector<Extent>& values, const Scale& y, const QColor& colour);
    void paintShares(const std::vector<float>& shares, double middle, const QColor& colour);
    void paintPointer(Time time, const QColor& colour, const QStringList& words);
    void fillColumns(const QColor& colour, double least,
                     const std::function<Reach(size_t column)>& reachOf);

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
    Folding folding_ = Folding::None;
    QRectF lossBand_;
    Time tickStep_;
    std::vector<Time> ticks_;
};

} // namespace tonebench::gui
