#include "gui/board_parts.h"

#include "gui/theme.h"

#include <QPainter>

#include <algorithm>
#include <cmath>

namespace tonebench::gui {
namespace {

constexpr QColor kPressed(0x2f, 0x86, 0xf0);
constexpr QColor kLatched(0xff, 0xb0, 0x20);
constexpr double kGlowRadius = 1.25; ///< In widths of the LED.

QBrush litFromAbove(const QRectF& area, const QColor& top, const QColor& bottom) {
    QLinearGradient gradient(area.topLeft(), area.bottomLeft());
    gradient.setColorAt(0, top);
    gradient.setColorAt(1, bottom);
    return gradient;
}

void paintPadlock(QPainter& painter, QPointF centre, double size) {
    const QColor ink(0x2a, 0x1d, 0x00);
    painter.setPen(Qt::NoPen);
    painter.setBrush(kLatched);
    painter.drawEllipse(centre, size, size);
    painter.fillRect(QRectF(centre + QPointF(-0.5, -0.1) * size, QSizeF(1, 0.7) * size), ink);
    painter.setPen(QPen(ink, size * 0.17));
    painter.setBrush(Qt::NoBrush);
    painter.drawRoundedRect(QRectF(centre + QPointF(-0.3, -0.6) * size, QSizeF(0.6, 1) * size),
                            size * 0.3, size * 0.3);
}

} // namespace

QRectF reachOf(const QRectF& area) {
    const double margin = std::max(area.width(), area.height()) * kGlowRadius;
    return {area.center() - QPointF(margin, margin), QSizeF(margin, margin) * 2};
}

void paintPushButton(QPainter& painter, const QRectF& area, const QString& key, bool pressed,
                     bool latched) {
    const double size = std::min(area.width(), area.height());
    const double corner = size * 0.1;
    painter.setPen(Qt::NoPen);
    painter.setBrush(withAlpha(Qt::black, 0.3));
    painter.drawRoundedRect(area.translated(size * 0.02, size * 0.05), corner, corner);
    painter.setBrush(litFromAbove(area, QColor(0xee, 0xf1, 0xf3), QColor(0xa0, 0xa9, 0xb1)));
    painter.drawRoundedRect(area, corner, corner);

    painter.setBrush(QColor(0x4a, 0x50, 0x57));
    const QRectF rivets = area.adjusted(corner * 1.2, corner * 1.2, -corner * 1.2, -corner * 1.2);
    for (const QPointF rivet :
         {rivets.topLeft(), rivets.topRight(), rivets.bottomLeft(), rivets.bottomRight()})
        painter.drawEllipse(rivet, size * 0.045, size * 0.045);

    const double radius = size * 0.37;
    painter.setBrush(QColor(0x0c, 0x0e, 0x10));
    painter.drawEllipse(area.center() + QPointF(0, size * 0.02), radius * 1.05, radius * 1.05);
    const QPointF lift(0, size * (pressed ? 0.02 : -0.03));
    const QColor cap = latched ? kLatched : pressed ? kPressed : QColor(0x3a, 0x3f, 0x46);
    painter.setBrush(
        litFromAbove(area, cap.lighter(pressed ? 90 : 150), cap.darker(pressed ? 95 : 150)));
    painter.drawEllipse(area.center() + lift, radius, radius);

    QFont font = painter.font();
    font.setPixelSize(std::max(1, qRound(size * (key.size() > 1 ? 0.2 : 0.36))));
    font.setBold(true);
    painter.setFont(font);
    painter.setPen(latched ? Qt::black : Qt::white);
    painter.drawText(area.translated(lift), Qt::AlignCenter, key);
    if (latched)
        paintPadlock(painter, area.topRight() + QPointF(-0.06, 0.06) * size, size * 0.18);
}

void paintLed(QPainter& painter, const QRectF& area, const QColor& colour, double duty) {
    // The eye averages the light, and a screen's values are that light to the power 1/2.2.
    const double brightness = std::pow(std::clamp(duty, 0.0, 1.0), 1 / 2.2);
    const double corner = area.height() * 0.2;
    painter.setPen(QPen(withAlpha(Qt::black, 0.55), area.height() * 0.06));
    painter.setBrush(blend(blend(QColor(0x20, 0x22, 0x20), colour, 0.14), colour, brightness));
    painter.drawRoundedRect(area, corner, corner);

    const double radius = area.width() * kGlowRadius;
    QRadialGradient glow(area.center(), radius);
    glow.setColorAt(0, withAlpha(blend(colour, Qt::white, 0.85), 0.06 + 0.94 * brightness));
    glow.setColorAt(0.28, withAlpha(blend(colour, Qt::white, 0.15), 0.7 * brightness));
    glow.setColorAt(0.6, withAlpha(colour, 0.22 * brightness));
    glow.setColorAt(1, withAlpha(colour, 0));
    painter.setPen(Qt::NoPen);
    painter.setBrush(glow);
    painter.drawEllipse(area.center(), radius, radius);
}

} // namespace tonebench::gui
