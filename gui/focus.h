#pragma once

#include <QList>

class QWidget;

/// Where the keyboard is, and where Tab takes it.
namespace tonebench::gui {

/// From now on a ring surrounds the widget that Tab or a shortcut has led to, until a click.
void installFocusRing();
/// Such a widget has the arrow keys even if the board would like them.
bool hasFocusRing(const QWidget* widget);
void dropFocusRing();

/// As QWidget::setFocus, but the reason counts even if it has the focus already.
void giveFocus(QWidget& widget, Qt::FocusReason reason);

/// The widgets within `root` that Tab reaches, in the order in which they are read.
QList<QWidget*> tabStopsOf(const QWidget& root);

} // namespace tonebench::gui
