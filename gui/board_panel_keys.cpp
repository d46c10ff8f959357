// BoardPanel: the computer's keys.

#include "gui/board_panel.h"
#include "gui/control_walk.h"
#include "gui/focus.h"

#include <QKeyEvent>
#include <QTimer>

namespace tonebench::gui {
namespace {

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
           (hasFocusRing(widget) ||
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
    case QEvent::WindowBlocked:
    case QEvent::WindowDeactivate:
        // The release will go to another window.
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
    if ((isChord && !isModifier) || (needsFocus && (focus != this || isWalking())) ||
        (navigates && isWorkedByKeys(focus)))
        return std::nullopt;
    for (const std::string& name : namesOf(event)) {
        for (size_t i = 0; i < holds_.size(); ++i) {
            if (board_->controls[i].kind == ControlInfo::Kind::ComputerKey &&
                board_->controls[i].key == name)
                return i;
        }
    }
    return std::nullopt;
}

bool BoardPanel::hasKeyboard() const {
    return std::any_of(board_->controls.begin(), board_->controls.end(), [](const auto& control) {
        return control.kind == ControlInfo::Kind::ComputerKey;
    });
}

bool BoardPanel::isWalking() const {
    return hasFocusRing(this);
}

bool BoardPanel::walk(const QKeyEvent& event) {
    if (!cursor_ || !isWalking())
        return false;
    const size_t here = *cursor_;
    const auto go = [&](Heading heading) {
        cursor_ = walkFrom(*board_, here, heading);
        chooseModule(board_->controls[*cursor_].module);
        setAccessibleDescription(hint());
    };
    switch (event.key()) {
    case Qt::Key_Left: go(Heading::Left); break;
    case Qt::Key_Right: go(Heading::Right); break;
    case Qt::Key_Up: go(Heading::Up); break;
    case Qt::Key_Down: go(Heading::Down); break;
    case Qt::Key_Space: {
        if (isRepeat(event))
            break;
        Hold& hold = holds_[here];
        const bool slides = board_->controls[here].kind == ControlInfo::Kind::SlideSwitch;
        hold.latch = (slides || event.modifiers().testFlag(Qt::ShiftModifier)) && !hold.latch;
        if (!slides)
            hold.key = identityOf(event);
        tellChanges();
        break;
    }
    case Qt::Key_Escape:
        // The board's own keyboard then has the arrows, Tab and the function keys.
        if (!hasKeyboard())
            return false;
        dropFocusRing();
        break;
    default: return false;
    }
    update();
    return true;
}

bool BoardPanel::pressKey(const QKeyEvent& event) {
    if (board_ == nullptr)
        return false;
    if (walk(event))
        return true;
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
        if (control.module != module_ || control.kind == ControlInfo::Kind::ComputerKey)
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

} // namespace tonebench::gui
