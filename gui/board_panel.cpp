#include "gui/board_panel.h"

#include "gui/board_parts.h"
#include "gui/control_walk.h"

#include <QApplication>
#include <QPaintEvent>
#include <QPainter>
#include <QSvgRenderer>

namespace tonebench::gui {
namespace {

using Kind = ControlInfo::Kind;

QRectF rectOf(const Area& area) {
    return {area.x, area.y, area.width, area.height};
}

} // namespace

BoardPanel::BoardPanel(QWidget* parent) : QWidget(parent), drawing_(new QSvgRenderer(this)) {
    QSizePolicy policy(QSizePolicy::Preferred, QSizePolicy::Preferred);
    policy.setHeightForWidth(true);
    setSizePolicy(policy);
    lastTurn_.start();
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
    drag_.reset();
    module_ = 0;
    const std::vector<size_t> order = walkingOrder(board);
    cursor_ = order.empty() ? std::nullopt : std::optional(order.front());
    duty_.assign(board.indicators.size(), 0);
    pictures_.assign(board.indicators.size(), {});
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
        if (std::exchange(holds_[i].onBoard, values[i]) == values[i])
            continue;
        // A script, a reload or a replay may have slid it, and the next click slides it back.
        if (board_->controls[i].kind == Kind::SlideSwitch) {
            holds_[i].latch = values[i] != 0;
            holds_[i].told = holds_[i].byUser();
        }
        repaintAround(board_->controls[i].area);
    }
}

void BoardPanel::showKnobs(const std::vector<double>& positions) {
    for (size_t i = 0; i < std::min(positions.size(), holds_.size()); ++i) {
        if (std::exchange(holds_[i].position, positions[i]) != positions[i])
            repaintAround(board_->controls[i].area);
    }
}

