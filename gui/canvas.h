#pragma once

#include <QWidget>

#include <optional>

namespace tonebench::gui {

/// A graph that reads out what is pointed at, by the mouse or with the left and right arrows.
class Canvas : public QWidget {
protected:
    Canvas(const QString& name, QWidget* parent);

    const std::optional<QPointF>& pointer() const { return pointer_; }
    /// Where an arrow key takes the pointer: `way` is 1 for the right one, or -1.
    virtual QPointF nextPointer(int way) const;

    void mouseMoveEvent(QMouseEvent* event) override;
    void keyPressEvent(QKeyEvent* event) override;
    void leaveEvent(QEvent* event) override;
    void focusOutEvent(QFocusEvent* event) override;

private:
    void pointAt(std::optional<QPointF> place);

    std::optional<QPointF> pointer_;
};

} // namespace tonebench::gui
