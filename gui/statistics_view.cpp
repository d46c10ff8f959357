#include "gui/statistics_view.h"

#include "gui/plot.h"
#include "gui/units.h"

#include <QMouseEvent>

#include <cmath>

namespace tonebench::gui {
namespace {

constexpr double kRowLines = 1.35;

} // namespace

StatisticsView::StatisticsView(QWidget* parent) : QWidget(parent) {
    setAccessibleName("Slack histogram and interrupt costs");
    setAttribute(Qt::WA_OpaquePaintEvent);
    setMouseTracking(true);
}

void StatisticsView::showStatistics(SlackHistogram histogram,
                                    std::vector<InterruptStatistics> interrupts) {
    histogram_ = std::move(histogram);
    std::erase_if(histogram_.bins, [](const auto& bin) { return bin.count == 0; });
    interrupts_ = std::move(interrupts);
    update();
}

void StatisticsView::mouseMoveEvent(QMouseEvent* event) {
    pointer_ = event->position();
    update();
}

void StatisticsView::leaveEvent(QEvent* /*event*/) {
    pointer_.reset();
    update();
}

void StatisticsView::paintEvent(QPaintEvent* /*event*/) {
    Plot plot(this);
    const double line = plot.lineHeight();
    const double tableHeight = (double(interrupts_.size()) + 3) * kRowLines * line;
    const double left = plot.textWidth("100,000,000") + 16;
    const QRectF graph(left, 2.6 * line, width() - left - 20,
                       std::max(height() - tableHeight - 6.4 * line, 4 * line));
    paintInterrupts(plot, QRectF(left, graph.bottom() + 3.4 * line, graph.width(), tableHeight));
    paintHistogram(plot, graph);
}

void StatisticsView::paintHistogram(Plot& plot, const QRectF& area) const {
    const Theme& theme = plot.theme;
    plot.caption(area, "Slack histogram", "samples over the whole run, on a logarithmic scale");
    plot.fillRect(area, theme.lane);
    const auto& bins = histogram_.bins;
    if (bins.empty()) {
        plot.notice(area, "No sample has been due");
        return;
    }

    const double low = std::min(double(bins.front().fromCycles), 0.0);
    const double high = std::max(double(bins.back().toCycles), 1.0);
    const double margin = (high - low) * 0.05;
    uint64_t most = 0;
    for (const auto& bin : bins)
        most = std::max(most, bin.count);
    const int decades = int(std::log10(double(most))) + 1;
    const Scale x = Scale::across(area, low - margin, high + margin);
    const Scale y = Scale::upward(area, -0.3, decades);

    plot.bar(area.left(), x.pixel(0), area.top(), area.bottom(), withAlpha(theme.bad, 0.08));
    for (int decade = 0; decade <= decades; ++decade)
        plot.valueTick(area, y.pixel(decade), numberText(std::round(std::pow(10, decade))));
    for (const double tick : roundTicks(x.low, x.high, area.width() / 60))
        plot.bottomTick(area, x.pixel(tick), numberText(tick));
    plot.label({area.center().x(), area.bottom() + plot.lineHeight() + 6}, Qt::AlignTop,
               "CPU cycles to spare before the deadline", theme.faint);

    const SlackHistogram::Bin* pointed = nullptr;
    for (const auto& bin : bins) {
        const double from = x.pixel(double(bin.fromCycles));
        const double to = std::max(x.pixel(double(bin.toCycles)), from + 1);
        plot.bar(from, to - from > 4 ? to - 1 : to, y.pixel(std::log10(double(bin.count))),
                 area.bottom(), bin.fromCycles < 0 ? theme.bad : theme.good);
        if (pointer_ && area.contains(*pointer_) && from - 1 <= pointer_->x() &&
            pointer_->x() <= to + 1)
            pointed = &bin;
    }
    const double zero = x.pixel(0);
    plot.bar(zero - 1, zero + 0.5, area.top(), area.bottom(), theme.bad);
    const bool roomAtRight = zero < area.center().x();
    plot.title({zero + (roomAtRight ? 5 : -5), area.top() + 2},
               Qt::AlignTop | (roomAtRight ? Qt::AlignLeft : Qt::AlignRight), "deadline",
               theme.bad);
    if (pointed != nullptr) {
        plot.note(*pointer_,
                  {countText(pointed->count, "sample", "samples"),
                   QString("%1 to %2 cycles").arg(pointed->fromCycles).arg(pointed->toCycles - 1)});
    }
}

void StatisticsView::paintInterrupts(Plot& plot, const QRectF& area) const {
    const Theme& theme = plot.theme;
    const double rowHeight = kRowLines * plot.lineHeight();
    const QRectF table = area.adjusted(0, rowHeight, 0, 0);
    plot.caption(table, "Interrupts",
                 interrupts_.empty() ? "none has been taken"
                                     : "in CPU cycles: least / mean / most");
    if (interrupts_.empty())
        return;

    double top = table.top();
    const auto addRow = [&](const QStringList& cells, const QColor& colour) {
        const double middle = top + rowHeight / 2;
        plot.label({table.left(), middle}, Qt::AlignLeft, cells[0], colour);
        int cell = 0;
        for (const double edge : {0.36, 0.68, 1.0})
            plot.label({table.left() + edge * table.width(), middle}, Qt::AlignRight, cells[++cell],
                       colour);
        top += rowHeight;
        plot.bar(table.left(), table.right(), top, top, theme.grid);
    };
    const auto spread = [](const CycleStatistics& cycles) {
        return QString("%1 / %2 / %3")
            .arg(cycles.min)
            .arg(cycles.mean(), 0, 'f', 1)
            .arg(cycles.max);
    };
    addRow({"source", "times taken", "wait for the handler", "run of the handler"}, theme.faint);
    for (const InterruptStatistics& source : interrupts_) {
        addRow({QString::fromStdString(source.name), numberText(double(source.latency.count)),
                spread(source.latency), spread(source.run)},
               theme.text);
    }
}

} // namespace tonebench::gui
