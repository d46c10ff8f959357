#pragma once

#include <QRectF>

class QColor;
class QPainter;
class QString;

namespace tonebench::gui {

/// All that painting a part in `area` may touch, its glow included.
QRectF reachOf(const QRectF& area);

void paintPushButton(QPainter& painter, const QRectF& area, const QString& key, bool pressed,
                     bool latched);
/// `duty` is the share of the time that it is lit.
void paintLed(QPainter& painter, const QRectF& area, const QColor& colour, double duty);

} // namespace tonebench::gui
