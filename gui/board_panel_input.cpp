#include "gui/board_panel.h"

#include <QKeyEvent>
#include <QTimer>
#include <QToolTip>
#include <QVariant>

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

/// Names the physical key where it can, because Shift may change its symbol while it is held.
uint32_t identityOf(const QKeyEvent& event) {
    return event.nativeScanCode() != 0 ? event.nativeScanCode() : event.key();
}

int withoutShift(int key) {
    constexpr std::string_view kShifted = "!@#$%^&*()_+{}:\"<>?~|";
    constexpr std::string_view kPlain = "1234567890-=[];',./`\\";
    const size_t index = key < 0x80 ? kShifted.find(static_cast<char>(key)) : kShifted.npos;
    return index == kShifted.npos ? key : kPlain[index];
}

/// Whether it would be of no use without the arrows, Enter and the space bar.
bool isWorkedByKeys(const QWidget* widget) {
    constexpr std::array kKinds{"QAbstractButton", "QAbstractScrollArea",
                                "QAbstractSlider", "QComboBox",
                                "QMenuBar",        "QTabBar"};
    return widget != nullptr &&
           (widget->property("workedByKeys").toBool() ||
            std::any_of(kKinds.begin(), kKinds.end(),
                        [widget](const char* kind) { return widget->inherits(kind); }));
}

/// As ControlInfo::key would name it, the most exact first.
std::array<std::string, 2> namesOf(const QKeyEvent& event) {
    // The keysyms of the right Shift, Control, Alt and Super, which Qt does not tell apart.
    constexpr std::array<uint32_t, 4> kRightHand{0xffe2, 0xffe4, 0xffea, 0xffec};
    const auto text = [](int key) { return QKeySequence(key).toString().toStdString(); };
    const std::string plain = text(withoutShift(event.key()));
    if (event.modifiers().testFlag(Qt::KeypadModifier))
        return {"Num+" + text(event.key()), plain};
    const bool right = std::count(kRightHand.begin(), kRightHand.end(), event.nativeVirtualKey());
    return {right ? "Right " + plain : plain, plain};
}

} // namespace

void BoardPanel::chooseModule(size_t module) {
    if (module < board_->modules && std::exchange(module_, module) != module)
        update();
}

