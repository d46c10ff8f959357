#pragma once

#include <QAction>
#include <QLabel>

#include <functional>

class QBoxLayout;
class QComboBox;
class QScrollArea;
class QToolButton;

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
/// One that is on or off.
QAction* makeSwitch(QObject* owner, const QString& text, const QKeySequence& keys, bool on,
                    std::function<void(bool)> effect);
/// Gives an action its icon, and a tool tip that names its shortcut.
QAction* decorate(QAction* action, const QIcon& icon, const QString& tip);

/// A button for an action, which a click does not give the keyboard.
QToolButton* buttonFor(QAction* action, Qt::ToolButtonStyle style = Qt::ToolButtonTextBesideIcon);
/// A list to choose from, which a long entry does not widen.
QComboBox* makeChoice(const QString& name, int letters, const QStringList& entries = {});
/// Scrolls `content` where it does not fit.
QScrollArea* scrolling(QWidget* content);
/// Tab stops at it only while there is something for the arrow keys to scroll.
void focusWhileScrollable(QScrollArea& area);
QFont codeFont();
/// Lays `page` out as a tab's page: a row of tools, which is returned, above `content`.
QBoxLayout* layOutPage(QWidget& page, QWidget* content);

/// Words from a file, made safe for a tool tip, which would take them for markup.
QString plainTip(const QString& text);
/// Words from a file, made safe for a menu or a tab.
QString withoutMnemonics(QString text);

} // namespace tonebench::gui
