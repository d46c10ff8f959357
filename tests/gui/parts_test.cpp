#include "gui/loss_mark.h"
#include "gui/preferences.h"
#include "gui/serial_console.h"
#include "gui/sound_view.h"
#include "gui/time_window.h"
#include "gui/units.h"
#include "gui/verdict.h"
#include "tests/gui/offscreen.h"
#include "tests/support/scratch_folder.h"

#include <QPainter>
#include <QSettings>
#include <gtest/gtest.h>
#include <qtestkeyboard.h>

#include <cmath>
#include <numbers>

namespace tonebench::gui {
namespace {

TEST(Units, SuitTheValue) {
    EXPECT_EQ(durationText(256 / 20e6), "12.8 µs");
    EXPECT_EQ(durationText(0.9999e-3), "1 ms");
    EXPECT_EQ(durationText(3600), "3,600 s");
    EXPECT_EQ(frequencyText(46'875), "46.9 kHz");
    EXPECT_EQ(momentText(1500 * kMillisecond, 500 * kMillisecond), "1.5 s");
    EXPECT_EQ(momentText(2 * kSecond + 40 * kMicrosecond, 20 * kMicrosecond), "2.000\u202f04 s");
    EXPECT_EQ(roundTicks(-90, 276, 4), (std::vector<double>{0, 100, 200}));
    EXPECT_TRUE(roundTicks(0, INFINITY, 4).empty());
}

TEST(TimeWindow, FollowsUntilPannedAndAgainOnReachingThePresent) {
    TimeWindow window;
    window.advance(20 * kSecond);
    EXPECT_EQ(window.end(), 20 * kSecond);
    window.pan(-1);
    window.advance(21 * kSecond);
    EXPECT_EQ(window.end(), 15 * kSecond);
    window.pan(-100);
    EXPECT_EQ(window.begin(), 0U);
    window.pan(100);
    window.advance(22 * kSecond);
    EXPECT_EQ(window.end(), 22 * kSecond);
}

TEST(TimeWindow, ZoomsAboutAPointFromTheWholeRunToLessThanASample) {
    TimeWindow window;
    window.advance(3600 * kSecond);
    window.showWholeRun();
    EXPECT_EQ(window.span(), 3600 * kSecond);
    window.follow(false);
    for (int i = 0; i < 40; ++i)
        window.zoom(0.5, 0.25);
    EXPECT_EQ(window.span(), kMicrosecond);
    EXPECT_NEAR(toSeconds(window.at(0.25)), 900, 1e-9);
    window.zoom(1e12, 0.25);
    EXPECT_EQ(window.begin(), 0U);
    EXPECT_EQ(window.end(), 3600 * kSecond);
}

TEST(Verdict, TellsPresentTroubleFromPastAndTheHostFromTheFirmware) {
    Status status;
    EXPECT_EQ(verdictOf(status).level, Verdict::Level::Neutral);
    status.audio.samples = 1000;
    status.audio.minSlackCycles = 190;
    EXPECT_EQ(verdictOf(status).level, Verdict::Level::Good);
    EXPECT_TRUE(verdictOf(status).detail.contains("190 cycles"));

    status.audio.losses[Loss::HostDropout] = status.recentLosses[Loss::HostDropout] = 1;
    EXPECT_EQ(verdictOf(status).level, Verdict::Level::Good);
    EXPECT_TRUE(verdictOf(status).detail.contains("This computer"));

    status.audio.losses[Loss::Starved] = status.recentLosses[Loss::Starved] = 1200;
    EXPECT_EQ(verdictOf(status).level, Verdict::Level::Bad);
    EXPECT_TRUE(verdictOf(status).detail.contains("1,200 starved samples"));
    status.recentLosses = {};
    EXPECT_EQ(verdictOf(status).level, Verdict::Level::Caution);
    status.stop = Stop{};
    EXPECT_EQ(verdictOf(status).level, Verdict::Level::Bad);
}

TEST(Verdict, NamesAnExitCode) {
    Status status;
    status.stop = {Stop::Reason::Exit, 3, "", ""};
    EXPECT_EQ(verdictOf(status).level, Verdict::Level::Bad);
    EXPECT_TRUE(verdictOf(status).headline.endsWith("code 3"));
}

TEST(LossMarks, DifferInShape) {
    std::vector<QImage> outlines;
    for (const Loss loss : kLosses) {
        QImage picture(24, 24, QImage::Format_ARGB32);
        picture.fill(Qt::transparent);
        QPainter painter(&picture);
        paintLossMark(painter, loss, {12, 12}, 8, themeOf(QPalette()));
        const QImage outline = picture.createAlphaMask();
        EXPECT_EQ(std::count(outlines.begin(), outlines.end(), outline), 0) << nameOf(loss);
        outlines.push_back(outline);
    }
}

TEST(Console, ActsAsATerminalAcrossPieces) {
    SerialConsole console;
    for (const char* piece : {"<b>boot</b>\r", "\ncount 3\b", "2\n50%\r99", "%\n\x1b[1;3",
                              "1mred\x07 \xc2", "\xb5s\tx"})
        console.print(piece);
    EXPECT_EQ(console.toPlainText().toStdString(), "<b>boot</b>\ncount 2\n99%\nred µs  x");
}

TEST(Console, IsBoundedWithOrWithoutNewlines) {
    SerialConsole console;
    for (int round = 0; round < 3; ++round)
        console.print(std::string(SerialConsole::kMostLines, '\n'));
    console.print(std::string(SerialConsole::kLongestLine, 'x') + "end");
    EXPECT_EQ(console.blockCount(), SerialConsole::kMostLines);
    EXPECT_TRUE(console.toPlainText().endsWith("x\nend"));
}

TEST(Console, SendsTypingWithoutEchoingIt) {
    SerialConsole console;
    present(console, {200, 100});
    std::string sent;
    console.onTyped = [&sent](std::string_view bytes) { sent += bytes; };
    QTest::keyClicks(&console, "ls");
    for (const Qt::Key key : {Qt::Key_Backspace, Qt::Key_Tab, Qt::Key_Return, Qt::Key_Up})
        QTest::keyClick(&console, key);
    EXPECT_EQ(sent, "ls\b\t\r\x1b[A");
    EXPECT_TRUE(console.toPlainText().isEmpty());
}

/// A fundamental and a third harmonic that is strong enough to cross zero by itself.
std::vector<StereoLevel> reedyTone(double hertz, size_t first) {
    std::vector<StereoLevel> frames;
    for (size_t i = first; i < first + SoundView::kFramesWanted; ++i) {
        const double phase = 2 * std::numbers::pi * hertz * double(i) / 48'000;
        const auto level = float(0.3 * std::sin(phase) + 0.4 * std::sin(3 * phase + 1));
        frames.push_back({level, level});
    }
    return frames;
}

TEST(Scope, TriggersAtTheSamePhaseWheneverItLooks) {
    constexpr size_t kPeriod = 120;
    const size_t phase = triggerPoint(toMono(reedyTone(400, 0)), 480, kPeriod) % kPeriod;
    for (size_t first = 7; first < 2 * kPeriod; first += 13)
        EXPECT_EQ((first + triggerPoint(toMono(reedyTone(400, first)), 480, kPeriod)) % kPeriod,
                  phase);
}

TEST(Scope, ShowsThePitchOrSilence) {
    SoundView view;
    present(view, {700, 500});
    const QColor trace = themeOf(view.palette()).wave;
    view.showSound({}, 48'000);
    EXPECT_EQ(view.pitchText(), "Silence");
    EXPECT_EQ(countPixels(view.grab().toImage(), trace), 0);
    view.showSound(reedyTone(440, 0), 48'000);
    EXPECT_EQ(view.pitchText().toStdString(), "A4 · 440.0 Hz · +0 cents");
    EXPECT_GT(countPixels(view.grab().toImage(), trace), 500);
}

TEST(Preferences, SurviveARestartAndADamagedFile) {
    const ScratchFolder folder;
    Preferences preferences{ThemeChoice::Dark, "USB, left", 40, true, {}, "geometry"};
    for (int i = 0; i < 30; ++i)
        preferences.noteRecent(QString::number(i % 15));
    preferences.noteRecent("12");
    EXPECT_EQ(preferences.recentFiles.join(' '), "12 14 13 11 10 9 8 7 6 5");

    QSettings store(folder.pathOf("good.ini").c_str(), QSettings::IniFormat);
    preferences.write(store);
    EXPECT_EQ(Preferences::read(store), preferences);
    const QSettings damaged(folder.write("bad.ini", "theme=9\nvolume=900\nrecent=\n").c_str(),
                            QSettings::IniFormat);
    EXPECT_EQ(Preferences::read(damaged), Preferences{});
}

} // namespace
} // namespace tonebench::gui
