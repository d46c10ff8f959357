#include "gui/board_panel.h"

#include "gui/board_parts.h"

#include <QApplication>
#include <QKeyEvent>
#include <QPainter>
#include <QSvgRenderer>
#include <QToolTip>

namespace tonebench::gui {
namespace {

QRectF rectOf(const Area& area) {
    return {area.x, area.y, area.width, area.height};
}

/// Names the physical key where it can, because Shift may change its symbol while it is held.
uint32_t identityOf(const QKeyEvent& event) {
    return event.nativeScanCode() != 0 ? event.nativeScanCode() : event.key();
}

int withoutShift(int key) {
    constexpr std::string_view kShifted = "!@#$%^&*()_+{}:\"<>?";
    constexpr std::string_view kPlain = "1234567890-=[];',./";
    const size_t index = key < 0x80 ? kShifted.find(static_cast<char>(key)) : kShifted.npos;
    return index == kShifted.npos ? key : kPlain[index];
}

} // namespace

BoardPanel::BoardPanel(QWidget* parent) : QWidget(parent), drawing_(new QSvgRenderer(this)) {
    QSizePolicy policy(QSizePolicy::Preferred, QSizePolicy::Preferred);
    policy.setHeightForWidth(true);
    setSizePolicy(policy);
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setContextMenuPolicy(Qt::PreventContextMenu);
    setAccessibleName("Board");
    QApplication::instance()->installEventFilter(this);
}

void BoardPanel::setBoard(const BoardInfo& board) {
    board_ = &board;
    drawing_->load(QByteArray(board.drawingSvg.data(), qsizetype(board.drawingSvg.size())));
    backdrop_ = {};
    holds_.assign(board.controls.size(), {});
    duty_.assign(board.indicators.size(), 0);
    updateGeometry();
    update();
}

void BoardPanel::showIndicators(const std::vector<double>& duty) {
    for (size_t i = 0; i < std::min(duty.size(), duty_.size()); ++i) {
        if (std::exchange(duty_[i], duty[i]) != duty[i])
            repaintAround(board_->indicators[i].area);
    }
}

void BoardPanel::showControls(const std::vector<double>& values) {
    for (size_t i = 0; i < std::min(values.size(), holds_.size()); ++i) {
        const bool pressed = values[i] != 0;
        if (std::exchange(holds_[i].onBoard, pressed) != pressed)
            repaintAround(board_->controls[i].area);
    }
}

void BoardPanel::releaseLatches() {
    for (Hold& hold : holds_)
        hold.latch = false;
    tellChanges();
}

QRectF BoardPanel::place(const Area& area) const {
    return drawingToWidget().mapRect(rectOf(area));
}

int BoardPanel::heightForWidth(int width) const {
    const QRectF box = drawing_->viewBoxF();
    return box.isEmpty() ? sizeHint().height() : qRound(width * box.height() / box.width());
}

QTransform BoardPanel::drawingToWidget() const {
    const QRectF box = drawing_->viewBoxF();
    if (box.isEmpty())
        return {};
    const double scale = std::min(width() / box.width(), height() / box.height());
    return QTransform()
        .translate(width() / 2.0, height() / 2.0)
        .scale(scale, scale)
        .translate(-box.center().x(), -box.center().y());
}

std::optional<size_t> BoardPanel::controlAt(QPointF position) const {
    for (size_t i = 0; i < holds_.size(); ++i) {
        if (place(board_->controls[i].area).contains(position))
            return i;
    }
    return std::nullopt;
}

void BoardPanel::repaintAround(const Area& area) {
    update(drawingToWidget().mapRect(reachOf(rectOf(area))).toAlignedRect());
}

void BoardPanel::paintEvent(QPaintEvent* event) {
    if (board_ == nullptr)
        return;
    QPainter painter(this);
    const double ratio = painter.device()->devicePixelRatio();
    if (backdrop_.size() != size() * ratio) {
        backdrop_ = QPixmap(size() * ratio);
        backdrop_.setDevicePixelRatio(ratio);
        backdrop_.fill(Qt::transparent);
        QPainter offscreen(&backdrop_);
        drawing_->render(&offscreen, drawingToWidget().mapRect(drawing_->viewBoxF()));
    }
    painter.drawPixmap(0, 0, backdrop_);

    painter.setRenderHint(QPainter::Antialiasing);
    painter.setTransform(drawingToWidget());
    const QRectF stale = drawingToWidget().inverted().mapRect(QRectF(event->rect()));
    for (size_t i = 0; i < holds_.size(); ++i) {
        const ControlInfo& control = board_->controls[i];
        const Hold& hold = holds_[i];
        if (stale.intersects(reachOf(rectOf(control.area)))) {
            paintPushButton(painter, rectOf(control.area), QString::fromStdString(control.key),
                            hold.byUser() || hold.onBoard, hold.latch);
        }
    }
    for (size_t i = 0; i < duty_.size(); ++i) {
        const IndicatorInfo& led = board_->indicators[i];
        if (stale.intersects(reachOf(rectOf(led.area))))
            paintLed(painter, rectOf(led.area), QColor(led.rgb), duty_[i]);
    }
}

void BoardPanel::mousePressEvent(QMouseEvent* event) {
    const auto control = controlAt(event->position());
    if (!control)
        return;
    Hold& hold = holds_[*control];
    if (event->button() == Qt::RightButton || event->modifiers().testFlag(Qt::ShiftModifier)) {
        hold.latch = !hold.latch;
    } else if (event->button() == Qt::LeftButton) {
        hold.mouse = true;
        hold.latch = false;
    }
    repaintAround(board_->controls[*control].area);
    tellChanges();
}

void BoardPanel::mouseReleaseEvent(QMouseEvent* event) {
    if (event->button() != Qt::LeftButton)
        return;
    for (Hold& hold : holds_)
        hold.mouse = false;
    tellChanges();
}

void BoardPanel::mouseMoveEvent(QMouseEvent* event) {
    setCursor(controlAt(event->position()) ? Qt::PointingHandCursor : Qt::ArrowCursor);
}

bool BoardPanel::event(QEvent* event) {
    if (event->type() != QEvent::ToolTip)
        return QWidget::event(event);
    const auto* help = static_cast<QHelpEvent*>(event);
    QString tip;
    if (const auto control = controlAt(help->pos())) {
        const ControlInfo& info = board_->controls[*control];
        tip = QString("%1 (key %2). Right-click to latch it.")
                  .arg(info.name.c_str(), info.key.c_str());
    }
    for (size_t i = 0; i < duty_.size(); ++i) {
        const IndicatorInfo& info = board_->indicators[i];
        if (place(info.area).contains(help->pos()))
            tip = QString("%1 is lit %2% of the time")
                      .arg(info.name.c_str())
                      .arg(qRound(duty_[i] * 100));
    }
    QToolTip::showText(help->globalPos(), tip, this);
    return true;
}

bool BoardPanel::eventFilter(QObject* receiver, QEvent* event) {
    if (!receiver->isWidgetType())
        return false;
    const auto* widget = static_cast<QWidget*>(receiver);
    switch (event->type()) {
    case QEvent::KeyPress:
        return widget->window() == window() && !widget->testAttribute(Qt::WA_InputMethodEnabled) &&
               pressKey(*static_cast<QKeyEvent*>(event));
    case QEvent::KeyRelease: return releaseKey(*static_cast<QKeyEvent*>(event));
    case QEvent::WindowDeactivate:
        // The release will go to another program.
        if (widget == window())
            letGo();
        return false;
    default: return false;
    }
}

bool BoardPanel::pressKey(const QKeyEvent& event) {
    if (event.modifiers().testAnyFlags(Qt::ControlModifier | Qt::AltModifier | Qt::MetaModifier))
        return false;
    const bool shift = event.modifiers().testFlag(Qt::ShiftModifier);
    for (size_t i = 0; i < holds_.size(); ++i) {
        const ControlInfo& control = board_->controls[i];
        const QKeySequence wanted(QString::fromStdString(control.key));
        if (wanted.isEmpty() || wanted[0].key() != withoutShift(event.key()))
            continue;
        if (event.isAutoRepeat())
            return true;
        holds_[i].latch = shift && !holds_[i].latch;
        holds_[i].key = identityOf(event);
        repaintAround(control.area);
        tellChanges();
        return true;
    }
    return false;
}

bool BoardPanel::releaseKey(const QKeyEvent& event) {
    for (Hold& hold : holds_) {
        if (hold.key != identityOf(event))
            continue;
        if (!event.isAutoRepeat())
            hold.key.reset();
        tellChanges();
        return true;
    }
    return false;
}

void BoardPanel::letGo() {
    for (Hold& hold : holds_) {
        hold.mouse = false;
        hold.key.reset();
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
