#include "gui/widgets.h"

#include "gui/plot.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QSplitter>
#include <QToolButton>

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

QToolButton* buttonFor(QAction* action, Qt::ToolButtonStyle style) {
    auto* button = new QToolButton;
    button->setDefaultAction(action);
    button->setToolButtonStyle(style);
    button->setAutoRaise(true);
    button->setFocusPolicy(Qt::TabFocus);
    return button;
}

QComboBox* makeChoice(const QString& name, int letters, const QStringList& entries) {
    auto* choice = new QComboBox;
    choice->setAccessibleName(name);
    choice->setToolTip(name);
    choice->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    choice->setIconSize({0, 0});
    choice->setMinimumContentsLength(letters);
    choice->addItems(entries);
    return choice;
}

QSplitter* makeSplitter(const QString& name, Qt::Orientation orientation,
                        std::initializer_list<std::pair<QWidget*, int>> widgetsAndShares) {
    // Far more than any screen has, so that Qt keeps the proportions and not the pixels.
    constexpr int kPixelsPerShare = 1000;
    auto* splitter = new QSplitter(orientation);
    splitter->setObjectName(name);
    splitter->setChildrenCollapsible(false);
    QList<int> sizes;
    for (const auto& [widget, share] : widgetsAndShares) {
        splitter->addWidget(widget);
        sizes.append(share * kPixelsPerShare);
    }
    splitter->setSizes(sizes);
    return splitter;
}

QBoxLayout* layOutPage(QWidget& page, QWidget* content) {
    page.setBackgroundRole(QPalette::Base);
    page.setAutoFillBackground(true);
    auto* tools = new QHBoxLayout;
    tools->setContentsMargins(6, 4, 6, 2);
    tools->setSpacing(3);
    auto* column = new QVBoxLayout(&page);
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addLayout(tools);
    column->addWidget(content, 1);
    return tools;
}

QString plainTip(const QString& text) {
    constexpr qsizetype kShortLine = 60;
    if (text.isEmpty())
        return {};
    return QString("<p style='white-space:%1'>%2</p>")
        .arg(text.size() > kShortLine ? "pre-wrap" : "pre", text.toHtmlEscaped());
}

QString withoutMnemonics(QString text) {
    return text.replace('&', "&&");
}

} // namespace tonebench::gui
