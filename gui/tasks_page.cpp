#include "gui/tasks_page.h"

#include "gui/share_bar.h"
#include "gui/splitter.h"
#include "gui/table.h"
#include "gui/units.h"
#include "gui/widgets.h"
#include "sim/runner/insight.h"

#include <QBoxLayout>
#include <QComboBox>

#include <cmath>

namespace tonebench::gui {
namespace {

QString kindOf(const TaskRow& row) {
    if (row.kind == TaskRow::Kind::Task)
        return row.priority ? QString("task, priority %1").arg(*row.priority) : "task";
    return row.kind == TaskRow::Kind::Interrupt ? "interrupt" : "";
}

QString stackOf(const TaskRow& row) {
    if (!row.stackBytes)
        return "–";
    return (row.stackIsExact ? "" : "≥") + numberText(*row.stackBytes) +
           (row.stackSize ? " / " + numberText(*row.stackSize) : "") + " B";
}

} // namespace

TasksPage::TasksPage(const Links& links)
    : RunPage(links), unit_(makeChoice("Unit", 9, {"As time", "As cycles"})),
      tasks_(new Table("Tasks", {"Name", "Kind", ">Period", ">Latency", ">Best", ">Mean", ">Worst",
                                 ">CPU", ">Stack"})),
      sleep_(new ShareBar("Time awake and asleep")),
      clocks_(new Table("Clocks", {"Clock of", ">Rate", ">Running", "Remark"}, 3)) {
    clocks_->setPlaceholder("No clock of this board's peripherals is listed.");
    auto* words = new QVBoxLayout;
    words->setContentsMargins(10, 4, 10, 4);
    words->addWidget(asHeading(plainLabel("Energy"), 1));
    words->addWidget(sleep_);
    auto* energy = new QWidget;
    auto* column = new QVBoxLayout(energy);
    column->setContentsMargins({});
    column->addLayout(words);
    column->addWidget(clocks_, 1);

    QBoxLayout* tools =
        layOutPage(*this, new Splitter("tasks", Qt::Vertical, {{tasks_, 5}, {energy, 4}}));
    tools->addSpacing(4);
    tools->addWidget(paragraph("Since power-on: the mean period, the worst latency, and the time "
                               "of one run.",
                               QPalette::PlaceholderText),
                     1);
    tools->addWidget(unit_);
    setFocusProxy(tasks_);
    connect(tasks_, &QTreeWidget::itemActivated, this, [this](QTreeWidgetItem* item) {
        const Image& image = *live().firmware().image;
        if (const Symbol* function = image.findSymbol(Table::keyOf(item).toString().toStdString()))
            this->links().showCode({function->address, image.sourceLineAt(function->address)});
    });
}

void TasksPage::refreshWords(const LiveStatus& /*status*/) {
    const auto answer = live().ask([](Simulation& run) {
        const Insight& insight = Insight::of(run);
        return std::pair(insight.tasks(), insight.energy());
    });
    showTasks(answer.first);
    showEnergy(answer.second);
}

void TasksPage::showTasks(const TaskTable& table) {
    const bool asTime = unit_->currentIndex() == 0 && table.cpuHertz > 0;
    const auto figure = [&](const CycleStatistics& of, double cycles) -> QString {
        if (of.count == 0)
            return "–";
        return asTime ? durationText(cycles / table.cpuHertz) : numberText(std::round(cycles));
    };
    const auto spread = [&](const char* name, const CycleStatistics& of) {
        return of.count == 0 ? QString()
                             : QString("\n%1: %2 to %3, mean %4")
                                   .arg(name, figure(of, double(of.min)),
                                        figure(of, double(of.max)), figure(of, of.mean()));
    };
    std::vector<Table::Row> rows;
    for (const TaskRow& row : table.rows) {
        const QString name = QString::fromStdString(row.name);
        const QString function = QString::fromStdString(row.function);
        rows.push_back(
            {.cells = {name, kindOf(row), figure(row.period, row.period.mean()),
                       figure(row.latency, double(row.latency.max)),
                       figure(row.run, double(row.run.min)), figure(row.run, row.run.mean()),
                       figure(row.run, double(row.run.max)), shareText(row.share), stackOf(row)},
             .key = function,
             .share = row.share,
             .tip = name + (function.isEmpty() ? "" : ", in " + function) +
                    (row.run.count > 0 ? "\n" + countText(row.run.count, "run", "runs") : "") +
                    spread("Period", row.period) + spread("Latency", row.latency)});
    }
    tasks_->showRows(rows);
}

void TasksPage::showEnergy(const Energy& energy) {
    const auto whole = double(std::max<Time>(energy.working + energy.spinning + energy.asleep, 1));
    const auto part = [whole](const char* name, Time time, QColor Theme::*colour) {
        return ShareBar::Part{name + shareText(double(time) / whole), double(time), colour};
    };
    ShareBar::Part asleep = part("Asleep ", energy.asleep, &Theme::idle);
    if (energy.wakeUps > 0)
        asleep.words += ", woken " + countText(energy.wakeUps, "time", "times");
    sleep_->showParts({part("Working ", energy.working, &Theme::handler),
                       part("Awake in idle loops ", energy.spinning, &Theme::mainCode), asleep});

    std::vector<Table::Row> rows;
    rows.reserve(energy.clocks.size());
    for (const ClockUse& clock : energy.clocks) {
        rows.push_back({{QString::fromStdString(clock.name),
                         clock.hertz > 0 ? frequencyText(clock.hertz) : "stopped",
                         shareText(clock.running), clock.wasted() ? "left running, unused" : ""}});
    }
    clocks_->showRows(rows);
}

} // namespace tonebench::gui
