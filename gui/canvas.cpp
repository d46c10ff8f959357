#include "gui/canvas.h"

#include <QKeyEvent>

#include <algorithm>

namespace tonebench::gui {

Canvas::Canvas(const QString& name, QWidget* parent) : QWidget(parent) {
    setAccessibleName(name);
    setAttribute(Qt::WA_OpaquePaintEvent);
    setFocusPolicy(Qt::WheelFocus);
    setMouseTracking(true);
}

QPointF Canvas::nextPointer(int way) const {
    constexpr double kStepPixels = 4;
    const QPointF from = pointer_.value_or(rect().center());
    return {std::clamp(from.x() + way * kStepPixels, 0.0, double(width())), from.y()};
}

void Canvas::pointAt(std::optional<QPointF> place) {
    pointer_ = place;
    update();
}

void Canvas::mouseMoveEvent(QMouseEvent* event) {
    pointAt(event->position());
}

void Canvas::keyPressEvent(QKeyEvent* event) {
    if (event->key() == Qt::Key_Left || event->key() == Qt::Key_Right)
        pointAt(nextPointer(event->key() == Qt::Key_Right ? 1 : -1));
    else
        QWidget::keyPressEvent(event);
}

void Canvas::leaveEvent(QEvent* /*event*/) {
    pointAt(std::nullopt);
}

void Canvas::focusOutEvent(QFocusEvent* /*event*/) {
    pointAt(std::nullopt);
}

} // namespace tonebench::gui
