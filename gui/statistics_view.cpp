#include "gui/statistics_view.h"

#include "gui/slack_histogram_view.h"
#include "gui/splitter.h"
#include "gui/table.h"
#include "gui/units.h"
#include "gui/widgets.h"

#include <QBoxLayout>

namespace tonebench::gui {

StatisticsView::StatisticsView(const Links& links)
    : RunPage(links), histogram_(new SlackHistogramView),
      interrupts_(new Table("Interrupts", {"Interrupt, in CPU cycles", ">Taken", ">Least wait",
                                           ">Mean", ">Most", ">Least run", ">Mean", ">Most"})) {
    interrupts_->setPlaceholder("No interrupt has been taken.");
    layOutPage(*this, new Splitter("histogram", Qt::Vertical, {{histogram_, 5}, {interrupts_, 2}}))
        ->setContentsMargins({});
    setFocusProxy(histogram_);
}

void StatisticsView::refreshWords(const LiveStatus& /*status*/) {
    auto [histogram, interrupts] = live().ask(
        [](Simulation& run) { return std::pair(run.slackHistogram(), run.interrupts()); });
    histogram_->showHistogram(std::move(histogram));
    std::vector<Table::Row> rows;
    for (const InterruptStatistics& source : interrupts) {
        QStringList cells{QString::fromStdString(source.name),
                          numberText(double(source.latency.count))};
        for (const CycleStatistics& cycles : {source.latency, source.run})
            cells << numberText(double(cycles.min)) << QString::number(cycles.mean(), 'f', 1)
                  << numberText(double(cycles.max));
        rows.push_back({cells});
    }
    interrupts_->showRows(rows);
}

} // namespace tonebench::gui
