#pragma once

#include <QImage>

class QWidget;

namespace tonebench::gui {

/// Shows a window on Qt's offscreen platform, at this size, and gives it the keyboard.
void present(QWidget& window, QSize size);

/// How many pixels of `area`, or of the whole picture, have exactly this colour.
int countPixels(const QImage& picture, const QColor& colour, QRect area = {});

} // namespace tonebench::gui
