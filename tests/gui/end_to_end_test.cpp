#include "boards/stk1000/layout.h"
#include "sim/audio/signal_analysis.h"
#include "sim/formats/input_file.h"
#include "tests/support/pulse_sink.h"

#include <QImage>
#include <QProcess>
#include <gtest/gtest.h>
#include <sys/prctl.h>
#include <xcb/xcb.h>

#include <csignal>

namespace tonebench {
namespace {

using namespace std::chrono_literals;

constexpr int kPatienceMilliseconds = 120'000;
constexpr QSize kScreen(1280, 720);
/// The green motherboard in drawing.svg.
constexpr QRectF kMotherboard(6, 10, 588, 454);

/// The real program as a user meets it, with a home, a screen and a sound server of its own.
class EndToEnd : public testing::Test {
protected:
    EndToEnd() {
        for (const QString& name : environment.keys()) {
            if (name.startsWith("QT_") || name.startsWith("XDG_") || name.endsWith("DISPLAY"))
                environment.remove(name);
        }
        environment.insert("HOME", home.path().c_str());
        environment.insert("DBUS_SESSION_BUS_ADDRESS",
                           ("unix:path=" + home.pathOf("no-bus")).c_str());
    }
    ~EndToEnd() override {
        if (connection != nullptr)
            xcb_disconnect(connection);
        for (QProcess* process : {&program, &server}) {
            process->terminate();
            process->waitForFinished();
        }
    }

    void start(QProcess& process, const QString& name, const QStringList& arguments) {
        process.setProcessEnvironment(environment);
        process.setChildProcessModifier([] { prctl(PR_SET_PDEATHSIG, SIGTERM); });
        process.start(name, arguments);
        if (!process.waitForStarted(kPatienceMilliseconds))
            throw std::runtime_error("cannot start " + name.toStdString() +
                                     "; scripts/test installs it");
    }
    static int statusOf(QProcess& process) {
        process.waitForFinished(kPatienceMilliseconds);
        return process.state() == QProcess::NotRunning &&
                       process.exitStatus() == QProcess::NormalExit
                   ? process.exitCode()
                   : -1;
    }

    void startScreen() {
        start(server, "Xvfb",
              {"-displayfd", "1", "-nolisten", "tcp", "-screen", "0",
               QString("%1x%2x24").arg(kScreen.width()).arg(kScreen.height())});
        while (!server.canReadLine())
            ASSERT_TRUE(server.waitForReadyRead(kPatienceMilliseconds))
                << server.readAllStandardError().data();
        const QByteArray display = ":" + server.readLine().trimmed();
        environment.insert("DISPLAY", display);
        connection = xcb_connect(display.data(), nullptr);
        ASSERT_EQ(xcb_connection_has_error(connection), 0);
    }

    QImage screen() const {
        const xcb_window_t root = xcb_setup_roots_iterator(xcb_get_setup(connection)).data->root;
        const auto request = xcb_get_image(connection, XCB_IMAGE_FORMAT_Z_PIXMAP, root, 0, 0,
                                           kScreen.width(), kScreen.height(), ~0U);
        xcb_get_image_reply_t* reply = xcb_get_image_reply(connection, request, nullptr);
        if (reply == nullptr)
            throw std::runtime_error("the X server has gone");
        return {xcb_get_image_data(reply), kScreen.width(), kScreen.height(),
                QImage::Format_RGB32,      std::free,       reply};
    }

    /// Finds the board by its colour, as a user does.
    static QRect findBoard(const QImage& picture) {
        QRect board;
        for (int y = 0; y < picture.height(); ++y) {
            for (int x = 0; x < picture.width() * 2 / 5; ++x) {
                const QRgb pixel = picture.pixel(x, y);
                if (qRed(pixel) < 40 && qGreen(pixel) > qRed(pixel) + 40 &&
                    qGreen(pixel) > qBlue(pixel) + 10)
                    board |= QRect(x, y, 1, 1);
            }
        }
        const double expectedHeight = board.width() * kMotherboard.height() / kMotherboard.width();
        return board.width() > 300 && std::abs(board.height() - expectedHeight) < 5 ? board
                                                                                    : QRect();
    }
    static QPoint centreOf(const Area& area, const QRect& board) {
        const QPointF centre(area.x + area.width / 2, area.y + area.height / 2);
        return board.topLeft() +
               ((centre - kMotherboard.topLeft()) * board.width() / kMotherboard.width()).toPoint();
    }
    /// A bit for each LED that is lit in the picture.
    static unsigned litLeds(const QImage& picture) {
        const QRect board = findBoard(picture);
        unsigned lit = 0;
        for (int n = 0; n < 8 && !board.isNull(); ++n)
            lit |= qGray(picture.pixel(centreOf(stk1000::ledArea(n), board))) > 180 ? 1U << n : 0;
        return lit;
    }

