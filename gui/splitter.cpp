#include "gui/splitter.h"

#include <QKeyEvent>

namespace tonebench::gui {
namespace {

class Divider : public QSplitterHandle {
public:
    explicit Divider(QSplitter* owner) : QSplitterHandle(owner->orientation(), owner) {
        setAccessibleName("Divider");
        setFocusPolicy(Qt::TabFocus);
    }

protected:
    void keyPressEvent(QKeyEvent* event) override {
        const int place = orientation() == Qt::Horizontal ? x() : y();
        const int step = 2 * fontMetrics().height();
        switch (event->key()) {
        case Qt::Key_Left:
        case Qt::Key_Up: moveSplitter(place - step); break;
        case Qt::Key_Right:
        case Qt::Key_Down: moveSplitter(place + step); break;
        default: QSplitterHandle::keyPressEvent(event);
        }
    }
};

} // namespace

Splitter::Splitter(QWidget* parent) : QSplitter(parent) {
    setChildrenCollapsible(false);
}

Splitter::Splitter(const QString& name, Qt::Orientation orientation,
                   std::initializer_list<std::pair<QWidget*, int>> widgetsAndShares)
    : Splitter() {
    // Far more than any screen has, so that Qt keeps the proportions and not the pixels.
    constexpr int kPixelsPerShare = 1000;
    setObjectName(name);
    setOrientation(orientation);
    QList<int> sizes;
    for (const auto& [widget, share] : widgetsAndShares) {
        addWidget(widget);
        sizes.append(share * kPixelsPerShare);
    }
    setSizes(sizes);
}

QSplitterHandle* Splitter::createHandle() {
    return new Divider(this);
}

} // namespace tonebench::gui
