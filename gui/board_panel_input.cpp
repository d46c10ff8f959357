// BoardPanel: the mouse, and what it shares with the keys.

#include "gui/board_panel.h"

#include <QMouseEvent>
#include <QToolTip>

namespace tonebench::gui {
namespace {

using Kind = ControlInfo::Kind;

bool isPianoKey(const ControlInfo& control) {
    return control.kind == Kind::WhiteKey || control.kind == Kind::BlackKey;
}

QString tipFor(const ControlInfo& control) {
    if (control.kind == Kind::SlideSwitch)
        return QString("%1. Click to slide it.").arg(control.name.c_str());
    if (control.key.empty())
        return QString("%1. Right-click to latch it.").arg(control.name.c_str());
    const char* how = control.kind == Kind::Knob
                          ? " Drag it or roll the wheel to turn it, and click to push it."
                      : control.kind == Kind::Stick ? " Drag it to move it, and click to push it."
                                                    : "";
    return QString("%1 (key %2).%3 Right-click to latch it.")
        .arg(control.name.c_str(), control.key.c_str(), how);
}

} // namespace

void BoardPanel::chooseModule(size_t module) {
    if (module < board_->modules && std::exchange(module_, module) != module)
        update();
}

void BoardPanel::mousePressEvent(QMouseEvent* event) {
    if (board_ == nullptr)
        return;
    // The click has ended a walk.
    update();
    const QRectF all = drawingToWidget().mapRect(drawingBox());
    if (const QPointF at = event->position(); all.contains(at))
        chooseModule(size_t((at.x() - all.left()) / all.width() * double(board_->modules)));
    const auto control = controlAt(event->position());
    if (!control)
        return;
    cursor_ = control;
    const ControlInfo& info = board_->controls[*control];
    Hold& hold = holds_[*control];
    if (event->button() == Qt::RightButton || event->modifiers().testFlag(Qt::ShiftModifier) ||
        info.kind == Kind::SlideSwitch) {
        hold.latch = !hold.latch;
    } else if (event->button() == Qt::LeftButton) {
        drag_ = Drag{*control, event->position()};
        // What can be dragged is pushed only once the click is known to be no drag.
        if (info.kind != Kind::Knob && info.kind != Kind::Stick) {
            hold.mouse = 1;
            hold.latch = false;
        }
    }
    repaintAround(info.area);
    tellChanges();
}

void BoardPanel::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton)
        return;
    if (const auto ended = std::exchange(drag_, std::nullopt); ended && !ended->moved) {
        holds_[ended->control].mouse = 1;
        holds_[ended->control].latch = false;
        tellChanges();
    }
    for (Hold& hold : holds_)
        hold.mouse = 0;
    tellChanges();
}

void BoardPanel::mouseMoveEvent(QMouseEvent* event) {
    if (drag_)
        drag(event->position());
    else
        setCursor(controlAt(event->position()) ? Qt::PointingHandCursor : Qt::ArrowCursor);
}

void BoardPanel::drag(QPointF position) {
    constexpr double kClickPixels = 4;
    constexpr double kPixelsPerDetent = 16;
    const ControlInfo& control = board_->controls[drag_->control];
    const QPointF way = position - drag_->start;
    if (way.manhattanLength() < kClickPixels && !drag_->moved)
        return;
    drag_->moved = true;
    if (control.kind == Kind::Knob) {
        const int detents = qRound((way.x() - way.y()) / kPixelsPerDetent);
        turn(drag_->control, detents - drag_->detents);
        drag_->detents = detents;
    } else if (control.kind == Kind::Stick) {
        const QPointF lean = way / (place(control.area).width() * 0.75);
        if (const auto axis = axisOf(drag_->control, Kind::AxisX))
            holds_[*axis].mouse = std::clamp(lean.x(), -1.0, 1.0);
        if (const auto axis = axisOf(drag_->control, Kind::AxisY))
            holds_[*axis].mouse = std::clamp(-lean.y(), -1.0, 1.0);
    } else if (const auto next = controlAt(position);
               next && isPianoKey(control) && isPianoKey(board_->controls[*next])) {
        holds_[drag_->control].mouse = 0;
        drag_->control = *next;
        holds_[*next].mouse = 1;
    }
    tellChanges();
}

void BoardPanel::wheelEvent(QWheelEvent* event) {
    const auto control = controlAt(event->position());
    if (!control || board_->controls[*control].kind != Kind::Knob) {
        event->ignore();
        return;
    }
    wheelRest_ += event->angleDelta().y();
    turn(*control, wheelRest_ / QWheelEvent::DefaultDeltasPerStep);
    wheelRest_ %= QWheelEvent::DefaultDeltasPerStep;
}

void BoardPanel::turn(size_t control, int detents) {
    if (detents == 0 || !onTurn)
        return;
    lastTurn_.start();
    onTurn(control, detents);
}

bool BoardPanel::event(QEvent* event) {
    if (event->type() != QEvent::ToolTip)
        return QWidget::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    QString tip;
    if (const auto control = controlAt(help->pos()))
        tip = tipFor(board_->controls[*control]);
    for (size_t i = 0; i < duty_.size(); ++i) {
        const IndicatorInfo& info = board_->indicators[i];
        if (info.kind == IndicatorInfo::Kind::Led && place(info.area).contains(help->pos()))
            tip = QString("%1 is lit %2% of the time")
                      .arg(info.name.c_str())
                      .arg(qRound(duty_[i] * 100));
    }
    QToolTip::showText(help->globalPos(), tip, this);
    return true;
}

void BoardPanel::letGo() {
    drag_.reset();
    for (Hold& hold : holds_) {
        hold.mouse = 0;
        hold.key.reset();
        hold.lessKey.reset();
    }
    tellChanges();
}

void BoardPanel::tellChanges() {
    for (size_t i = 0; i < holds_.size(); ++i) {
        Hold& hold = holds_[i];
        if (std::exchange(hold.told, hold.byUser()) == hold.byUser())
            continue;
        repaintAround(board_->controls[i].area);
        if (onControl)
            onControl(i, hold.told);
    }
}

} // namespace tonebench::gui
