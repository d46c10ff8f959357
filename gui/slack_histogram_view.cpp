#include "gui/slack_histogram_view.h"

#include "gui/units.h"

#include <algorithm>
#include <cmath>

namespace tonebench::gui {

SlackHistogramView::SlackHistogramView(QWidget* parent) : Canvas("Slack histogram", parent) {
    setMinimumHeight(10 * fontMetrics().height());
}

void SlackHistogramView::showHistogram(SlackHistogram histogram) {
    bins_ = std::move(histogram.bins);
    std::erase_if(bins_, [](const auto& bin) { return bin.count == 0; });
    update();
}

QRectF SlackHistogramView::plotArea() const {
    const QFontMetrics metrics(Plot::fontFor(*this));
    return QRectF(rect()).adjusted(metrics.horizontalAdvance("100,000,000") + 16,
                                   2.2 * metrics.height(), -20, -2.8 * metrics.height());
}

Scale SlackHistogramView::cycleScale() const {
    const double low = std::min(double(bins_.front().fromCycles), 0.0);
    const double high = std::max(double(bins_.back().toCycles), 1.0);
    const double margin = (high - low) * 0.05;
    return Scale::across(plotArea(), low - margin, high + margin);
}

double SlackHistogramView::middleOf(size_t bin) const {
    return cycleScale().pixel(double(bins_[bin].fromCycles + bins_[bin].toCycles) / 2);
}

size_t SlackHistogramView::binNearest(double x) const {
    size_t bin = 0;
    while (bin + 1 < bins_.size() && middleOf(bin) + middleOf(bin + 1) < 2 * x)
        ++bin;
    return bin;
}

QPointF SlackHistogramView::nextPointer(int way) const {
    if (bins_.empty())
        return {};
    const int bin = pointer() ? int(binNearest(pointer()->x())) + way : 0;
    return {middleOf(size_t(std::clamp(bin, 0, int(bins_.size()) - 1))), plotArea().center().y()};
}

void SlackHistogramView::paintEvent(QPaintEvent* /*event*/) {
    Plot plot(this);
    const Theme& theme = plot.theme;
    const QRectF area = plotArea();
    plot.caption(area, "Slack histogram", "samples over the whole run, on a logarithmic scale");
    plot.fillRect(area, theme.lane);
    if (bins_.empty()) {
        plot.notice(area, "No sample has been due");
        return;
    }

    uint64_t most = 0;
    for (const auto& bin : bins_)
        most = std::max(most, bin.count);
    const int decades = int(std::log10(double(most))) + 1;
    const int stride = int(decades * 1.3 * plot.lineHeight() / area.height()) + 1;
    const Scale x = cycleScale();
    const Scale y = Scale::upward(area, -0.3, decades);
    plot.bar(area.left(), x.pixel(0), area.top(), area.bottom(), withAlpha(theme.bad, 0.08));
    for (int decade = 0; decade <= decades; decade += stride)
        plot.valueTick(area, y.pixel(decade), numberText(std::round(std::pow(10, decade))));
    const double tickWidth = std::max(plot.textWidth(numberText(std::round(x.high))) + 24, 60.0);
    for (const double tick : roundTicks(x.low, x.high, area.width() / tickWidth))
        plot.bottomTick(area, x.pixel(tick), numberText(tick));
    plot.label({area.center().x(), area.bottom() + plot.lineHeight() + 6}, Qt::AlignTop,
               "CPU cycles to spare before the deadline", theme.faint);

    const SlackHistogram::Bin* pointed =
        pointer() && area.contains(*pointer()) ? &bins_[binNearest(pointer()->x())] : nullptr;
    for (const auto& bin : bins_) {
        const double from = x.pixel(double(bin.fromCycles));
        const double to = std::max(x.pixel(double(bin.toCycles)), from + 1);
        const QColor colour = bin.fromCycles < 0 ? theme.bad : theme.good;
        plot.bar(from, to - from > 4 ? to - 1 : to, y.pixel(std::log10(double(bin.count))),
                 area.bottom(), &bin == pointed ? theme.text : colour);
    }
    const double zero = x.pixel(0);
    plot.bar(zero - 1, zero + 0.5, area.top(), area.bottom(), theme.bad);
    const bool roomAtRight = zero < area.center().x();
    plot.title({zero + (roomAtRight ? 5 : -5), area.top() + 2},
               Qt::AlignTop | (roomAtRight ? Qt::AlignLeft : Qt::AlignRight), "deadline",
               theme.bad);
    if (pointed != nullptr) {
        plot.note(*pointer(), {countText(pointed->count, "sample", "samples"),
                               QString("%1 to %2 cycles")
                                   .arg(numberText(double(pointed->fromCycles)),
                                        numberText(double(pointed->toCycles - 1)))});
    }
}

} // namespace tonebench::gui
