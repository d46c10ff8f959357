#pragma once

#include <string>

class QWidget;

namespace tonebench::gui {

/// The bytes of a PNG file that shows the widget.
std::string pictureOf(QWidget& widget);

} // namespace tonebench::gui