void BoardPanel::showPicture(size_t indicator, const Picture& picture) {
    QImage image(int(picture.width), int(picture.height), QImage::Format_RGB32);
    std::transform(picture.pixels.begin(), picture.pixels.end(),
                   reinterpret_cast<QRgb*>(image.bits()),
                   [](uint32_t rgb) { return rgb | 0xff00'0000; });
    if (std::exchange(pictures_.at(indicator), image) != image)
        update(place(board_->indicators[indicator].area).toAlignedRect());
}

void BoardPanel::toggleLatch(size_t control) {
    holds_.at(control).latch = !holds_[control].latch;
    tellChanges();
}

void BoardPanel::releaseLatches() {
    for (size_t i = 0; i < holds_.size(); ++i)
        holds_[i].latch &= board_->controls[i].kind == Kind::SlideSwitch;
    tellChanges();
}

void BoardPanel::forgetLaterLatches() {
    for (Hold& hold : holds_) {
        hold.latch = hold.latch && hold.onBoard != 0;
        hold.told = hold.byUser();
    }
    update();
}

QString BoardPanel::hint() const {
    if (cursor_ && isWalking()) {
        return QString("%1: Space presses it, and the arrows go on. %2")
            .arg(board_->controls[*cursor_].name.c_str(),
                 hasKeyboard() ? "Esc ends this." : "Shift latches.");
    }
    if (hasKeyboard())
        return "Your keyboard is the board's. Click a control, or choose it after Ctrl+G.";
    if (board_->modules > 1) {
        return QString("Your keys play module %1. Click another, or press Alt with its number.")
            .arg(module_ + 1);
    }
    return "Click a control or hold its key. Right-click or Shift latches it; Esc lets go.";
}

QRectF BoardPanel::place(const Area& area) const {
    return drawingToWidget().mapRect(rectOf(area));
}

int BoardPanel::heightForWidth(int width) const {
    const QRectF box = drawingBox();
    return box.isEmpty() ? sizeHint().height() : qRound(width * box.height() / box.width());
}

QRectF BoardPanel::drawingBox() const {
    QRectF box = drawing_->viewBoxF();
    box.setWidth(box.width() * double(board_ != nullptr ? board_->modules : 1));
    return box;
}

QTransform BoardPanel::drawingToWidget() const {
    const QRectF box = drawingBox();
    if (box.isEmpty())
        return {};
    const double scale = std::min(width() / box.width(), height() / box.height());
    return QTransform()
        .translate(width() / 2.0, height() / 2.0)
        .scale(scale, scale)
        .translate(-box.center().x(), -box.center().y());
}

std::optional<size_t> BoardPanel::controlAt(QPointF position) const {
    std::optional<size_t> found;
    for (size_t i = 0; i < holds_.size(); ++i) {
        const ControlInfo& control = board_->controls[i];
        if (!control.isAxis() && place(control.area).contains(position) &&
            (!found || control.kind == Kind::BlackKey))
            found = i;
    }
    return found;
}

std::optional<size_t> BoardPanel::axisOf(size_t stick, Kind kind) const {
    for (size_t i = 0; i < holds_.size(); ++i) {
        const ControlInfo& axis = board_->controls[i];
        if (axis.kind == kind && rectOf(axis.area) == rectOf(board_->controls[stick].area))
            return i;
    }
    return std::nullopt;
}

void BoardPanel::repaintAround(const Area& area) {
    update(drawingToWidget().mapRect(reachOf(rectOf(area))).toAlignedRect());
}

void BoardPanel::renderBackdrop(double pixelRatio) {
    backdrop_ = QPixmap(size() * pixelRatio);
    backdrop_.setDevicePixelRatio(pixelRatio);
    backdrop_.fill(Qt::transparent);
    QPainter offscreen(&backdrop_);
    QRectF box = drawing_->viewBoxF();
    for (size_t module = 0; module < board_->modules; ++module, box.translate(box.width(), 0))
        drawing_->render(&offscreen, drawingToWidget().mapRect(box));
}

void BoardPanel::paintEvent(QPaintEvent* event) {
    if (board_ == nullptr)
        return;
    QPainter painter(this);
    const double ratio = painter.device()->devicePixelRatio();
    if (backdrop_.size() != size() * ratio)
        renderBackdrop(ratio);
    painter.drawPixmap(0, 0, backdrop_);

    painter.setRenderHint(QPainter::Antialiasing);
    painter.setTransform(drawingToWidget());
    const QRectF stale = drawingToWidget().inverted().mapRect(QRectF(event->rect()));
    for (const bool black : {false, true}) {
        for (size_t i = 0; i < holds_.size(); ++i) {
            const ControlInfo& control = board_->controls[i];
            if ((control.kind == Kind::BlackKey) == black &&
                stale.intersects(reachOf(rectOf(control.area))))
                paintControl(painter, i);
        }
    }
    for (size_t i = 0; i < duty_.size(); ++i) {
        const IndicatorInfo& indicator = board_->indicators[i];
        const QRectF area = rectOf(indicator.area);
        if (indicator.isDisplay() && stale.intersects(area))
            paintDisplay(painter, area, pictures_[i]);
        else if (indicator.kind == IndicatorInfo::Kind::SevenSegment && stale.intersects(area))
            paintDigit(painter, area, QColor(indicator.rgb), unsigned(duty_[i]));
        else if (indicator.kind == IndicatorInfo::Kind::Led && stale.intersects(reachOf(area)))
            paintLed(painter, area, QColor(indicator.rgb), duty_[i]);
    }
    if (cursor_ && isWalking())
        paintCursor(painter, rectOf(board_->controls[*cursor_].area), 1 / drawingToWidget().m11());
}

void BoardPanel::paintControl(QPainter& painter, size_t control) const {
    const ControlInfo& info = board_->controls[control];
    const Hold& hold = holds_[control];
    const QRectF area = rectOf(info.area);
    const bool pressed = hold.shown() != 0;
    const bool hasKeys = info.module == module_;
    const QString key = hasKeys ? info.key.c_str() : "";
    const auto tag = [&](double x, double y, double size, QPointF shift = {}) {
        const QPointF reach = QPointF(x, y) * area.width();
        const QPointF middle = area.center() + shift * area.width();
        if (hasKeys && !info.lessKey.empty())
            paintKeyTags(painter, middle - reach, info.lessKey.c_str(), middle + reach,
                         info.moreKey.c_str(), size * area.width());
    };
    const auto lean = [&](Kind kind) {
        const auto axis = axisOf(control, kind);
        return axis ? holds_[*axis].shown() : 0;
    };
    switch (info.kind) {
    case Kind::PushButton: paintPushButton(painter, area, key, pressed, hold.latch); break;
    case Kind::SlideSwitch: paintSlideSwitch(painter, area, pressed); break;
    case Kind::ComputerKey:
        paintComputerKey(painter, area, key, info.note >= 0, pressed, hold.latch);
        break;
    case Kind::WhiteKey:
    case Kind::BlackKey:
        paintPianoKey(painter, area, info.kind == Kind::BlackKey, key, pressed, hold.latch);
        break;
    case Kind::Knob:
        paintKnob(painter, area, hold.position, key, pressed, hold.latch);
        tag(0.48, 0, 0.29, {0, 0.5});
        break;
    case Kind::Stick:
        paintStick(painter, area, {lean(Kind::AxisX), lean(Kind::AxisY)}, key, pressed, hold.latch);
        break;
    case Kind::AxisX: tag(0.52, 0, 0.22); break;
    case Kind::AxisY: tag(0, -0.48, 0.22); break;
    }
}

} // namespace tonebench::gui
