#include "gui/launch.h"

#include "gui/look.h"
#include "gui/main_window.h"
#include "gui/picture.h"
#include "gui/timing_page.h"
#include "gui/workbench.h"
#include "sim/formats/attempts.h"

#include <QApplication>
#include <QSettings>
#include <QTimer>

#include <clocale>

namespace tonebench::gui {
namespace {

constexpr int kPollMilliseconds = 50;

/// Qt's application, which sees none of the user's arguments.
class Application {
public:
    explicit Application(std::vector<std::string> arguments) : arguments_(std::move(arguments)) {
        for (std::string& argument : arguments_)
            pointers_.push_back(argument.data());
        count_ = int(pointers_.size());
        pointers_.push_back(nullptr);
        qInstallMessageHandler(tellOnlyWhatMatters);
        application_ = std::make_unique<QApplication>(count_, pointers_.data());
        // Qt takes on the user's locale, in which the C library would misread "1.5".
        std::setlocale(LC_NUMERIC, "C");
        installLook();
    }

private:
    /// Qt remarks on much that the user can neither mend nor notice, such as XDG_RUNTIME_DIR.
    static void tellOnlyWhatMatters(QtMsgType type, const QMessageLogContext& /*context*/,
                                    const QString& text) {
        if (type == QtCriticalMsg || type == QtFatalMsg ||
            qEnvironmentVariableIsSet("QT_LOGGING_RULES"))
            std::fprintf(stderr, "%s\n", qPrintable(text));
    }

    std::vector<std::string> arguments_;
    std::vector<char*> pointers_;
    int count_ = 0;
    std::unique_ptr<QApplication> application_;
};

/// A run that was given a duration is part of a script, which waits for the window to close. After
/// a fault it stays open all the same, to show what happened.
bool isOver(LiveSimulation& live) {
    const std::optional<Stop> stop = live.status().stop;
    return stop && stop->reason != Stop::Reason::Fault &&
           live.ask([](Simulation& simulation) { return simulation.options().duration != kNever; });
}

} // namespace

int runWindow(const Catalogue& catalogue, std::unique_ptr<Simulation> simulation,
              const WindowOptions& options) {
    const Application application({"tonebench"});
    QSettings store("tonebench", "tonebench");
    const Preferences before = Preferences::read(store);
    applyTheme(before.theme);
    // A command that names its firmware gets just what it asks for.
    const bool plain = simulation->options().firmware.empty();
    MainWindow window(catalogue, std::move(simulation), before, MainWindow::Start::Playing,
                      options.gdb);
    if (const auto bundled = window.live().firmware().bundled;
        plain && bundled && before.setUpFor(bundled->name.c_str()) != nullptr)
        window.open(bundled->name);
    window.show();

    QTimer poll;
    QObject::connect(&poll, &QTimer::timeout, &window, [&] {
        if ((options.interrupted && options.interrupted()) || isOver(window.live()))
            QApplication::exit();
    });
    poll.start(kPollMilliseconds);
    QApplication::exec();

    Preferences after = window.preferences();
    after.geometry = window.saveGeometry();
    after.write(store);
    Attempts attempt;
    attempt([&] { window.finish(); });
    if (options.screenshot) {
        window.refresh();
        attempt([&] { options.screenshot(pictureOf(window)); });
    }
    if (attempt.failed() && options.salvage)
        attempt([&] { window.live().ask(options.salvage); });
    attempt.rethrowFailure();
    return options.conclude ? window.live().ask(options.conclude) : 0;
}

std::string renderWindow(const Catalogue& catalogue, std::unique_ptr<Simulation> simulation) {
    // The desktop's theme plug-in would want the display that may not be there.
    const Application application(
        {"tonebench", "-platform", "offscreen", "-platformtheme", "none"});
    applyTheme(ThemeChoice::Light);
    MainWindow window(catalogue, std::move(simulation), {}, MainWindow::Start::Paused);
    window.show();
    TimingGraphs& graphs = window.workbench().timing().graphs();
    graphs.showWholeRun();
    // A picture cannot be scrolled, so it grows to hold every graph.
    QApplication::processEvents();
    // A board that lies above the graphs takes its share of the growth.
    const int lacking = std::max(graphs.minimumHeight() - graphs.parentWidget()->height(), 0);
    const bool shared = window.workbench().orientation() == Qt::Vertical;
    window.resize(window.size() + QSize(0, shared ? 2 * lacking : lacking));
    QApplication::processEvents();
    window.refresh();
    QApplication::processEvents();
    return pictureOf(window);
}

} // namespace tonebench::gui
