#pragma once

#include <QAction>
#include <QLabel>

#include <functional>

/// Short ways to make Qt's widgets as this window wants them.
namespace tonebench::gui {

/// A label that never takes its text for markup, so it may show words from a file.
QLabel* plainLabel(const QString& text = {}, QPalette::ColorRole role = QPalette::WindowText);
/// The same, wrapped to whatever width it is given.
QLabel* paragraph(const QString& text = {}, QPalette::ColorRole role = QPalette::WindowText);
/// Makes a label bold, and larger by `factor`.
QLabel* asHeading(QLabel* label, double factor);

/// An action that belongs to `owner`.
QAction* makeAction(QObject* owner, const QString& text, const QKeySequence& keys,
                    std::function<void()> effect);
/// Gives an action its icon, and a tool tip that names its shortcut.
QAction* decorate(QAction* action, const QIcon& icon, const QString& tip);

/// Words from a file, made safe for a menu or a tab.
QString withoutMnemonics(QString text);

} // namespace tonebench::gui
