#include "gui/banner.h"
#include "gui/board_panel.h"
#include "gui/timeline_painter.h"
#include "sim/formats/input_file.h"
#include "tests/gui/window_fixture.h"

#include <QDialog>
#include <QLabel>
#include <QLineEdit>
#include <QMimeData>
#include <QScrollArea>

namespace tonebench::gui {
namespace {

int lateSlackPixels(TimingGraphs& graphs) {
    // The lower part of the slack graph lies below the deadline's line, which is red too.
    const QImage picture = graphs.grab().toImage();
    const QRect area = TimelinePainter::plotArea(graphs);
    const QColor red = themeOf(graphs.palette()).bad;
    int line = area.top();
    while (countPixels(picture, red, {area.left(), line, area.width(), 1}) < area.width() - 2)
        ++line;
    return countPixels(picture, red, {area.left(), line + 3, area.width(), 10});
}

TEST_F(Window, ShowsThatFirmwareKeepsUp) {
    startDemo({"SW2@100ms+400ms"});
    EXPECT_EQ(find<VerdictBanner>().verdict().level, Verdict::Level::Good);
    EXPECT_EQ(lateSlackPixels(graphs()), 0);
    EXPECT_EQ(graphs().timeline().heldAt(200 * kMillisecond), QStringList{"SW2"});
    EXPECT_EQ(window->size(), QSize(1280, 720));
    EXPECT_LE(graphs().height(), graphs().parentWidget()->height())
        << "it should need no scrolling";
}

TEST_F(Window, ShowsLossesAndStepsThroughThem) {
    startOverloadedDemo();
    EXPECT_EQ(find<VerdictBanner>().verdict().level, Verdict::Level::Bad);
    EXPECT_GT(lateSlackPixels(graphs()), 0);

    const TimeWindow& shown = graphs().timeWindow();
    press(Qt::Key_F3);
    const Time first = shown.at(0.5);
    EXPECT_GT(first, 300 * kMillisecond);
    EXPECT_LT(first, 400 * kMillisecond);
    const Timeline& timeline = graphs().timeline();
    ASSERT_TRUE(timeline.trace.exact);
    EXPECT_NEAR(toSeconds(shown.span()) * 46'875, 16, 0.01);
    EXPECT_TRUE(timeline.readOut(timeline.trace.query.columns / 2).join('\n').contains(" late"));
    press(Qt::Key_F3);
    EXPECT_GT(shown.at(0.5), first);
    press(Qt::Key_F3, Qt::ShiftModifier);
    EXPECT_EQ(shown.at(0.5), first);
}

TEST_F(Window, ZoomsAtThePointerAndPansByDragging) {
    startDemo();
    press(Qt::Key_Home);
    const TimeWindow& shown = graphs().timeWindow();
    const QRect area = TimelinePainter::plotArea(graphs());
    const QPoint middle = area.center();
    QWheelEvent wheel(middle, middle, {}, {0, 1200}, {}, {}, Qt::NoScrollPhase, false);
    QApplication::sendEvent(&graphs(), &wheel);
    EXPECT_LT(shown.span(), 20 * kMillisecond);
    EXPECT_NEAR(toSeconds(shown.at(0.5)), 0.3, 0.002);

    const Time grabbed = shown.at(0.5);
    QTest::mousePress(&graphs(), Qt::LeftButton, {}, middle);
    QTest::mouseMove(&graphs(), middle + QPoint(area.width() / 4, 0));
    QTest::mouseRelease(&graphs(), Qt::LeftButton);
    EXPECT_NEAR(toSeconds(shown.at(0.75)), toSeconds(grabbed), toSeconds(shown.span()) / 100);
    press(Qt::Key_End);
    EXPECT_EQ(shown.end(), window->live().status().time);
}

TEST_F(Window, PlaysFromTheKeyboardWhateverHasTheFocusButTheConsole) {
    startDemo();
    press(Qt::Key_F5);
    QTest::keyPress(window->windowHandle(), Qt::Key_A);
    EXPECT_TRUE(soon([&] { return window->live().status().indicators[7] > 0.9; }));
    QTest::keyRelease(window->windowHandle(), Qt::Key_A);
    EXPECT_TRUE(soon([&] { return window->live().status().controls[7] == 0; }));

    press(Qt::Key_F5);
    window->workbench().showPage(Workbench::Page::Console);
    find<QPlainTextEdit>("Serial console").setFocus();
    press(Qt::Key_A);
    EXPECT_EQ(ask(&Simulation::serialBacklog), 1U);
}

TEST_F(Window, StepsOneInstructionAndShowsItsSource) {
    startProgram(kCounter, 0);
    press(Qt::Key_F10);
    EXPECT_TRUE(soon([&] { return processorText().contains("00000012"); }));
    EXPECT_TRUE(processorText().contains(">    4          mov r9, lo(count)"))
        << qPrintable(processorText());
    EXPECT_EQ(ask(&Simulation::status).counters.instructions, 1U);
}

TEST_F(Window, SlowMotionSetsThePace) {
    startDemo();
    press(Qt::Key_F7);
    press(Qt::Key_F7);
    EXPECT_TRUE(soon([&] { return window->live().status().pace == 0.1; }));
}

TEST_F(Window, ExplainsAFaultAndStaysUsable) {
    startProgram(kCrash, kMillisecond);
    EXPECT_EQ(window->workbench().page(), Workbench::Page::Processor);
    EXPECT_EQ(find<VerdictBanner>().verdict().level, Verdict::Level::Bad);
    for (const char* expected : {"program.s:5", ">    5", "<b>nothing is here</b>", "b8000000"})
        EXPECT_TRUE(processorText().contains(expected)) << expected << qPrintable(processorText());

    press(Qt::Key_F5, Qt::ControlModifier);
    EXPECT_TRUE(soon([&] { return window->workbench().page() == Workbench::Page::Timing; }));
    EXPECT_FALSE(window->live().status().stop);
}

TEST_F(Window, ABadFileGetsOneLineAndTheRunGoesOn) {
    startDemo();
    window->open(folder.write("cut.elf", "\177ELF\1\2"));
    const QString problem = find<ProblemStrip>().problem();
    EXPECT_TRUE(problem.contains("cut.elf") && !problem.contains('\n')) << qPrintable(problem);
    EXPECT_GE(ask(&Simulation::now), 600 * kMillisecond);
    EXPECT_TRUE(window->preferences().recentFiles.isEmpty());
}

TEST_F(Window, OpensADroppedFileAndRemembersIt) {
    startDemo();
    const QString path = build("<h1>counter", kCounter).c_str();
    QMimeData data;
    data.setUrls({QUrl::fromLocalFile(path)});
    QDragEnterEvent enter({9, 9}, Qt::CopyAction | Qt::MoveAction, &data, {}, {});
    QApplication::sendEvent(window.get(), &enter);
    QDropEvent drop({9, 9}, Qt::CopyAction | Qt::MoveAction, &data, {}, Qt::ShiftModifier);
    QApplication::sendEvent(window.get(), &drop);

    EXPECT_EQ(drop.dropAction(), Qt::CopyAction);
    EXPECT_EQ(window->live().firmware().path, path.toStdString());
    EXPECT_EQ(window->preferences().recentFiles, QStringList{path});
    for (const QLabel* label : window->findChildren<QLabel*>())
        EXPECT_EQ(label->textFormat(), Qt::PlainText) << qPrintable(label->text());
}

TEST_F(Window, WatchesAllThatIsAskedOrNothingAndKeepsItOnReload) {
    startProgram(kCounter, kMillisecond);
    press(Qt::Key_P, Qt::ControlModifier);
    auto& dialog = find<QDialog>();
    find<QLineEdit>("Probe").setText("count");
    find<QLineEdit>("Starved when").setText("cuont == 0");
    dialog.accept();
    EXPECT_TRUE(dialog.isVisible());
    EXPECT_TRUE(dialog.findChild<QLabel*>("refusal")->text().contains("cuont"));
    EXPECT_TRUE(ask(&Simulation::probes).empty());

    find<QLineEdit>("Starved when").setText("count == 0");
    dialog.accept();
    EXPECT_EQ(graphs().timeline().trace.probes.size(), 1U);
    window->reload();
    EXPECT_EQ(ask(&Simulation::now), 0U);
    EXPECT_EQ(ask(&Simulation::probes), std::vector<std::string>{"count"});
    EXPECT_EQ(ask(&Simulation::starvedCondition), "count == 0");
}

TEST_F(Window, RestartsWithGoodSettingsOnly) {
    startDemo();
    press(Qt::Key_Comma, Qt::ControlModifier);
    auto& dialog = find<QDialog>();
    find<QLineEdit>("switches").setText("PZ");
    dialog.accept();
    EXPECT_TRUE(dialog.isVisible());
    EXPECT_GT(ask(&Simulation::now), 0U);

    find<QLineEdit>("switches").setText("PC");
    find<QLineEdit>("leds").setText("PB");
    dialog.accept();
    EXPECT_EQ(ask(&Simulation::now), 0U);
    EXPECT_EQ(
        window->live().ask([](Simulation& simulation) { return simulation.options().settings; }),
        (Settings{{"leds", "PB"}, {"switches", "PC"}}));
}

TEST_F(Window, ExportsWhatIsInView) {
    startOverloadedDemo();
    press(Qt::Key_F3);
    window->exportPng(folder.pathOf("graphs.png"));
    EXPECT_EQ(QImage(folder.pathOf("graphs.png").c_str()).convertToFormat(QImage::Format_RGB32),
              graphs().grab().toImage().convertToFormat(QImage::Format_RGB32));

    window->exportCsv(folder.pathOf("graphs.csv"));
    ASSERT_TRUE(soon([&] { return std::filesystem::exists(folder.pathOf("graphs.csv")); }));
    const std::string csv = readFile(folder.pathOf("graphs.csv"));
    // A heading, the stretch before the first sample, and a row for each.
    EXPECT_NEAR(double(std::count(csv.begin(), csv.end(), '\n')),
                double(2 + graphs().timeline().trace.samples.size()), 1);

    window->exportCsv(folder.pathOf("missing/graphs.csv"));
    EXPECT_TRUE(soon([&] { return find<ProblemStrip>().problem().contains("missing"); }));
}

TEST_F(Window, ChangesThemeEverywhere) {
    startDemo();
    for (const ThemeChoice choice : {ThemeChoice::Dark, ThemeChoice::Light}) {
        applyTheme(choice);
        QApplication::processEvents();
        const QImage picture = window->grab().toImage();
        for (const QWidget* widget :
             std::array<QWidget*, 3>{&graphs(), &find<BoardPanel>(), &find<QScrollArea>()})
            EXPECT_EQ(picture.pixelColor(widget->mapTo(window.get(), QPoint())).lightness() < 128,
                      choice == ThemeChoice::Dark);
    }
}

} // namespace
} // namespace tonebench::gui
