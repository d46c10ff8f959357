#pragma once

#include "sim/runner/board.h"

#include <QElapsedTimer>
#include <QImage>
#include <QPixmap>
#include <QWidget>

#include <optional>

class QSvgRenderer;

namespace tonebench::gui {

/// The picture of a board, with the controls and indicators that it declares.
///
/// A control's key works anywhere in the panel's window, except where text is being typed.
/// Among several modules, the keys go to the one that was last clicked, or chosen with Alt+digit.
/// A keyboard that is plugged into the board takes its keys from the window's shortcuts too: Tab
/// and the function keys while the panel has the focus, arrows and the like unless a list or a
/// button has it, and the others always.
///
/// While the panel has the focus ring, the arrows walk from control to control and Space presses.
class BoardPanel : public QWidget {
public:
    explicit BoardPanel(QWidget* parent = nullptr);

    /// Told each time the user presses or releases a control, or moves an axis.
    std::function<void(size_t control, double value)> onControl;
    std::function<void(size_t control, int detents)> onTurn;

    /// Starts with all controls released. `board` must outlive its use here.
    void setBoard(const BoardInfo& board);
    /// The share of the time that each indicator is lit.
    void showIndicators(const std::vector<double>& duty);
    /// The controls as the board has them, which a script may work as well.
    void showControls(const std::vector<double>& values);
    void showKnobs(const std::vector<double>& positions);
    void showPicture(size_t indicator, const Picture& picture);
    /// As a right-click does.
    void toggleLatch(size_t control);
    void releaseLatches();
    /// After a rewind: drops the latches that the board does not have yet, and tells no one.
    void forgetLaterLatches();

    /// One line on how to work it now.
    QString hint() const;
    /// Where a part of the drawing lies in this widget.
    QRectF place(const Area& area) const;

    /// Too wide to stand beside the graphs.
    bool isWide() const { return drawingBox().width() > 3 * drawingBox().height(); }

    QSize sizeHint() const override { return {500, 392}; }
    QSize minimumSizeHint() const override { return {300, 190}; }
    int heightForWidth(int width) const override;

protected:
    bool event(QEvent* event) override;
    bool eventFilter(QObject* receiver, QEvent* event) override;
    void paintEvent(QPaintEvent* event) override;
    void mousePressEvent(QMouseEvent* event) override;
    void mouseReleaseEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;
    void wheelEvent(QWheelEvent* event) override;

private:
    /// What holds one control down, or an axis off its centre.
    struct Hold {
        double mouse = 0;
        std::optional<uint32_t> key; ///< For an axis, the one that moves it up or right.
        std::optional<uint32_t> lessKey;
        bool latch = false;
        double told = 0;
        double onBoard = 0;
        double position = 0; ///< Of a knob, in detents.

        double byUser() const {
            return mouse != 0 ? mouse : int(key || latch) - int(lessKey.has_value());
        }
        double shown() const { return byUser() != 0 ? byUser() : onBoard; }
    };
    /// The left button is down on a control.
    struct Drag {
        size_t control = 0;
        QPointF start;
        bool moved = false;
        int detents = 0;
    };

    /// Of all modules together.
    QRectF drawingBox() const;
    QTransform drawingToWidget() const;
    void renderBackdrop(double pixelRatio);
    void paintControl(QPainter& painter, size_t control) const;
    std::optional<size_t> controlAt(QPointF position) const;
    std::optional<size_t> axisOf(size_t stick, ControlInfo::Kind kind) const;
    void chooseModule(size_t module);
    void drag(QPointF position);
    void turn(size_t control, int detents);
    std::optional<size_t> computerKeyFor(const QKeyEvent& event) const;
    bool hasKeyboard() const;
    bool isWalking() const;
    bool walk(const QKeyEvent& event);
    bool pressKey(const QKeyEvent& event);
    bool releaseKey(const QKeyEvent& event);
    bool isRepeat(const QKeyEvent& press);
    void lift(uint32_t key);
    void letGo();
    void tellChanges();
    void repaintAround(const Area& area);

    const BoardInfo* board_ = nullptr;
    QSvgRenderer* drawing_;
    QPixmap backdrop_;
    std::vector<Hold> holds_;
    std::optional<Drag> drag_;
    std::map<uint32_t, uint64_t> doubtfulReleases_; ///< Time stamps, by key.
    QElapsedTimer lastTurn_;
    int wheelRest_ = 0; ///< Less than a notch, from a touchpad.
    size_t module_ = 0;
    std::optional<size_t> cursor_; ///< The control that Space presses during a walk.
    std::vector<double> duty_;
    std::vector<QImage> pictures_;
};

} // namespace tonebench::gui
