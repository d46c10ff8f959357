// TimelinePainter: the graphs that are rows of events.

#include "gui/loss_mark.h"
#include "gui/time_window.h"
#include "gui/timeline_painter.h"

#include <cmath>

namespace tonebench::gui {
namespace {

/// Such as "SW7+5+3".
QString abridged(QStringList names) {
    QString stem = names.first();
    while (!stem.isEmpty() && stem.back().isDigit())
        stem.chop(1);
    for (qsizetype i = 1; i < names.size(); ++i) {
        if (names[i].startsWith(stem))
            names[i].remove(0, stem.size());
    }
    return names.join('+');
}

} // namespace

QRectF TimelinePainter::addStrip(const QString& name) {
    top_ += kGap * line_;
    const QRectF lane = addLane(kStrip * line_);
    plot_.title({lane.left() - 6, lane.center().y()}, Qt::AlignRight, name, theme_.text);
    return lane;
}

void TimelinePainter::nameRow(const std::string& name, double middle) {
    plot_.label({area_.left() - 6, middle}, Qt::AlignRight,
                plot_.elided(QString::fromStdString(name), area_.left() - 8), theme_.faint);
}

void TimelinePainter::paintShares(const std::vector<float>& shares, double middle,
                                  const QColor& colour) {
    fillColumns(colour, 0, [&](size_t column) {
        const double reach = std::lerp(1.5, kRow * line_ / 2 - 2, std::min(shares[column], 1.0F));
        return Reach{shares[column] > 0, middle - reach, middle + reach};
    });
}

bool TimelinePainter::paintLossMarks(Loss loss, double middle) {
    const double radius = line_ * kLossRadius;
    const std::vector<uint32_t>& counts = trace_.losses[loss];
    fillColumns(colourOf(loss, theme_), 2, [&](size_t column) {
        return Reach{counts[column] > 0, middle, middle};
    });
    double lastMark = 0;
    for (size_t column = 0; column < counts.size(); ++column) {
        if (counts[column] > 0 && xOfColumn(column) > lastMark + 2.2 * radius) {
            lastMark = xOfColumn(column);
            paintLossMark(plot_, loss, {lastMark, middle}, radius, theme_);
        }
    }
    return lastMark > 0;
}

void TimelinePainter::paintLosses() {
    if (folding_ != Folding::None) {
        const QRectF lane = addStrip("Lost samples");
        lossBand_.setBottom(lane.bottom());
        for (const Loss loss : kLosses)
            paintLossMarks(loss, lane.center().y());
        return;
    }
    const bool summaries = trace_.query.from < trace_.detailFrom &&
                           trace_.query.to - trace_.query.from < TimeWindow::kUsual;
    const QRectF lane = addTitledLane(kLosses.size() * kRow * line_, "Lost samples",
                                      summaries ? "this far back, only summaries are kept"
                                                : "click one to see why");
    lossBand_.setBottom(lane.bottom());
    const double radius = line_ * kLossRadius;
    double middle = lane.top() + kRow * line_ / 2;
    for (const Loss loss : kLosses) {
        const bool any = paintLossMarks(loss, middle);
        paintLossMark(plot_, loss, {lane.left() - 7 - radius, middle}, radius, theme_);
        plot_.label({lane.left() - 12 - 2 * radius, middle}, Qt::AlignRight,
                    QString::fromStdString(std::string(nameOf(loss))),
                    any ? theme_.text : theme_.faint);
        if (loss == Loss::Starved && !any && !timeline_.watchesStarving) {
            plot_.label({lane.center().x(), middle}, Qt::AlignCenter,
                        "not checked: give a condition under Watch", theme_.faint);
        }
        middle += kRow * line_;
    }
}

void TimelinePainter::paintHandlers() {
    const double row = kRow * line_;
    const QRectF lane = addTitledLane(
        row * double(std::max<size_t>(trace_.handlers.size(), 1)), "Interrupts",
        trace_.exact ? "" : "taller where a handler takes more of the time",
        trace_.exact ? std::vector<Key>{{"waiting", theme_.faint}, {"running", theme_.handler}}
                     : std::vector<Key>{});
    if (trace_.handlers.empty())
        plot_.notice(lane, "None has been taken");

    double middle = lane.top() + row / 2;
    const double half = row / 2 - 2;
    for (const HandlerLane& handler : trace_.handlers) {
        nameRow(handler.name, middle);
        for (const HandlerSpan& span : handler.spans) {
            const double from = xOf(span.from);
            plot_.bar(xOf(span.requested), from, middle, middle, theme_.faint, 3);
            plot_.bar(from, std::max(xOf(span.to), from + 1), middle - half, middle + half,
                      theme_.handler);
        }
        if (!trace_.exact)
            paintShares(handler.load, middle, theme_.handler);
        middle += row;
    }
}

void TimelinePainter::paintTasks() {
    if (folding_ == Folding::LossesAndTasks) {
        paintBusiestTasks(addStrip("Tasks"));
        return;
    }
    const double row = kRow * line_;
    const QRectF lane = addTitledLane(row * double(timeline_.tasks.size()), "Tasks",
                                      "taller where a task has more of the time");
    double middle = lane.top() + row / 2;
    for (const HandlerLane& task : timeline_.tasks) {
        nameRow(task.name, middle);
        paintShares(task.load, middle, blend(theme_.mainCode, theme_.caution, 0.6));
        middle += row;
    }
}

/// A block for each stretch in which one task has the most time.
void TimelinePainter::paintBusiestTasks(const QRectF& lane) {
    const auto busiestIn = [this](size_t column) {
        const HandlerLane* busiest = nullptr;
        for (const HandlerLane& task : timeline_.tasks) {
            if (task.load[column] > (busiest != nullptr ? busiest->load[column] : 0))
                busiest = &task;
        }
        return busiest;
    };
    for (size_t first = 0, end = 0; first < trace_.query.columns; first = end) {
        const HandlerLane* task = busiestIn(first);
        while (end < trace_.query.columns && busiestIn(end) == task)
            ++end;
        if (task == nullptr)
            continue;
        const double left = xOfColumn(first);
        plot_.bar(left, xOfColumn(end), lane.top() + 1, lane.bottom() - 1,
                  blend(theme_.lane, theme_.mainCode, 0.25));
        plot_.bar(left, left + 1, lane.top() + 1, lane.bottom() - 1, theme_.mainCode);
        if (const QString name = QString::fromStdString(task->name);
            plot_.textWidth(name) + 4 < xOfColumn(end) - left)
            plot_.label({left + 3, lane.center().y()}, Qt::AlignLeft, name, theme_.text);
    }
}

void TimelinePainter::paintFrames() {
    const QRectF lane = addStrip(QString::fromStdString(trace_.bus));
    for (const BusFrame& frame : trace_.frames) {
        const double left = xOf(frame.start);
        const double right = std::max(xOf(frame.end), left + 2);
        const QColor colour = frame.acknowledged ? theme_.good : theme_.bad;
        plot_.bar(left, right, lane.top() + 1, lane.bottom() - 1, blend(theme_.lane, colour, 0.3));
        plot_.bar(left, left + 2, lane.top() + 1, lane.bottom() - 1, colour);
        if (!frame.acknowledged)
            plot_.bar(left - 3, left + 5, lane.center().y(), lane.center().y(), colour, 2);
        if (right - left > 3 * line_)
            plot_.label({left + 4, lane.center().y()}, Qt::AlignLeft,
                        plot_.elided(Timeline::textOf(frame), right - left - 6), theme_.text);
    }
}

void TimelinePainter::paintPresses() {
    const QRectF lane = addStrip("Presses");

    // One block for each stretch in which the same controls are held.
    std::vector<std::pair<double, Time>> edges;
    for (const PressSpan& press : trace_.presses) {
        edges.emplace_back(xOf(press.from), press.from);
        edges.emplace_back(xOf(press.to), press.to);
        plot_.bar(xOf(press.from), std::max(xOf(press.to), xOf(press.from) + 1), lane.top() + 1,
                  lane.bottom() - 1, blend(theme_.lane, theme_.accent, 0.3));
    }
    std::sort(edges.begin(), edges.end());
    for (size_t i = 0; i + 1 < edges.size(); ++i) {
        const auto [left, time] = edges[i];
        const QStringList held =
            edges[i + 1].first > left + 1 ? timeline_.heldAt(time) : QStringList();
        if (held.isEmpty())
            continue;
        plot_.bar(left, left + 1.5, lane.top() + 1, lane.bottom() - 1, theme_.accent);
        // Names that do not fit their block follow it, if there is a gap.
        const double right = edges[i + 1].first;
        const double gap = !timeline_.heldAt(edges[i + 1].second).isEmpty() ? 0
                           : i + 2 < edges.size() ? edges[i + 2].first - right
                                                  : lane.right() - right;
        for (const QString& text : {held.join(' '), abridged(held)}) {
            const double width = plot_.textWidth(text) + 4;
            if (width <= std::max(right - left, gap)) {
                plot_.label({(width <= right - left ? left : right) + 3, lane.center().y()},
                            Qt::AlignLeft, text, theme_.text);
                break;
            }
        }
    }
}

} // namespace tonebench::gui
