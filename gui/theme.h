#pragma once

#include <QColor>

class QPalette;

namespace tonebench::gui {

enum class ThemeChoice : uint8_t { System, Light, Dark };

/// The colours of all that the window paints itself.
struct Theme {
    QColor window;
    QColor surface; ///< Behind graphs and text.
    QColor lane;    ///< Behind one plot.
    QColor grid;
    QColor edge; ///< Of a button or a field.
    QColor text;
    QColor faint;
    QColor accent;

    QColor good;
    QColor caution;
    QColor bad;

    QColor handler;
    QColor mainCode;
    QColor idle;
    QColor wave;
    QColor probe;
    QColor dropped;
};

/// The theme that suits a palette, so that a widget needs no other notice of a change.
const Theme& themeOf(const QPalette& palette);

/// Sets the application's palette.
void applyTheme(ThemeChoice choice);

QColor withAlpha(QColor colour, double alpha);
/// `from` when `share` is 0, and `to` when it is 1.
QColor blend(const QColor& from, const QColor& to, double share);

} // namespace tonebench::gui
