#include "gui/picture.h"

#include <QBuffer>
#include <QWidget>

namespace tonebench::gui {

std::string pictureOf(QWidget& widget) {
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    widget.grab().save(&buffer, "PNG");
    return buffer.data().toStdString();
}

} // namespace tonebench::gui