void BoardPanel::mousePressEvent(QMouseEvent* event) {
    if (board_ == nullptr)
        return;
    const QRectF all = drawingToWidget().mapRect(drawingBox());
    if (const QPointF at = event->position(); all.contains(at))
        chooseModule(size_t((at.x() - all.left()) / all.width() * double(board_->modules)));
    const auto control = controlAt(event->position());
    if (!control)
        return;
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

bool BoardPanel::eventFilter(QObject* receiver, QEvent* event) {
    if (!receiver->isWidgetType())
        return false;
    const auto* widget = static_cast<QWidget*>(receiver);
    const auto listens = [&] {
        return widget->window() == window() && !widget->testAttribute(Qt::WA_InputMethodEnabled);
    };
    switch (event->type()) {
    case QEvent::ShortcutOverride:
        if (!listens() || !computerKeyFor(*static_cast<QKeyEvent*>(event)))
            return false;
        event->accept();
        return true;
    case QEvent::KeyPress: return listens() && pressKey(*static_cast<QKeyEvent*>(event));
    case QEvent::KeyRelease: return releaseKey(*static_cast<QKeyEvent*>(event));
    case QEvent::WindowDeactivate:
        // The release will go to another program.
        if (widget == window())
            letGo();
        return false;
    default: return false;
    }
}

std::optional<size_t> BoardPanel::computerKeyFor(const QKeyEvent& event) const {
    const int key = event.key();
    const bool isModifier = key >= Qt::Key_Shift && key <= Qt::Key_Alt;
    const bool isChord =
        event.modifiers().testAnyFlags(Qt::ControlModifier | Qt::AltModifier | Qt::MetaModifier);
    const bool needsFocus = key == Qt::Key_Tab || (key >= Qt::Key_F1 && key <= Qt::Key_F12);
    const bool navigates =
        key == Qt::Key_Space || (key >= Qt::Key_Backtab && key <= Qt::Key_PageDown);
    const QWidget* focus = window()->focusWidget();
    if ((isChord && !isModifier) || (needsFocus && focus != this) ||
        (navigates && isWorkedByKeys(focus)))
        return std::nullopt;
    for (const std::string& name : namesOf(event)) {
        for (size_t i = 0; i < holds_.size(); ++i) {
            if (board_->controls[i].kind == Kind::ComputerKey && board_->controls[i].key == name)
                return i;
        }
    }
    return std::nullopt;
}

bool BoardPanel::pressKey(const QKeyEvent& event) {
    if (board_ == nullptr)
        return false;
    if (const auto control = computerKeyFor(event)) {
        // The board's keyboard repeats by itself, and Shift is just another key of it.
        if (!isRepeat(event)) {
            holds_[*control].latch = false;
            holds_[*control].key = identityOf(event);
            tellChanges();
        }
        return true;
    }
    if (const auto module = size_t(event.key() - Qt::Key_1);
        event.modifiers() == Qt::AltModifier && module < board_->modules) {
        chooseModule(module);
        return true;
    }
    if (event.modifiers().testAnyFlags(Qt::ControlModifier | Qt::AltModifier | Qt::MetaModifier))
        return false;
    const auto is = [&event](const std::string& name) {
        const QKeySequence wanted(QString::fromStdString(name));
        return !wanted.isEmpty() && wanted[0].key() == withoutShift(event.key());
    };
    for (size_t i = 0; i < holds_.size(); ++i) {
        const ControlInfo& control = board_->controls[i];
        if (control.module != module_ || control.kind == Kind::ComputerKey)
            continue;
        Hold& hold = holds_[i];
        const int way = int(is(control.moreKey)) - int(is(control.lessKey));
        if (way == 0 && !is(control.key))
            continue;
        if (isRepeat(event)) {
            const Time detent = board_->shortestTouch * control.stepsPerDetent;
            // Keys repeat faster than a knob can turn, and it must stop when the key is let go.
            if (way != 0 && !control.isAxis() &&
                lastTurn_.hasExpired(qint64(detent / kMillisecond)))
                turn(i, way);
        } else if (way == 0) {
            hold.latch = event.modifiers().testFlag(Qt::ShiftModifier) && !hold.latch;
            hold.key = identityOf(event);
        } else if (control.isAxis()) {
            (way > 0 ? hold.key : hold.lessKey) = identityOf(event);
        } else {
            turn(i, way);
        }
        repaintAround(control.area);
        tellChanges();
        return true;
    }
    return false;
}

/// X11 repeats a key as a release and a press with one time stamp. On a busy computer Qt often
/// misses the pair, so a release that has a time stamp waits a moment for its press.
bool BoardPanel::releaseKey(const QKeyEvent& event) {
    constexpr int kWaitMilliseconds = 25;
    const uint32_t key = identityOf(event);
    const bool held = std::any_of(holds_.begin(), holds_.end(), [key](const Hold& hold) {
        return hold.key == key || hold.lessKey == key;
    });
    if (event.isAutoRepeat())
        return held;
    if (event.timestamp() == 0) {
        lift(key);
        return held;
    }
    const uint64_t stamp = event.timestamp();
    doubtfulReleases_[key] = stamp;
    QTimer::singleShot(kWaitMilliseconds, Qt::PreciseTimer, this, [this, key, stamp] {
        if (const auto found = doubtfulReleases_.find(key);
            found != doubtfulReleases_.end() && found->second == stamp)
            lift(key);
    });
    return held;
}

bool BoardPanel::isRepeat(const QKeyEvent& press) {
    const auto release = doubtfulReleases_.extract(identityOf(press));
    if (release && release.mapped() == press.timestamp())
        return true;
    if (release)
        lift(release.key());
    return press.isAutoRepeat();
}

void BoardPanel::lift(uint32_t key) {
    doubtfulReleases_.erase(key);
    for (Hold& hold : holds_) {
        if (hold.key == key)
            hold.key.reset();
        if (hold.lessKey == key)
            hold.lessKey.reset();
    }
    tellChanges();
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
