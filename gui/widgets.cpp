#include "gui/widgets.h"

#include "gui/plot.h"

#include <QBoxLayout>
#include <QComboBox>
#include <QFontDatabase>
#include <QScrollArea>
#include <QScrollBar>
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

QAction* makeSwitch(QObject* owner, const QString& text, const QKeySequence& keys, bool on,
                    std::function<void(bool)> effect) {
    auto* action = new QAction(text, owner);
    action->setShortcut(keys);
    action->setCheckable(true);
    action->setChecked(on);
    action->setIconVisibleInMenu(false);
    QObject::connect(action, &QAction::toggled, action, std::move(effect));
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
    // A word alone does not look like a button without an outline.
    button->setAutoRaise(!action->icon().isNull());
    button->setFocusPolicy(Qt::TabFocus);
    return button;
}

QComboBox* makeChoice(const QString& name, int letters, const QStringList& entries) {
    auto* choice = new QComboBox;
    choice->setAccessibleName(name);
    choice->setToolTip(name);
    choice->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    choice->setIconSize({0, 0});
    choice->setMaxVisibleItems(20);
    choice->setMinimumContentsLength(letters);
    choice->addItems(entries);
    return choice;
}

QScrollArea* scrolling(QWidget* content) {
    auto* scroll = new QScrollArea;
    scroll->setFrameShape(QFrame::NoFrame);
    scroll->setWidgetResizable(true);
    scroll->setWidget(content);
    if (content->focusPolicy() != Qt::NoFocus)
        scroll->setFocusProxy(content);
    else
        focusWhileScrollable(*scroll);
    return scroll;
}

void focusWhileScrollable(QScrollArea& area) {
    area.setFocusPolicy(Qt::NoFocus);
    QObject::connect(area.verticalScrollBar(), &QScrollBar::rangeChanged, &area,
                     [&area](int least, int most) {
                         area.setFocusPolicy(most > least ? Qt::TabFocus : Qt::NoFocus);
                     });
}

QFont codeFont() {
    return scaled(QFontDatabase::systemFont(QFontDatabase::FixedFont), 0.95);
}

QBoxLayout* layOutPage(QWidget& page, QWidget* content) {
    page.setBackgroundRole(QPalette::Base);
    page.setAutoFillBackground(true);
    auto* tools = new QHBoxLayout;
    tools->setContentsMargins(6, 4, 6, 2);
    tools->setSpacing(4);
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
    const QStringList lines = text.split('\n');
    const bool wraps = std::any_of(lines.begin(), lines.end(),
                                   [](const QString& line) { return line.size() > kShortLine; });
    return QString("<p style='white-space:%1'>%2</p>")
        .arg(wraps ? "pre-wrap" : "pre", text.toHtmlEscaped());
}

QString withoutMnemonics(QString text) {
    return text.replace('&', "&&");
}

} // namespace tonebench::gui
