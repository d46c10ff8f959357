#pragma once

#include <QRectF>

class QColor;
class QImage;
class QPainter;
class QString;

namespace tonebench::gui {

/// All that painting a part in `area` may touch, its glow included.
QRectF reachOf(const QRectF& area);

void paintPushButton(QPainter& painter, const QRectF& area, const QString& key, bool pressed,
                     bool latched);
void paintPianoKey(QPainter& painter, const QRectF& area, bool black, const QString& key,
                   bool pressed, bool latched);
void paintSlideSwitch(QPainter& painter, const QRectF& area, bool up);
/// `key` is as in ControlInfo. A key that `playsNote` stands out.
void paintComputerKey(QPainter& painter, const QRectF& area, const QString& key, bool playsNote,
                      bool pressed, bool latched);
/// `detents` count clockwise from the pointer's rest at the top.
void paintKnob(QPainter& painter, const QRectF& area, double detents, const QString& key,
               bool pressed, bool latched);
/// `lean` goes from -1 to 1, rightward and upward.
void paintStick(QPainter& painter, const QRectF& area, QPointF lean, const QString& key,
                bool pressed, bool latched);
/// Names the computer keys that move a knob or an axis, at two opposite edges of it.
void paintKeyTags(QPainter& painter, QPointF lessAt, const QString& less, QPointF moreAt,
                  const QString& more, double size);
/// Frames the control that the arrow keys have reached. `pixel` is one of the screen's.
void paintCursor(QPainter& painter, const QRectF& area, double pixel);
void paintDisplay(QPainter& painter, const QRectF& area, const QImage& picture);
/// `segments` has a bit for each that is lit, from a in bit 0 to g in bit 6.
void paintDigit(QPainter& painter, const QRectF& area, const QColor& colour, unsigned segments);
/// `duty` is the share of the time that it is lit.
void paintLed(QPainter& painter, const QRectF& area, const QColor& colour, double duty);

} // namespace tonebench::gui
