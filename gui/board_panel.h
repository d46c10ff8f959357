#pragma once

#include "sim/runner/board.h"

#include <QPixmap>
#include <QWidget>

#include <optional>

class QSvgRenderer;

namespace tonebench::gui {

/// The picture of a board, with the controls and indicators that it declares.
///
/// A control's key works anywhere in the panel's window, except where text is being typed.
class BoardPanel : public QWidget {
public:
    explicit BoardPanel(QWidget* parent = nullptr);

    /// Told each time the user presses or releases a control.
    std::function<void(size_t control, bool pressed)> onControl;

    /// Starts with all controls released. `board` must outlive its use here.
    void setBoard(const BoardInfo& board);
    /// The share of the time that each indicator is lit.
    void showIndicators(const std::vector<double>& duty);
    /// The controls as the board has them, which a script may work as well.
    void showControls(const std::vector<double>& values);
    void releaseLatches();

    /// Where a part of the drawing lies in this widget.
    QRectF place(const Area& area) const;

    QSize sizeHint() const override { return {500, 392}; }
    QSize minimumSizeHint() const override { return {300, 235}; }
    int heightForWidth(int width) const override;

protected:
    bool event(QEvent* event) override;
    bool eventFilter(QObject* receiver, QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;

private:
    /// What holds one control down.
    struct Hold {
        bool mouse = false;
        std::optional<uint32_t> key;
        bool latch = false;
        bool told = false;
        bool onBoard = false;

        bool byUser() const { return mouse || key || latch; }
    };

    QTransform drawingToWidget() const;
    std::optional<size_t> controlAt(QPointF position) const;
    bool pressKey(const QKeyEvent& event);
    bool releaseKey(const QKeyEvent& event);
    void letGo();
    void tellChanges();
    void repaintAround(const Area& area);

    const BoardInfo* board_ = nullptr;
    QSvgRenderer* drawing_;
    QPixmap backdrop_;
    std::vector<Hold> holds_;
    std::vector<double> duty_;
};

} // namespace tonebench::gui
