#include "gui/picture.h"

#include "gui/focus.h"

#include <QBuffer>
#include <QWidget>

namespace tonebench::gui {

std::string pictureOf(QWidget& widget) {
    dropFocusRing();
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    widget.grab().save(&buffer, "PNG");
    return buffer.data().toStdString();
}

} // namespace tonebench::gui
