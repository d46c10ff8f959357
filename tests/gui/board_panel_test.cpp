#include "gui/board_panel.h"
#include "tests/gui/offscreen.h"

#include <QApplication>
#include <QBoxLayout>
#include <QLineEdit>
#include <gtest/gtest.h>
#include <qtestkeyboard.h>
#include <qtestmouse.h>

namespace tonebench::gui {
namespace {

using Log = std::vector<std::string>;

/// A made-up board, since the panel must know none.
class Panel : public testing::Test {
protected:
    Panel() {
        board.drawingSvg = "<svg viewBox='0 0 200 100'><rect width='200' height='100'/>"
                           "<rect x='190' width='10' height='100' fill='#fff'/></svg>";
        board.controls = {{.name = "LEFT", .area = {10, 60, 30, 30}, .key = "A"},
                          {.name = "RIGHT", .area = {60, 60, 30, 30}, .key = ";"}};
        board.indicators = {{.name = "LAMP", .area = {130, 20, 20, 12}, .rgb = 0xff0000}};
        panel->setBoard(board);
        panel->onControl = [this](size_t control, bool pressed) {
            log.push_back((pressed ? "+" : "-") + board.controls[control].name);
        };
        auto* column = new QVBoxLayout(&window);
        column->addWidget(panel, 1);
        column->addWidget(editor);
        present(window, {420, 300});
    }

    QPoint centreOf(size_t control) const {
        return panel->place(board.controls[control].area).center().toPoint();
    }
    void sendKey(QEvent::Type type, int key, uint32_t scanCode, bool repeat) {
        QKeyEvent event(type, key, Qt::NoModifier, scanCode, 0, 0, {}, repeat);
        QApplication::sendEvent(panel, &event);
    }

    BoardInfo board;
    Log log;
    QWidget window;
    BoardPanel* panel = new BoardPanel;
    QLineEdit* editor = new QLineEdit;
};

TEST_F(Panel, TheMouseHoldsAControlUntilItIsReleasedAnywhere) {
    QTest::mouseClick(panel, Qt::LeftButton, {}, {2, 2});
    QTest::mousePress(panel, Qt::LeftButton, {}, centreOf(1));
    EXPECT_EQ(log, Log{"+RIGHT"});
    QTest::mouseRelease(panel, Qt::LeftButton, {}, {2, 2});
    EXPECT_EQ(log, (Log{"+RIGHT", "-RIGHT"}));
}

TEST_F(Panel, ADoubleClickIsTwoPresses) {
    QTest::mouseDClick(window.windowHandle(), Qt::LeftButton, {}, panel->mapToParent(centreOf(0)));
    EXPECT_EQ(log, (Log{"+LEFT", "-LEFT", "+LEFT", "-LEFT"}));
}

TEST_F(Panel, KeysAndMouseHoldSeveralAtOnceAndTheLastToLetGoReleases) {
    QTest::keyPress(panel, Qt::Key_A);
    QTest::keyPress(panel, Qt::Key_Semicolon);
    QTest::mousePress(panel, Qt::LeftButton, {}, centreOf(0));
    QTest::keyRelease(panel, Qt::Key_A);
    QTest::keyRelease(panel, Qt::Key_Semicolon);
    QTest::mouseRelease(panel, Qt::LeftButton);
    EXPECT_EQ(log, (Log{"+LEFT", "+RIGHT", "-RIGHT", "-LEFT"}));
}

TEST_F(Panel, AutoRepeatIsOneLongPress) {
    sendKey(QEvent::KeyPress, Qt::Key_A, 38, false);
    sendKey(QEvent::KeyRelease, Qt::Key_A, 38, true);
    sendKey(QEvent::KeyPress, Qt::Key_A, 38, true);
    EXPECT_EQ(log, Log{"+LEFT"});
}

TEST_F(Panel, AKeyIsReleasedEvenIfShiftHasChangedItsSymbol) {
    sendKey(QEvent::KeyPress, Qt::Key_Semicolon, 47, false);
    sendKey(QEvent::KeyRelease, Qt::Key_Colon, 47, false);
    EXPECT_EQ(log, (Log{"+RIGHT", "-RIGHT"}));
}

TEST_F(Panel, LosingFocusReleasesKeysButKeepsLatches) {
    QTest::keyPress(panel, Qt::Key_A);
    QTest::mouseClick(panel, Qt::RightButton, {}, centreOf(1));
    QWidget other;
    present(other, {50, 50});
    EXPECT_EQ(log, (Log{"+LEFT", "+RIGHT", "-LEFT"}));
}

TEST_F(Panel, ALatchHoldsUntilTheNextPressOrUntilAllAreReleased) {
    const QImage before = panel->grab().toImage();
    QTest::mouseClick(panel, Qt::LeftButton, Qt::ShiftModifier, centreOf(0));
    QTest::keyClick(panel, Qt::Key_Colon, Qt::ShiftModifier);
    EXPECT_EQ(log, (Log{"+LEFT", "+RIGHT"}));
    EXPECT_NE(panel->grab().toImage(), before);
    QTest::mouseClick(panel, Qt::LeftButton, {}, centreOf(0));
    panel->releaseLatches();
    EXPECT_EQ(log, (Log{"+LEFT", "+RIGHT", "-LEFT", "-RIGHT"}));
    EXPECT_EQ(panel->grab().toImage(), before);
}

TEST_F(Panel, TypingAndShortcutsPressNothing) {
    QTest::keyClicks(editor, "a;");
    QTest::keyClick(panel, Qt::Key_A, Qt::ControlModifier);
    EXPECT_EQ(editor->text(), "a;");
    EXPECT_EQ(log, Log{});
}

TEST_F(Panel, AnLedBrightensWithItsDutyCycle) {
    int dimmer = -1;
    for (const double duty : {0.0, 0.02, 0.2, 0.6, 1.0}) {
        panel->showIndicators({duty});
        const QPoint centre = panel->place(board.indicators[0].area).center().toPoint();
        const int red = qRed(panel->grab().toImage().pixel(centre));
        EXPECT_GT(red, dimmer) << duty;
        dimmer = red;
    }
    EXPECT_EQ(dimmer, 255);
}

TEST_F(Panel, TheDrawingStaysSharpWhenEnlarged) {
    present(window, {1600, 900});
    const QImage picture = panel->grab().toImage();
    const QPoint edge = panel->place({190, 50, 0, 0}).topLeft().toPoint();
    EXPECT_EQ(picture.pixelColor(edge - QPoint(2, 0)), QColor(Qt::black));
    EXPECT_EQ(picture.pixelColor(edge + QPoint(1, 0)), QColor(Qt::white));
}

} // namespace
} // namespace tonebench::gui
