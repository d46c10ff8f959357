#include "gui/focus.h"

#include "gui/theme.h"

#include <QApplication>
#include <QFocusEvent>
#include <QPainter>
#include <QPointer>
#include <QWidget>

#include <algorithm>

namespace tonebench::gui {
namespace {

class FocusRing : public QWidget {
public:
    explicit FocusRing(QWidget& around) : QWidget(&around) {
        setAttribute(Qt::WA_TransparentForMouseEvents);
        fit();
        show();
    }

    void fit() {
        setGeometry(parentWidget()->rect());
        // Or all that it surrounds would be painted through it.
        setMask(QRegion(rect()) - rect().adjusted(3, 3, -3, -3));
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        painter.setRenderHint(QPainter::Antialiasing);
        painter.setPen(QPen(themeOf(palette()).accent, 2));
        painter.drawRoundedRect(QRectF(rect()).adjusted(1, 1, -1, -1), 3, 3);
    }
};

QPointer<FocusRing> theFocusRing;

class FocusFollower : public QObject {
public:
    using QObject::QObject;

protected:
    bool eventFilter(QObject* receiver, QEvent* event) override {
        if (!receiver->isWidgetType())
            return false;
        auto& widget = *static_cast<QWidget*>(receiver);
        switch (event->type()) {
        case QEvent::ShortcutOverride:
        case QEvent::KeyPress: keysAreInUse_ = true; break;
        case QEvent::MouseButtonPress:
            keysAreInUse_ = false;
            dropFocusRing();
            break;
        case QEvent::FocusIn: follow(widget, static_cast<QFocusEvent*>(event)->reason()); break;
        case QEvent::Resize:
            if (hasFocusRing(&widget))
                theFocusRing->fit();
            break;
        default: break;
        }
        return false;
    }

private:
    void follow(QWidget& widget, Qt::FocusReason reason) const {
        // A menu, a list or a dialog has only borrowed the keyboard.
        if (widget.window()->windowType() == Qt::Popup || reason == Qt::PopupFocusReason ||
            reason == Qt::ActiveWindowFocusReason || reason == Qt::MenuBarFocusReason ||
            widget.inherits("QMenuBar") || !widget.hasFocus())
            return;
        dropFocusRing();
        // Qt gives Tab as the reason also when a click has turned a page.
        if (keysAreInUse_ && (reason == Qt::TabFocusReason || reason == Qt::BacktabFocusReason ||
                              reason == Qt::ShortcutFocusReason))
            theFocusRing = new FocusRing(widget);
    }

    bool keysAreInUse_ = false;
};

bool isReadBefore(const QWidget* one, const QWidget* other) {
    // Tabs overlap the edge of their page.
    constexpr int kOverlap = 3;
    const QRect a = one->geometry();
    const QRect b = other->geometry();
    return a.bottom() - kOverlap < b.top() || (b.bottom() - kOverlap >= a.top() && a.x() < b.x());
}

} // namespace

void installFocusRing() {
    QApplication::instance()->installEventFilter(new FocusFollower(QApplication::instance()));
}

bool hasFocusRing(const QWidget* widget) {
    return !theFocusRing.isNull() && theFocusRing->parentWidget() == widget;
}

void dropFocusRing() {
    delete theFocusRing.data();
}

void giveFocus(QWidget& widget, Qt::FocusReason reason) {
    if (QWidget* holder = widget.window()->focusWidget())
        holder->clearFocus();
    widget.setFocus(reason);
}

QList<QWidget*> tabStopsOf(const QWidget& root) {
    QList<QWidget*> parts;
    for (QWidget* part : root.findChildren<QWidget*>(Qt::FindDirectChildrenOnly)) {
        if (!part->isVisible() || !part->isEnabled() || part->isWindow())
            continue;
        const auto follower = [part](const QWidget* other) { return isReadBefore(part, other); };
        parts.insert(std::find_if(parts.cbegin(), parts.cend(), follower), part);
    }
    QList<QWidget*> stops;
    for (QWidget* part : parts) {
        if ((part->focusPolicy() & Qt::TabFocus) != 0 && part->focusProxy() == nullptr)
            stops.append(part);
        stops.append(tabStopsOf(*part));
    }
    return stops;
}

} // namespace tonebench::gui
