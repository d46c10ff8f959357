// What anyone should be able to see and to reach: on a small screen, by keys, and without colour.

#include "gui/banner.h"
#include "gui/board_panel.h"
#include "gui/board_parts.h"
#include "gui/control_walk.h"
#include "gui/focus.h"
#include "gui/start_page.h"
#include "gui/table.h"
#include "tests/gui/window_fixture.h"

#include <QAbstractButton>
#include <QLabel>
#include <QMenuBar>
#include <QPainter>
#include <QScrollBar>
#include <QTabBar>
#include <QTextBrowser>

#include <cmath>
#include <set>

namespace tonebench::gui {
namespace {

/// This and the next are as WCAG 2.1 defines them.
double luminanceOf(const QColor& colour) {
    const auto linear = [](double value) {
        return value <= 0.03928 ? value / 12.92 : std::pow((value + 0.055) / 1.055, 2.4);
    };
    return 0.2126 * linear(colour.redF()) + 0.7152 * linear(colour.greenF()) +
           0.0722 * linear(colour.blueF());
}

double contrastOf(const QColor& one, const QColor& other) {
    const double ratio = (luminanceOf(one) + 0.05) / (luminanceOf(other) + 0.05);
    return std::max(ratio, 1 / ratio);
}

TEST(Palettes, HaveTheContrastThatWcagAsksForText) {
    constexpr double kForText = 4.5;
    EXPECT_NEAR(contrastOf(Qt::black, Qt::white), 21, 1e-6);
    for (const ThemeChoice choice : {ThemeChoice::Dark, ThemeChoice::Light}) {
        applyTheme(choice);
        const QPalette palette = QApplication::palette();
        const Theme& theme = themeOf(palette);
        for (const QColor& ink : {theme.text, theme.faint, theme.accent, theme.good, theme.caution,
                                  theme.bad, theme.wave, theme.probe, theme.dropped}) {
            for (const QColor& paper : {theme.window, theme.surface, theme.lane})
                EXPECT_GE(contrastOf(ink, paper), kForText) << qPrintable(ink.name());
        }
        for (const auto& [ink, paper] : {std::pair(QPalette::HighlightedText, QPalette::Highlight),
                                         std::pair(QPalette::ButtonText, QPalette::Button),
                                         std::pair(QPalette::ToolTipText, QPalette::ToolTipBase)})
            EXPECT_GE(contrastOf(palette.color(ink), palette.color(paper)), kForText) << ink;
        // The stacked parts of the CPU's load differ in grey too.
        EXPECT_GE(contrastOf(theme.handler, theme.mainCode), 2);
        EXPECT_GE(contrastOf(theme.handler, theme.idle), 2);
        EXPECT_GE(contrastOf(theme.mainCode, theme.idle), 1.5);
    }
}

TEST(BoardParts, ShowTheirStateWithoutColour) {
    constexpr double kForShapes = 3;
    const QRectF box(20, 20, 60, 60);
    const std::map<std::string, std::function<void(QPainter&, bool)>> parts{
        {"button", [&](QPainter& p, bool on) { paintPushButton(p, box, "", on, false); }},
        {"latch", [&](QPainter& p, bool on) { paintPushButton(p, box, "", true, on); }},
        {"white key", [&](QPainter& p, bool on) { paintPianoKey(p, box, false, "", on, false); }},
        {"black key", [&](QPainter& p, bool on) { paintPianoKey(p, box, true, "", on, false); }},
        {"key", [&](QPainter& p, bool on) { paintComputerKey(p, box, "", false, on, false); }},
        {"knob", [&](QPainter& p, bool on) { paintKnob(p, box, 0, "", on, false); }},
        {"switch", [&](QPainter& p, bool on) { paintSlideSwitch(p, box, on); }},
        {"blue LED", [&](QPainter& p, bool on) { paintLed(p, box, Qt::blue, on); }},
        {"digit", [&](QPainter& p, bool on) { paintDigit(p, box, Qt::red, on); }}};
    for (const auto& [name, paint] : parts) {
        std::array<QImage, 2> pictures;
        for (const bool on : {false, true}) {
            pictures[on] = QImage(100, 100, QImage::Format_RGB32);
            pictures[on].fill(Qt::darkGray);
            QPainter painter(&pictures[on]);
            paint(painter, on);
        }
        int changed = 0;
        for (int i = 0; i < 100 * 100; ++i) {
            const QPoint at(i % 100, i / 100);
            changed += int(contrastOf(pictures[0].pixelColor(at), pictures[1].pixelColor(at)) >=
                           kForShapes);
        }
        EXPECT_GT(changed, 60) << name;
    }
}

class Newcomer : public Window {
protected:
    void startBundled(const std::string& firmware, const Settings& settings = {}) {
        RunOptions options;
        options.firmware = firmware;
        options.settings = settings;
        start(options, 200 * kMillisecond);
    }
    void settle() {
        window->refresh();
        // A layout takes a turn for each level.
        for (int turn = 0; turn < 4; ++turn)
            QApplication::processEvents();
    }
    static QString nameOf(const QWidget& widget) {
        return QString("%1 '%2%3'")
            .arg(widget.metaObject()->className(), widget.accessibleName(),
                 widget.property("text").toString());
    }
    static bool isCutShort(const QWidget& widget) {
        const QWidget& parent = *widget.parentWidget();
        const auto* scroll = qobject_cast<const QScrollArea*>(parent.parentWidget());
        if ((scroll == nullptr || scroll->widget() != &widget) && !widget.size().isEmpty() &&
            !parent.rect().contains(widget.geometry()))
            return true;
        if (const auto* table = dynamic_cast<const Table*>(&widget))
            return table->horizontalScrollBar()->maximum() > 0;
        if (!widget.inherits("QLabel") && !widget.inherits("QAbstractButton") &&
            !widget.inherits("QTabBar"))
            return false;
        return widget.hasHeightForWidth() ? widget.heightForWidth(widget.width()) > widget.height()
                                          : widget.sizeHint().width() > widget.width();
    }
    std::string whatIsCutShort() {
        settle();
        QStringList names;
        for (const QWidget* widget : window->findChildren<QWidget*>()) {
            if (widget->isVisible() && isCutShort(*widget))
                names.append(nameOf(*widget));
        }
        return names.join(", ").toStdString();
    }
};

TEST_F(Newcomer, SeesEveryPageOfEveryBoardWholeOnASmallScreen) {
    std::vector<std::pair<std::string, Settings>> runs{{"polysynth", {{"modules", "2"}}},
                                                       {"polysynth", {{"modules", "4"}}}};
    for (const BoardInfo& board : catalogue.boards())
        runs.emplace_back(bundledFor(catalogue, board).front().name, Settings{});
    for (const auto& [firmware, settings] : runs) {
        startBundled(firmware, settings);
        settle();
        EXPECT_LE(graphs().height(), graphs().parentWidget()->height()) << firmware;
        for (const auto& [page, name] : window->workbench().pages()) {
            window->workbench().showPage(page);
            EXPECT_EQ(whatIsCutShort(), "") << firmware << ", " << qPrintable(name);
            EXPECT_EQ(window->size(), QSize(1280, 720));
        }
    }
    press(Qt::Key_N, Qt::ControlModifier);
    EXPECT_EQ(whatIsCutShort(), "");
    EXPECT_EQ(find<StartPage>().verticalScrollBar()->maximum(), 0);
}

TEST_F(Newcomer, TabsOnceRoundEveryPageAndSeesWhereTheKeyboardIs) {
    // This board has a Tab key of its own, which must not trap the focus.
    startBundled("wavetable");
    for (const auto& [page, name] : window->workbench().pages()) {
        SCOPED_TRACE(name.toStdString());
        window->workbench().showPage(page);
        settle();
        giveFocus(find<QTabBar>("Tabs"), Qt::OtherFocusReason);
        const QWidget* first = QApplication::focusWidget();
        std::vector<const QWidget*> reached;
        do {
            press(Qt::Key_Tab);
            const QWidget* stop = QApplication::focusWidget();
            ASSERT_EQ(std::count(reached.begin(), reached.end(), stop), 0);
            reached.push_back(stop);
            EXPECT_TRUE(hasFocusRing(stop)) << qPrintable(nameOf(*stop));
        } while (reached.back() != first);

        for (const QWidget* widget : window->findChildren<QWidget*>()) {
            if (widget->isVisible() && widget->isEnabled() && widget->focusProxy() == nullptr &&
                widget->focusPolicy() != Qt::NoFocus) {
                EXPECT_EQ(std::count(reached.begin(), reached.end(), widget), 1)
                    << qPrintable(nameOf(*widget));
            }
        }
        press(Qt::Key_Backtab, Qt::ShiftModifier);
        EXPECT_EQ(QApplication::focusWidget(), reached.end()[-2]);
    }
}

TEST_F(Newcomer, PressesEveryControlOfEveryBoardFromTheKeyboard) {
    for (const BoardInfo& board : catalogue.boards()) {
        BoardPanel panel;
        panel.setBoard(board);
        present(panel, {400, 400});
        std::set<size_t> pressed;
        panel.onControl = [&](size_t control, double /*value*/) { pressed.insert(control); };
        QTest::keyClick(&panel, Qt::Key_F35);
        giveFocus(panel, Qt::TabFocusReason);
        for (size_t step = 0; step < board.controls.size(); ++step) {
            QTest::keyClick(&panel, Qt::Key_Space);
            QTest::keyClick(&panel, Qt::Key_Right);
        }
        for (size_t i = 0; i < board.controls.size(); ++i) {
            const ControlInfo& control = board.controls[i];
            if (control.isAxis() || control.kind == ControlInfo::Kind::Knob) {
                EXPECT_FALSE(control.lessKey.empty() || control.moreKey.empty()) << control.name;
            }
            const bool keyAlone = control.area.width == 0 && !control.key.empty();
            EXPECT_TRUE(pressed.contains(i) || control.isAxis() || keyAlone) << control.name;
        }
    }
}

TEST(ControlWalk, GoesAlongRowsAndToTheNearestAboveOrBelow) {
    Panel panel;
    for (const Area area : {Area{50, 0, 9, 9}, {0, 0, 9, 9}, {0, 20, 9, 9}, {45, 20, 9, 9}, {}})
        panel.controls.push_back({.name = "", .area = area});
    EXPECT_EQ(walkingOrder(panel), (std::vector<size_t>{1, 0, 2, 3}));
    EXPECT_EQ(walkFrom(panel, 1, Heading::Left), 3U);
    EXPECT_EQ(walkFrom(panel, 0, Heading::Down), 3U);
    EXPECT_EQ(walkFrom(panel, 0, Heading::Up), 0U);
}

TEST_F(Newcomer, GivesTheArrowsToTheGraphsOrBackToTheBoard) {
    startBundled("wavetable");
    QStringList told;
    find<BoardPanel>().onControl = [&](size_t control, double value) {
        if (value != 0)
            told.append(window->live().boardInfo().controls[control].name.c_str());
    };
    const Time span = graphs().timeWindow().span();
    press(Qt::Key_Down);
    press(Qt::Key_1, Qt::ControlModifier);
    press(Qt::Key_Up);
    EXPECT_LT(graphs().timeWindow().span(), span);
    press(Qt::Key_G, Qt::ControlModifier);
    for (const Qt::Key key : {Qt::Key_Right, Qt::Key_Space, Qt::Key_Escape, Qt::Key_Left})
        press(key);
    told.removeAll("PS2.LCTRL");
    EXPECT_EQ(told, (QStringList{"PS2.DOWN", "SW8", "PS2.LEFT"}));
}

TEST_F(Newcomer, MarksAMomentAndMovesADividerByKeys) {
    startOverloadedDemo();
    press(Qt::Key_Home);
    press(Qt::Key_Right, Qt::ShiftModifier);
    press(Qt::Key_Right, Qt::ShiftModifier);
    // Two hundredths beyond the middle of 600 ms.
    EXPECT_NEAR(toSeconds(graphs().markedMoment().value_or(0)), 0.312, 1e-4);
    press(Qt::Key_Return);
    EXPECT_EQ(window->workbench().page(), Workbench::Page::Causes);

    const int width = window->workbench().sizes()[0];
    window->workbench().handle(1)->setFocus();
    press(Qt::Key_Left);
    EXPECT_LT(window->workbench().sizes()[0], width);
    EXPECT_FALSE(window->preferences().dividers.isEmpty());
}

TEST_F(Newcomer, FindsKeysForEveryCommandInItsMenuAndInTheGuide) {
    startDemo();
    press(Qt::Key_F1);
    const QString guide = find<QTextBrowser>("Guide").toPlainText();
    std::set<QKeySequence> shortcuts;
    for (const QAction* title : window->menuBar()->actions()) {
        EXPECT_TRUE(shortcuts.insert(QKeySequence::mnemonic(title->text())).second);
        std::set<QKeySequence> letters;
        for (const QAction* action : title->menu()->actions()) {
            SCOPED_TRACE(action->text().toStdString());
            const QKeySequence letter = QKeySequence::mnemonic(action->text());
            EXPECT_TRUE(letter.isEmpty() || letters.insert(letter).second);
            EXPECT_TRUE(action->isSeparator() || !letter.isEmpty() ||
                        !action->shortcut().isEmpty());
            if (const QKeySequence keys = action->shortcut(); !keys.isEmpty()) {
                EXPECT_TRUE(shortcuts.insert(keys).second);
                EXPECT_TRUE(guide.contains(keys.toString(QKeySequence::NativeText)));
            }
        }
    }
    EXPECT_GT(shortcuts.size(), 40U);
}

} // namespace
} // namespace tonebench::gui
