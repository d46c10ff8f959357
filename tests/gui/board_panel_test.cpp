#include "gui/board_panel.h"
#include "tests/gui/offscreen.h"

#include <QApplication>
#include <QBoxLayout>
#include <QLineEdit>
#include <QShortcut>
#include <gtest/gtest.h>
#include <qtestkeyboard.h>
#include <qtestmouse.h>

namespace tonebench::gui {
namespace {

using Log = std::vector<std::string>;

/// A made-up board, since the panel must know none.
class SmallBoard : public testing::Test {
protected:
    SmallBoard() {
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

TEST_F(SmallBoard, TheMouseHoldsAControlUntilItIsReleasedAnywhere) {
    QTest::mouseClick(panel, Qt::LeftButton, {}, {2, 2});
    QTest::mousePress(panel, Qt::LeftButton, {}, centreOf(1));
    EXPECT_EQ(log, Log{"+RIGHT"});
    QTest::mouseRelease(panel, Qt::LeftButton, {}, {2, 2});
    EXPECT_EQ(log, (Log{"+RIGHT", "-RIGHT"}));
}

TEST_F(SmallBoard, ADoubleClickIsTwoPresses) {
    QTest::mouseDClick(window.windowHandle(), Qt::LeftButton, {}, panel->mapToParent(centreOf(0)));
    EXPECT_EQ(log, (Log{"+LEFT", "-LEFT", "+LEFT", "-LEFT"}));
}

TEST_F(SmallBoard, KeysAndMouseHoldSeveralAtOnceAndTheLastToLetGoReleases) {
    QTest::keyPress(panel, Qt::Key_A);
    QTest::keyPress(panel, Qt::Key_Semicolon);
    QTest::mousePress(panel, Qt::LeftButton, {}, centreOf(0));
    QTest::keyRelease(panel, Qt::Key_A);
    QTest::keyRelease(panel, Qt::Key_Semicolon);
    QTest::mouseRelease(panel, Qt::LeftButton);
    EXPECT_EQ(log, (Log{"+LEFT", "+RIGHT", "-RIGHT", "-LEFT"}));
}

TEST_F(SmallBoard, AutoRepeatIsOneLongPress) {
    sendKey(QEvent::KeyPress, Qt::Key_A, 38, false);
    sendKey(QEvent::KeyRelease, Qt::Key_A, 38, true);
    sendKey(QEvent::KeyPress, Qt::Key_A, 38, true);
    EXPECT_EQ(log, Log{"+LEFT"});
}

TEST_F(SmallBoard, ARepeatThatQtHasMissedIsKnownByItsTimeStamp) {
    const auto send = [this](QEvent::Type type, uint64_t stamp) {
        QKeyEvent event(type, Qt::Key_A, Qt::NoModifier);
        event.setTimestamp(stamp);
        QApplication::sendEvent(panel, &event);
    };
    send(QEvent::KeyPress, 100);
    send(QEvent::KeyRelease, 700);
    send(QEvent::KeyPress, 700);
    EXPECT_EQ(log, Log{"+LEFT"});
    send(QEvent::KeyRelease, 710);
    send(QEvent::KeyPress, 715);
    send(QEvent::KeyRelease, 720);
    while (log.size() < 4)
        QApplication::processEvents(QEventLoop::WaitForMoreEvents);
    EXPECT_EQ(log, (Log{"+LEFT", "-LEFT", "+LEFT", "-LEFT"}));
}

TEST_F(SmallBoard, AKeyIsReleasedEvenIfShiftHasChangedItsSymbol) {
    sendKey(QEvent::KeyPress, Qt::Key_Semicolon, 47, false);
    sendKey(QEvent::KeyRelease, Qt::Key_Colon, 47, false);
    EXPECT_EQ(log, (Log{"+RIGHT", "-RIGHT"}));
}

TEST_F(SmallBoard, LosingFocusReleasesKeysButKeepsLatches) {
    QTest::keyPress(panel, Qt::Key_A);
    QTest::mouseClick(panel, Qt::RightButton, {}, centreOf(1));
    QWidget other;
    present(other, {50, 50});
    EXPECT_EQ(log, (Log{"+LEFT", "+RIGHT", "-LEFT"}));
}

TEST_F(SmallBoard, ALatchHoldsUntilTheNextPressOrUntilAllAreReleased) {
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

TEST_F(SmallBoard, TypingAndShortcutsPressNothing) {
    QTest::keyClicks(editor, "a;");
    QTest::keyClick(panel, Qt::Key_A, Qt::ControlModifier);
    EXPECT_EQ(editor->text(), "a;");
    EXPECT_EQ(log, Log{});
}

TEST_F(SmallBoard, AnLedBrightensWithItsDutyCycle) {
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

TEST_F(SmallBoard, TheDrawingStaysSharpWhenEnlarged) {
    present(window, {1600, 900});
    const QImage picture = panel->grab().toImage();
    const QPoint edge = panel->place({190, 50, 0, 0}).topLeft().toPoint();
    EXPECT_EQ(picture.pixelColor(edge - QPoint(2, 0)), QColor(Qt::black));
    EXPECT_EQ(picture.pixelColor(edge + QPoint(1, 0)), QColor(Qt::white));
}

/// The same with piano keys, a knob, a joystick and a display, and a key on a second module.
class Instrument : public SmallBoard {
protected:
    Instrument() {
        using Kind = ControlInfo::Kind;
        const Area stick{140, 10, 40, 40};
        board.modules = 2;
        board.controls = {{"SHARP", Kind::BlackKey, {20, 50, 20, 30}, "W"},
                          {"C", Kind::WhiteKey, {0, 50, 30, 50}, "A"},
                          {"D", Kind::WhiteKey, {30, 50, 30, 50}, "S"},
                          {"KNOB", Kind::Knob, {80, 10, 40, 40}, "1", "Z", "X", 2},
                          {"JOY", Kind::Stick, stick, "5"},
                          {"X", Kind::AxisX, stick, "", "K", ";"},
                          {"Y", Kind::AxisY, stick, "", "L", "O"},
                          {"2.C", Kind::WhiteKey, {200, 50, 30, 50}, "A", "", "", 0, 1}};
        board.indicators = {{"LCD", IndicatorInfo::Kind::Display, {260, 10, 80, 40}}};
        panel->setBoard(board);
        panel->onControl = [this](size_t control, double value) { note(control, "=", value); };
        panel->onTurn = [this](size_t control, int detents) { note(control, " by ", detents); };
    }
    void note(size_t control, const char* verb, double value) {
        log.push_back(board.controls[control].name + verb + QString::number(value).toStdString());
    }
    void drag(QPoint from, QPoint to) {
        QTest::mousePress(panel, Qt::LeftButton, {}, from);
        QTest::mouseMove(panel, to);
        QTest::mouseRelease(panel, Qt::LeftButton, {}, to);
    }
    QPoint at(double x, double y) const { return panel->place({x, y}).topLeft().toPoint(); }
};

TEST_F(Instrument, BlackKeysLieOnTopAndADragGlidesOverTheKeys) {
    drag(at(25, 60), at(45, 90));
    EXPECT_EQ(log, (Log{"SHARP=1", "SHARP=0", "D=1", "D=0"}));
}

TEST_F(Instrument, AKnobIsTurnedByDragWheelAndKeysAndPushedByAClick) {
    drag(centreOf(3), centreOf(3) - QPoint(0, 32));
    for (int half = 0; half < 2; ++half) {
        QWheelEvent wheel(centreOf(3), {}, {}, {0, -60}, {}, {}, Qt::NoScrollPhase, false);
        QApplication::sendEvent(panel, &wheel);
    }
    QTest::keyClick(panel, Qt::Key_X);
    QTest::mouseClick(panel, Qt::LeftButton, {}, centreOf(3));
    EXPECT_EQ(log, (Log{"KNOB by 2", "KNOB by -1", "KNOB by 1", "KNOB=1", "KNOB=0"}));
}

TEST_F(Instrument, TheJoystickFollowsADragOrItsKeysAndSpringsBack) {
    drag(centreOf(4), centreOf(4) + QPoint(-100, -100));
    QTest::keyClick(panel, Qt::Key_L);
    EXPECT_EQ(log, (Log{"X=-1", "Y=1", "X=0", "Y=0", "Y=-1", "Y=0"}));
}

TEST_F(Instrument, TheKeysGoToTheChosenModule) {
    QTest::keyPress(panel, Qt::Key_A);
    QTest::mouseClick(panel, Qt::LeftButton, {}, at(380, 90));
    QTest::keyRelease(panel, Qt::Key_A);
    QTest::keyClick(panel, Qt::Key_A);
    QTest::keyClick(panel, Qt::Key_1, Qt::AltModifier);
    QTest::keyClick(panel, Qt::Key_A);
    EXPECT_EQ(log, (Log{"C=1", "C=0", "2.C=1", "2.C=0", "C=1", "C=0"}));
}

TEST_F(Instrument, ADisplayShowsItsPixelsEnlarged) {
    panel->showPicture(0, {2, 1, {0, 0x00ff00}});
    const QImage picture = panel->grab().toImage();
    EXPECT_EQ(picture.pixelColor(at(290, 30)), QColor(Qt::black));
    EXPECT_EQ(picture.pixelColor(at(310, 30)), QColor(Qt::green));
}

TEST_F(SmallBoard, ASlideSwitchStaysWhereAClickPutsIt) {
    board.controls[0].kind = ControlInfo::Kind::SlideSwitch;
    QTest::mouseClick(panel, Qt::LeftButton, {}, centreOf(0));
    panel->releaseLatches();
    EXPECT_EQ(log, Log{"+LEFT"});
    QTest::mouseClick(panel, Qt::LeftButton, {}, centreOf(0));
    EXPECT_EQ(log, (Log{"+LEFT", "-LEFT"}));
}

TEST_F(SmallBoard, APluggedInKeyboardTakesItsKeysFromTheShortcuts) {
    board.controls.clear();
    for (const char* key : {"Esc", "F5", "Shift", ",", "Num+8", "8", "R"})
        board.controls.push_back(
            {.name = key, .kind = ControlInfo::Kind::ComputerKey, .area = {}, .key = key});
    panel->setBoard(board);
    for (const char* keys : {"Esc", "F5", "Ctrl+R"})
        new QShortcut(QKeySequence(keys), &window, [this, keys] { log.emplace_back(keys); });

    panel->setFocus();
    QTest::keyClick(panel, Qt::Key_Escape);
    QTest::keyClick(panel, Qt::Key_F5);
    QTest::keyClick(panel, Qt::Key_Less, Qt::ShiftModifier);
    QTest::keyClick(panel, Qt::Key_8, Qt::KeypadModifier);
    QTest::keyClick(panel, Qt::Key_R, Qt::ControlModifier);
    window.setFocus();
    QTest::keyClick(&window, Qt::Key_F5);
    EXPECT_EQ(log, (Log{"+Esc", "-Esc", "+F5", "-F5", "+Shift", "+,", "-,", "-Shift", "+Num+8",
                        "-Num+8", "Ctrl+R", "F5"}));
}

TEST_F(SmallBoard, ADigitLightsItsOwnSegments) {
    const Area area{100, 10, 50, 80};
    board.indicators = {{"DIGIT", IndicatorInfo::Kind::SevenSegment, area, 0xff0000}};
    panel->setBoard(board);
    const auto middleIsLit = [&](unsigned segments) {
        panel->showIndicators({double(segments)});
        return qRed(panel->grab().toImage().pixel(panel->place(area).center().toPoint())) > 200;
    };
    EXPECT_FALSE(middleIsLit(0x3f));
    EXPECT_TRUE(middleIsLit(0x40));
}

} // namespace
} // namespace tonebench::gui
