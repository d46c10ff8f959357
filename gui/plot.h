#pragma once

#include "gui/theme.h"

#include <QPainter>

namespace tonebench::gui {

/// Maps values to pixels along one axis.
struct Scale {
    double low = 0;
    double high = 1;
    double lowPixel = 0;
    double highPixel = 1;

    static Scale across(const QRectF& area, double low, double high) {
        return {low, high, area.left(), area.right()};
    }
    static Scale upward(const QRectF& area, double low, double high) {
        return {low, high, area.bottom(), area.top()};
    }
    double pixel(double value) const {
        return lowPixel + (value - low) / (high - low) * (highPixel - lowPixel);
    }
};

/// A painter that knows the theme and the parts that all graphs share.
class Plot : public QPainter {
public:
    static QFont fontFor(const QWidget& widget);

    explicit Plot(QWidget* widget);

    const Theme& theme;

    /// Writes `text` with its edge or middle at `anchor`, as `alignment` says.
    QRectF label(QPointF anchor, Qt::Alignment alignment, const QString& text,
                 const QColor& colour);
    /// The same in bold.
    QRectF title(QPointF anchor, Qt::Alignment alignment, const QString& text,
                 const QColor& colour);
    /// Names the graph in `area`, above it.
    void caption(const QRectF& area, const QString& name, const QString& about);
    /// A grid line across `area`, named at its left.
    void valueTick(const QRectF& area, double y, const QString& text);
    /// A grid line down `area`, named below it.
    void bottomTick(const QRectF& area, double x, const QString& text);
    /// Fills between two heights in either order, and never less than `least` pixels.
    void bar(double left, double right, double y1, double y2, const QColor& colour,
             double least = 1);
    /// A few words in the middle of an empty graph.
    void notice(const QRectF& area, const QString& text);
    /// A box of text beside `point`, on the side that has room. The first line is its heading.
    void note(QPointF point, const QStringList& lines);
    void dot(QPointF centre, double radius, const QColor& colour);

    QString elided(const QString& text, double width) const;
    double lineHeight() const { return fontMetrics().height(); }
    double textWidth(const QString& text) const { return fontMetrics().horizontalAdvance(text); }
};

/// `font` made larger or smaller.
QFont scaled(QFont font, double factor);

} // namespace tonebench::gui
