#include "gui/widgets.h"

#include "gui/plot.h"

namespace tonebench::gui {

QLabel* plainLabel(const QString& text, QPalette::ColorRole role) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    label->setForegroundRole(role);
    return label;
}

QLabel* paragraph(const QString& text, QPalette::ColorRole role) {
    QLabel* label = plainLabel(text, role);
    label->setWordWrap(true);
    // Or a long path, which cannot be wrapped, would widen the window.
    label->setMinimumWidth(1);
    return label;
}

QLabel* asHeading(QLabel* label, double factor) {
    QFont font = scaled(label->font(), factor);
    font.setBold(true);
    label->setFont(font);
    return label;
}

QAction* makeAction(QObject* owner, const QString& text, const QKeySequence& keys,
                    std::function<void()> effect) {
    auto* action = new QAction(text, owner);
    action->setShortcut(keys);
    QObject::connect(action, &QAction::triggered, owner, std::move(effect));
    return action;
}

QAction* decorate(QAction* action, const QIcon& icon, const QString& tip) {
    const QString keys = action->shortcut().toString(QKeySequence::NativeText);
    action->setIcon(icon);
    action->setToolTip(keys.isEmpty() ? tip : tip + " (" + keys + ")");
    return action;
}

QString withoutMnemonics(QString text) {
    return text.replace('&', "&&");
}

} // namespace tonebench::gui