    void xdotool(const QString& commands) {
        QProcess tool;
        start(tool, "xdotool", commands.split(' '));
        ASSERT_EQ(statusOf(tool), 0) << tool.readAllStandardError().data();
    }
    /// A busy machine leaves gaps in the sound, so it listens until a stretch is whole.
    bool hears(double hertz) const {
        return eventually([&] {
            const std::vector<float> sound = toMono(sink.record(100ms));
            const auto pitch = estimatePitch(sound, PulseSink::kRate);
            return rmsLevel(sound) > 0.01 && pitch && std::abs(*pitch - hertz) < 1;
        });
    }
    bool hearsSilence() const {
        return eventually([&] { return rmsLevel(toMono(sink.record(100ms))) < 0.001; });
    }

    ScratchFolder home;
    PulseSink sink;
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    QProcess server;
    QProcess program;
    xcb_connection_t* connection = nullptr;
};

TEST_F(EndToEnd, AClickLightsTheLedAndSoundsThePitch) {
    ASSERT_NO_FATAL_FAILURE(startScreen());
    start(program, TONEBENCH_PROGRAM, {"run", "demo"});
    QRect board;
    ASSERT_TRUE(eventually([&] { return !(board = findBoard(screen())).isNull(); }));
    EXPECT_EQ(litLeds(screen()), 0U);

    const QPoint target = centreOf(stk1000::switchArea(2), board);
    xdotool(QString("mousemove %1 %2 mousedown 1").arg(target.x()).arg(target.y()));
    EXPECT_TRUE(eventually([&] { return litLeds(screen()) == 1U << 2; }));
    EXPECT_TRUE(hears(440));

    xdotool("mouseup 1");
    EXPECT_TRUE(eventually([&] { return litLeds(screen()) == 0; }));
    EXPECT_TRUE(hearsSilence());

    xdotool("keydown a");
    EXPECT_TRUE(eventually([&] { return litLeds(screen()) == 1U << 7; }));
    EXPECT_TRUE(hears(261.63));
    xdotool("keyup a");

    program.terminate();
    EXPECT_EQ(statusOf(program), 0) << program.readAllStandardError().data();
    EXPECT_TRUE(std::filesystem::exists(home.pathOf(".config/tonebench/tonebench.conf")));
}

TEST_F(EndToEnd, ATimedRunClosesItsWindowAndLeavesItsFiles) {
    ASSERT_NO_FATAL_FAILURE(startScreen());
    start(program, TONEBENCH_PROGRAM,
          {"run", "demo", "--for", "300ms", "--press", "SW5@100ms+1s", "--screenshot",
           home.pathOf("window.png").c_str(), "--report", home.pathOf("report.json").c_str()});
    ASSERT_EQ(statusOf(program), 0) << program.readAllStandardError().data();
    EXPECT_EQ(litLeds(QImage(home.pathOf("window.png").c_str())), 1U << 5);
    EXPECT_NE(readFile(home.pathOf("report.json")).find("\"time\""), std::string::npos);
}

TEST_F(EndToEnd, AScreenshotNeedsNoDisplayAndLeavesNoSettings) {
    start(program, TONEBENCH_PROGRAM,
          {"run", "demo", "--headless", "--for", "300ms", "--press", "SW3@100ms+1s", "--screenshot",
           home.pathOf("window.png").c_str()});
    ASSERT_EQ(statusOf(program), 0) << program.readAllStandardError().data();
    EXPECT_EQ(litLeds(QImage(home.pathOf("window.png").c_str())), 1U << 3);
    EXPECT_FALSE(std::filesystem::exists(home.pathOf(".config/tonebench")));
}

} // namespace
} // namespace tonebench
