#include "gui/banner.h"
#include "gui/causes_page.h"
#include "gui/code_view.h"
#include "gui/flame_graph.h"
#include "gui/pin_screen.h"
#include "gui/profile_page.h"
#include "gui/scope_page.h"
#include "gui/table.h"
#include "gui/timeline_painter.h"
#include "gui/widgets.h"
#include "sim/debug/debugger.h"
#include "sim/formats/input_file.h"
#include "tests/gui/window_fixture.h"

#include <QLineEdit>
#include <QTabWidget>
#include <QTextDocumentFragment>
#include <QToolTip>
#include <QTreeWidgetItemIterator>

namespace tonebench::gui {
namespace {

using Page = Workbench::Page;

constexpr const char* kCaller = R"(
        .global _start
_start: mov sp, 0x1000
        orh sp, 0x2400
        mov r9, lo(theHugeCount)
        orh r9, hi(theHugeCount)
again:  rcall theHugeChore
        rjmp again
        .type theHugeChore, @function
theHugeChore:
        ld.w r8, r9[0] /* <script>alert(1)</script> */
        sub r8, -1
        st.w r9[0], r8
        retal r8
        .size theHugeChore, . - theHugeChore
        .bss
        .type theHugeCount, @object
        .size theHugeCount, 4
theHugeCount: .skip 4
)";

class Bench : public Window {
protected:
    Workbench& bench() { return window->workbench(); }
    void showList(int index) {
        bench().showPage(Page::Processor);
        find<QTabWidget>("Lists").setCurrentIndex(index);
        window->refresh();
    }
    /// A line for each row.
    QString textOf(const QString& table) {
        QString text;
        for (QTreeWidgetItemIterator item(&find<Table>(table)); *item != nullptr; ++item) {
            for (int column = 0; column < (*item)->columnCount(); ++column)
                text += (*item)->text(column) + "|";
            text += "\n";
        }
        return text;
    }
    bool standsAtLine(int line) {
        return soon([&] { return find<CodeView>("Source").nextRow() == line - 1; });
    }
    QPoint pointOf(Time time, int y) {
        const QRect area = TimelinePainter::plotArea(graphs());
        const TimeWindow& shown = graphs().timeWindow();
        return {area.left() +
                    int(double(time - shown.begin()) / double(shown.span()) * area.width()),
                y};
    }
};

TEST_F(Bench, AClickOnALossSaysWhyItWasLate) {
    startOverloadedDemo();
    press(Qt::Key_Home);
    window->refresh();
    // The late samples reach down from the red line, which alone spans the whole width.
    const QImage picture = graphs().grab().toImage();
    QPoint late = pointOf(350 * kMillisecond, 0);
    while (picture.pixelColor(late.x() / 2, late.y()) != themeOf(window->palette()).bad)
        ASSERT_LT(++late.ry(), picture.height());
    QTest::mouseClick(&graphs(), Qt::LeftButton, {}, late + QPoint(0, 6));

    ASSERT_EQ(bench().page(), Page::Causes);
    const auto shown = [&] { return bench().causes().diagnosis().value_or(Diagnosis{}); };
    ASSERT_TRUE(soon([&] { return !shown().function.empty(); }));
    EXPECT_NEAR(toSeconds(shown().loss.time), 0.35, 0.005);
    EXPECT_EQ(shown().cause, Cause::SlowHandler);
    // 20 MHz over 46,875 samples a second.
    EXPECT_NEAR(double(shown().budget), 426.7, 1);
    EXPECT_TRUE(textOf("Where the cycles went").startsWith(shown().function.c_str()));
    EXPECT_TRUE(textOf("Causes").contains("underruns|ABDAC ran too long"));
    EXPECT_TRUE(find<VerdictBanner>().verdict().detail.contains("ABDAC"));
}

TEST_F(Bench, RewindsToAClickedMomentAndRunsOnToTheSameSound) {
    startDemo({"SW2@100ms+400ms"});
    const auto sound = [this] {
        return window->live().ask([](Simulation& run) {
            run.runUntil(600 * kMillisecond);
            return run.recentAudio(24'000);
        });
    };
    const std::vector<StereoLevel> first = sound();
    press(Qt::Key_Home);
    QTest::mouseClick(&graphs(), Qt::LeftButton, {}, pointOf(300 * kMillisecond, 40));
    press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_NEAR(toSeconds(ask(&Simulation::now)), 0.3, 0.002);
    EXPECT_TRUE(soon([&] { return graphs().timeline().trace.now < 400 * kMillisecond; }));
    EXPECT_TRUE(sound() == first);
}

TEST_F(Bench, ProfilesExactlyAndZoomsTheFlameGraphByKeyboard) {
    startProgram(kCaller, 2 * kMillisecond);
    press(Qt::Key_3, Qt::ControlModifier);
    ASSERT_TRUE(soon([&] { return bench().profile().profile().exact; }));
    EXPECT_EQ(bench().profile().profile().cost.cycles, ask(&Simulation::status).cycles);
    EXPECT_TRUE(textOf("Profile").contains("program.s:12|")) << qPrintable(textOf("Profile"));

    auto& flames = find<FlameGraph>();
    flames.setFocus();
    for (const Qt::Key key : {Qt::Key_Down, Qt::Key_Down, Qt::Key_Down, Qt::Key_Return})
        press(key);
    EXPECT_EQ(flames.zoomedName(), "theHugeChore");
    find<Table>("Profile").setFocus();
    press(Qt::Key_Return);
    EXPECT_EQ(bench().page(), Page::Processor);
    EXPECT_EQ(find<CodeView>("Source").cursorRow(), 11 - 1);
}

TEST_F(Bench, ShowsTasksInTheTableAndInTheTimelineWithoutScrolling) {
    for (const char* modules : {"1", "2", "3"}) {
        RunOptions options;
        options.firmware = "polysynth";
        options.settings["modules"] = modules;
        options.presses.push_back(parsePress("KEY0@400ms+100ms"));
        start(options, 600 * kMillisecond);
        QApplication::processEvents();
        EXPECT_LE(graphs().height(), graphs().parentWidget()->height()) << modules;
        EXPECT_EQ(window->size(), QSize(1280, 720));
    }
    const std::vector<HandlerLane> lanes = graphs().timeline().tasks;
    ASSERT_GT(lanes.size(), 2U);
    bench().showPage(Page::Tasks);
    for (const HandlerLane& lane : lanes)
        EXPECT_TRUE(textOf("Tasks").contains(QString::fromStdString(lane.name + "|task")));
    // The kernel's tick.
    EXPECT_TRUE(textOf("Tasks").contains("SysTick|interrupt|1 ms|")) << qPrintable(textOf("Tasks"));
}

TEST_F(Bench, BreaksStepsAndGoesBackwardsFromTheKeyboard) {
    startProgram(kCaller, 0);
    press(Qt::Key_8, Qt::ControlModifier);
    ASSERT_TRUE(standsAtLine(3));
    find<CodeView>("Source").goTo(13 - 1);
    press(Qt::Key_F9);
    press(Qt::Key_F5);
    ASSERT_TRUE(standsAtLine(13));
    showList(1);
    EXPECT_TRUE(textOf("Call stack").startsWith("theHugeChore|program.s:13|"));
    press(Qt::Key_F6);
    ASSERT_TRUE(standsAtLine(14));
    showList(2);
    EXPECT_TRUE(textOf("Globals").contains("theHugeCount|0x1|")) << qPrintable(textOf("Globals"));
    press(Qt::Key_F6, Qt::ShiftModifier);
    ASSERT_TRUE(standsAtLine(13));
    EXPECT_TRUE(textOf("Globals").contains("theHugeCount|0x0|"));
    press(Qt::Key_F9);
    press(Qt::Key_F11, Qt::ShiftModifier);
    ASSERT_TRUE(standsAtLine(8));

    showList(4);
    find<QLineEdit>("New breakpoint").setFocus();
    QTest::keyClicks(QApplication::focusWidget(), "program.s:5\r");
    press(Qt::Key_F5, Qt::ShiftModifier);
    EXPECT_TRUE(standsAtLine(5));
}

TEST_F(Bench, ShowsRegistersByNameAndField) {
    startDemo();
    showList(3);
    // The first in the alphabet is the ABDAC, which the demo has enabled.
    EXPECT_TRUE(textOf("Peripheral registers").contains("\nEN|1|bit 31|"))
        << qPrintable(textOf("Peripheral registers"));
}

TEST_F(Bench, LeavesTheRunToGdbWhileThatIsAttached) {
    startProgram(kCounter, kMillisecond);
    const CpuCounters before = ask(&Simulation::status).counters;
    window->live().ask([](Simulation& run) { debug::Debugger::of(run).setGdbAttached(true); });
    window->refresh();
    press(Qt::Key_F10);
    press(Qt::Key_Z, Qt::ControlModifier);
    EXPECT_EQ(ask(&Simulation::status).counters, before);
    EXPECT_TRUE(window->findChild<QLabel*>("state")->text().contains("GDB"));

    window->live().ask([](Simulation& run) { debug::Debugger::of(run).setGdbAttached(false); });
    window->refresh();
    press(Qt::Key_F10);
    EXPECT_EQ(ask(&Simulation::status).counters.instructions, before.instructions + 1);
}

TEST(PinSweep, TriggersOneDivisionInAndMeasures) {
    PinTrace pin("PA0", 0, false);
    for (Time rise = 300 * kMicrosecond; rise < 20 * kMillisecond; rise += kMillisecond) {
        pin.add(rise, true);
        pin.add(rise + 250 * kMicrosecond, false);
    }
    const std::array<const PinTrace*, 1> pins{&pin};
    const Sweep rising = Sweep::take(pins, 20 * kMillisecond, {Sweep::Trigger::Rising, 0, 100});
    EXPECT_EQ(rising.division, 500 * kMicrosecond);
    EXPECT_EQ(rising.trigger, 15'300 * kMicrosecond);
    const std::vector<float>& shares = rising.channels.at(0).highShares;
    EXPECT_EQ(std::vector(shares.begin() + 9, shares.begin() + 16),
              (std::vector<float>{0, 1, 1, 1, 1, 1, 0}));
    EXPECT_EQ(PinScreen::readingOf(rising.channels[0].measurement).toStdString(),
              "1 kHz · duty 25.0% · high 250 µs · low 750 µs");
    EXPECT_EQ(
        Sweep::take(pins, 20 * kMillisecond, {Sweep::Trigger::Falling, 10 * kMicrosecond, 100})
            .trigger,
        19'550 * kMicrosecond);
}

TEST_F(Bench, TheScopeMeasuresAPinThatIsChosenInAPause) {
    startDemo({"SW2@400ms+20ms", "SW2@450ms+20ms", "SW2@500ms+20ms", "SW2@550ms+20ms"});
    bench().showPage(Page::Sound);
    bench().scope().choosePin("pb2");
    const Sweep& sweep = find<PinScreen>().sweep();
    ASSERT_TRUE(
        soon([&] { return !sweep.channels.empty() && sweep.channels[0].measurement.edges > 2; }));
    EXPECT_NEAR(sweep.channels[0].measurement.hertz(), 20, 0.01);
    // A switch pulls its pin low.
    EXPECT_NEAR(sweep.channels[0].measurement.duty, 0.6, 0.001);
}

TEST_F(Bench, MarkupFromTheFirmwareStaysText) {
    const QString function = "<b>loud</b>x";
    const QString global = "<script>y</>";
    QByteArray elf = QByteArray::fromStdString(readFile(build("<i>program", kCaller)));
    elf.replace("theHugeChore", function.toUtf8()).replace("theHugeCount", global.toUtf8());
    RunOptions options;
    options.firmware = folder.write("<h1>image.elf", elf.toStdString());
    start(options, kMillisecond);
    press(Qt::Key_N, Qt::ControlModifier);
    for (const auto& page : bench().pages())
        bench().showPage(page.first);
    ASSERT_TRUE(soon([&] {
        bench().showPage(Page::Profile);
        return textOf("Profile").contains(function);
    }));
    const auto shownTip = [&](const QString& name, const QString& cell) {
        auto& table = find<Table>(name);
        const QTreeWidgetItem* item = table.findItems(cell, Qt::MatchExactly).value(0);
        QHelpEvent help(QEvent::ToolTip, table.visualItemRect(item).topLeft() + QPoint(30, 4), {});
        QApplication::sendEvent(table.viewport(), &help);
        return QTextDocumentFragment::fromHtml(QToolTip::text()).toPlainText();
    };
    EXPECT_EQ(shownTip("Profile", function), function);
    showList(2);
    EXPECT_TRUE(shownTip("Globals", global).startsWith(global));
    EXPECT_TRUE(find<CodeView>("Source").toPlainText().contains("<script>alert(1)</script>"));
    EXPECT_TRUE(find<CodeView>("Disassembly").toPlainText().contains(function));

    find<VerdictBanner>().showVerdict({Verdict::Level::Bad, function, global});
    EXPECT_EQ(QTextDocumentFragment::fromHtml(find<VerdictBanner>().toolTip()).toPlainText(),
              global);
    for (const QWidget* widget : window->findChildren<QWidget*>()) {
        const auto* label = qobject_cast<const QLabel*>(widget);
        if (label != nullptr && !label->inherits("QTipLabel")) {
            EXPECT_EQ(label->textFormat(), Qt::PlainText) << qPrintable(label->text());
        }
        for (const char* tag : {"<b>", "<i>", "<h1>", "<script>"})
            EXPECT_FALSE(widget->toolTip().contains(tag)) << qPrintable(widget->toolTip());
    }
}

} // namespace
} // namespace tonebench::gui
