// MainWindow: saving and exporting.

#include "gui/banner.h"
#include "gui/main_window.h"
#include "gui/picture.h"
#include "gui/status_line.h"
#include "gui/timing_page.h"
#include "gui/workbench.h"
#include "sim/formats/output_file.h"
#include "sim/kernel/error.h"
#include "sim/scenario/recording.h"

namespace tonebench::gui {

void MainWindow::exportPng(const std::string& path) {
    attempt([&] {
        OutputFile file(path);
        file.write(pictureOf(workbench_->graphsInView()));
        file.commit();
    });
}

void MainWindow::exportCsv(const std::string& path) {
    awaitExport();
    const TimeWindow& shown = workbench_->timing().graphs().timeWindow();
    statusLine_->showMessage("Writing " + QString::fromStdString(path));
    export_ = std::async(std::launch::async, &LiveSimulation::exportCsv, live_.get(), path,
                         shown.begin(), shown.end());
}

void MainWindow::awaitExport() {
    if (!export_.valid())
        return;
    statusLine_->clearMessage();
    attempt([this] { export_.get(); });
}

void MainWindow::exportRun(Export kind, const std::string& path) {
    attempt([&] {
        if (replay_.busy())
            throw InputError("another export is being written; try again when it is done");
        const auto shown = workbench_->links().stretchInTimeline();
        const ExportWork work = live_->ask([&](Simulation& run) {
            return prepareExport(run, kind, path, shown.first, shown.second);
        });
        statusLine_->showMessage("Replaying the run into " + QString::fromStdString(path));
        replay_.start([work, path](Job<QString>::Cancelled cancelled) {
            work(cancelled);
            return QString::fromStdString(path);
        });
    });
}

void MainWindow::collectExports() {
    if (hasResult(export_))
        awaitExport();
    try {
        if (const std::optional<QString> path = replay_.take())
            say("Wrote " + *path);
    } catch (const InputError& error) {
        statusLine_->clearMessage();
        problem_->showProblem(error.what());
    }
}

void MainWindow::saveScenario(const std::string& path) {
    attempt([&] {
        checkDistinctFiles(std::array{live_->firmware().path, std::filesystem::path(path)});
        OutputFile file(path);
        file.write(live_->ask([&path](Simulation& run) { return recordScenario(run, path); }));
        file.commit();
        say(QString("Wrote %1, which 'tonebench test' plays again").arg(path.c_str()));
    });
}

} // namespace tonebench::gui
