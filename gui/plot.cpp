#include "gui/plot.h"

#include <QWidget>

namespace tonebench::gui {

QFont Plot::fontFor(const QWidget& widget) {
    return scaled(widget.font(), 0.92);
}

Plot::Plot(QWidget* widget) : QPainter(widget), theme(themeOf(widget->palette())) {
    setFont(fontFor(*widget));
    fillRect(widget->rect(), theme.surface);
}

QRectF Plot::label(QPointF anchor, Qt::Alignment alignment, const QString& text,
                   const QColor& colour) {
    QRectF box(0, 0, textWidth(text), lineHeight());
    box.moveCenter(anchor);
    if (alignment.testFlag(Qt::AlignLeft))
        box.moveLeft(anchor.x());
    if (alignment.testFlag(Qt::AlignRight))
        box.moveRight(anchor.x());
    if (alignment.testFlag(Qt::AlignTop))
        box.moveTop(anchor.y());
    if (alignment.testFlag(Qt::AlignBottom))
        box.moveBottom(anchor.y());
    setPen(colour);
    drawText(QPoint(qRound(box.left()), qRound(box.top()) + fontMetrics().ascent()), text);
    return box;
}

QRectF Plot::title(QPointF anchor, Qt::Alignment alignment, const QString& text,
                   const QColor& colour) {
    const QFont plain = font();
    QFont bold = plain;
    bold.setBold(true);
    setFont(bold);
    const QRectF box = label(anchor, alignment, text, colour);
    setFont(plain);
    return box;
}

void Plot::caption(const QRectF& area, const QString& name, const QString& about) {
    const double middle = area.top() - 0.6 * lineHeight();
    const double left = title({area.left(), middle}, Qt::AlignLeft, name, theme.text).right() + 8;
    label({left, middle}, Qt::AlignLeft, elided(about, area.right() - left), theme.faint);
}

void Plot::valueTick(const QRectF& area, double y, const QString& text) {
    fillRect(QRectF(area.left(), y - 0.5, area.width(), 1), theme.grid);
    const double half = lineHeight() / 2 - 2;
    const double inside = std::max(area.top() + half, std::min(y, area.bottom() - half));
    label({area.left() - 6, inside}, Qt::AlignRight, text, theme.faint);
}

void Plot::bottomTick(const QRectF& area, double x, const QString& text) {
    fillRect(QRectF(x - 0.5, area.top(), 1, area.height()), theme.grid);
    const double furthest = window().width() - textWidth(text) / 2 - 2;
    label({std::min(x, furthest), area.bottom() + 4}, Qt::AlignTop, text, theme.faint);
}

void Plot::bar(double left, double right, double y1, double y2, const QColor& colour,
               double least) {
    const double height = std::max(std::abs(y2 - y1), least);
    fillRect(QRectF(left, (y1 + y2 - height) / 2, right - left, height), colour);
}

void Plot::notice(const QRectF& area, const QString& text) {
    label(area.center(), Qt::AlignCenter, text, theme.faint);
}

void Plot::note(QPointF point, const QStringList& lines) {
    constexpr double kPadding = 6;
    constexpr double kOffset = 12;
    double width = textWidth(lines.first()) * 1.17;
    for (const QString& line : lines)
        width = std::max(width, textWidth(line));
    QRectF box(point + QPointF(kOffset, kOffset),
               QSizeF(width + 2 * kPadding, lineHeight() * double(lines.size()) + kPadding));
    if (box.right() > window().width())
        box.moveLeft(std::max(point.x() - kOffset - box.width(), 0.0));
    if (box.bottom() > window().height())
        box.moveTop(std::max(point.y() - kOffset - box.height(), 0.0));

    setPen(theme.faint);
    setBrush(theme.surface);
    drawRect(box.toRect());
    QPointF corner = box.topLeft() + QPointF(kPadding, kPadding / 2);
    title(corner, Qt::AlignLeft | Qt::AlignTop, lines.first(), theme.text);
    for (const QString& line : lines.sliced(1)) {
        corner.ry() += lineHeight();
        label(corner, Qt::AlignLeft | Qt::AlignTop, line, theme.text);
    }
}

void Plot::dot(QPointF centre, double radius, const QColor& colour) {
    setRenderHint(Antialiasing);
    setPen(Qt::NoPen);
    setBrush(colour);
    drawEllipse(centre, radius, radius);
    setRenderHint(Antialiasing, false);
}

QString Plot::elided(const QString& text, double width) const {
    return fontMetrics().elidedText(text, Qt::ElideRight, qRound(width));
}

QFont scaled(QFont font, double factor) {
    if (font.pointSizeF() > 0)
        font.setPointSizeF(font.pointSizeF() * factor);
    else
        font.setPixelSize(qRound(font.pixelSize() * factor));
    return font;
}

} // namespace tonebench::gui
