#include "gui/loss_mark.h"

#include <QPainter>

namespace tonebench::gui {

QColor colourOf(Loss loss, const Theme& theme) {
    switch (loss) {
    case Loss::Underrun: return theme.bad;
    case Loss::Starved: return theme.caution;
    case Loss::Dropped: return theme.dropped;
    default: return theme.faint;
    }
}

void paintLossMark(QPainter& painter, Loss loss, QPointF centre, double radius,
                   const Theme& theme) {
    painter.save();
    painter.setRenderHint(QPainter::Antialiasing);
    painter.translate(centre);
    painter.scale(radius, radius);
    painter.setPen(Qt::NoPen);
    painter.setBrush(colourOf(loss, theme));
    switch (loss) {
    case Loss::Underrun: painter.drawPolygon(QPolygonF({{-1, -0.9}, {1, -0.9}, {0, 1}})); break;
    case Loss::Starved:
        painter.drawPolygon(QPolygonF({{-1, 0}, {0, -1.1}, {1, 0}, {0, 1.1}}));
        break;
    case Loss::Dropped: painter.drawRect(QRectF(-0.8, -0.8, 1.6, 1.6)); break;
    case Loss::HostDropout:
        painter.setPen(QPen(painter.brush(), 0.36));
        painter.setBrush(theme.surface);
        painter.drawEllipse(QPointF(), 0.75, 0.75);
        break;
    }
    painter.restore();
}

} // namespace tonebench::gui
