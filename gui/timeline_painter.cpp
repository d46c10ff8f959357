#include "gui/timeline_painter.h"

#include "gui/loss_mark.h"
#include "gui/units.h"
#include "gui/verdict.h"

#include <QWidget>

#include <cmath>

namespace tonebench::gui {
namespace {

constexpr double kAxis = 1.6; ///< In lines of text.

// How the graphs of values share the height that is left.
constexpr double kSlackShare = 4;
constexpr double kLoadShare = 2;
constexpr double kOutputShare = 2.2;
constexpr double kProbeShare = 1.8;
constexpr double kFifoShare = 1.8;
constexpr double kLeastLinesPerShare = 0.95;

double shares(const TraceView& trace) {
    return kSlackShare + kLoadShare + kOutputShare + (trace.fifoCapacity > 0 ? kFifoShare : 0) +
           kProbeShare * double(trace.probes.size());
}

/// Over all columns, leaving out what cannot be drawn.
Extent overall(const std::vector<Extent>& values) {
    Extent all;
    for (const Extent& value : values) {
        if (!value.present || !std::isfinite(value.min) || !std::isfinite(value.max))
            continue;
        all.min = all.present ? std::min(all.min, value.min) : value.min;
        all.max = all.present ? std::max(all.max, value.max) : value.max;
        all.present = true;
    }
    return all;
}

} // namespace

QRect TimelinePainter::plotArea(const QWidget& widget) {
    const QFontMetrics metrics(Plot::fontFor(widget));
    return widget.rect().adjusted(metrics.horizontalAdvance("host dropout") + 2 * metrics.height(),
                                  0, -14, -qRound(kAxis * metrics.height()));
}

double TimelinePainter::fixedLines(const Timeline& timeline, Folding folding) {
    const TraceView& trace = timeline.trace;
    const bool taskRows = !timeline.tasks.empty() && folding != Folding::LossesAndTasks;
    const size_t titles = 4 + trace.probes.size() + size_t(trace.fifoCapacity > 0) +
                          size_t(taskRows) + size_t(folding == Folding::None);
    const size_t rows = (folding == Folding::None ? kLosses.size() : 0) +
                        std::max<size_t>(trace.handlers.size(), 1) +
                        (taskRows ? timeline.tasks.size() : 0);
    const size_t strips = 1 + size_t(!trace.bus.empty()) + size_t(folding != Folding::None) +
                          size_t(!timeline.tasks.empty() && !taskRows);
    return double(titles) * kTitle + double(rows) * kRow + double(strips) * (kGap + kStrip);
}

double TimelinePainter::shareHeight() const {
    return (area_.height() - fixedLines(timeline_, folding_) * line_) / shares(trace_);
}

int TimelinePainter::leastHeight(const QWidget& widget, const Timeline& timeline) {
    const double lines = fixedLines(timeline, Folding::LossesAndTasks) +
                         kLeastLinesPerShare * shares(timeline.trace) + kAxis;
    return qRound(lines * QFontMetrics(Plot::fontFor(widget)).height());
}

TimelinePainter::TimelinePainter(Plot& plot, const Timeline& timeline, const QRect& area)
    : plot_(plot), theme_(plot.theme), timeline_(timeline), trace_(timeline.trace), area_(area),
      line_(plot.lineHeight()), top_(area.top()) {
    const TraceQuery& range = trace_.query;
    const Time span = range.to - range.from;
    const double labelWidth = plot.textWidth(momentText(range.to, span / 10)) + 2.5 * line_;
    tickStep_ = std::llround(roundStep(std::max(double(span) * labelWidth / area_.width(), 1.0)));
    for (Time tick = (range.from + tickStep_ - 1) / tickStep_ * tickStep_; tick <= range.to;
         tick += tickStep_)
        ticks_.push_back(tick);
    for (const Folding tighter : {Folding::Losses, Folding::LossesAndTasks}) {
        if (shareHeight() < 1.05 * kLeastLinesPerShare * line_)
            folding_ = tighter;
    }
}

double TimelinePainter::xOf(Time time) const {
    const TraceQuery& range = trace_.query;
    const Time inside = std::clamp(time, range.from, range.to);
    return area_.left() +
           area_.width() * double(inside - range.from) / double(range.to - range.from);
}

double TimelinePainter::xOfColumn(size_t column) const {
    return area_.left() + area_.width() * double(column) / double(trace_.query.columns);
}

double TimelinePainter::sampleWidth() const {
    const double samples = toSeconds(trace_.query.to - trace_.query.from) * trace_.sampleRate;
    return trace_.exact && samples > 0 ? area_.width() / samples : 0;
}

/// Neighbours of the same height become one rectangle, which is far cheaper to fill.
void TimelinePainter::fillColumns(const QColor& colour, double least,
                                  const std::function<Reach(size_t column)>& reachOf) {
    const double ratio = plot_.device()->devicePixelRatio();
    const auto snap = [ratio](double y) { return std::round(y * ratio) / ratio; };
    Reach run;
    size_t first = 0;
    for (size_t column = 0; column <= trace_.query.columns; ++column) {
        Reach reach = column < trace_.query.columns ? reachOf(column) : Reach{};
        reach = reach.filled ? Reach{true, snap(reach.from), snap(reach.to)} : Reach{};
        if (reach == run)
            continue;
        if (run.filled)
            plot_.bar(xOfColumn(first), xOfColumn(column), run.from, run.to, colour, least);
        run = reach;
        first = column;
    }
}

void TimelinePainter::paintGraphs() {
    const double share = shareHeight();
    paintSlack(share * kSlackShare);
    paintLosses();
    if (trace_.fifoCapacity > 0)
        paintFifo(share * kFifoShare);
    paintLoad(share * kLoadShare);
    paintHandlers();
    if (!timeline_.tasks.empty())
        paintTasks();
    paintOutput(share * kOutputShare);
    for (const ProbeLane& probe : trace_.probes)
        paintProbe(probe, share * kProbeShare);
    if (!trace_.bus.empty())
        paintFrames();
    paintPresses();
    paintTimeAxis();
}

QRectF TimelinePainter::addLane(double height) {
    const QRectF lane(area_.left(), std::round(top_), area_.width(), std::round(height));
    top_ += height;
    plot_.fillRect(lane, theme_.lane);
    const auto rule = [&](Time time, const QColor& colour) {
        plot_.fillRect(QRectF(xOf(time) - 0.5, lane.top(), 1, lane.height()), colour);
    };
    if (sampleWidth() > line_) {
        const QColor colour = blend(theme_.lane, theme_.bad, 0.3);
        for (const SamplePoint& sample : trace_.samples) {
            rule(sample.deadline, colour);
            // The deadline that takes a late sample has no slack of its own.
            const Time next = sample.deadline + static_cast<Time>(kSecond / trace_.sampleRate);
            if (sample.slackCycles < 0 && next < trace_.query.to)
                rule(next, colour);
        }
    } else {
        for (const Time tick : ticks_)
            rule(tick, blend(theme_.lane, theme_.grid, 0.7));
    }
    return lane;
}

QRectF TimelinePainter::addTitledLane(double height, const QString& name, const QString& about,
                                      const std::vector<Key>& keys) {
    top_ += kTitle * line_;
    const double middle = top_ - 0.6 * line_;
    double right = area_.right();
    const auto widthOf = [this](const Key& key) { return plot_.textWidth(key.name) + 25; };
    for (const Key& key : keys)
        right -= widthOf(key);
    double left = right;
    for (const Key& key : keys) {
        plot_.fillRect(QRectF(left + 12, middle - 4, 9, 9), key.colour);
        left += widthOf(key);
        plot_.label({left, middle}, Qt::AlignRight, key.name, theme_.faint);
    }
    plot_.caption({area_.left(), top_, right - area_.left(), height}, name, about);
    return addLane(height);
}

void TimelinePainter::paintTimeAxis() {
    const double top = area_.bottom();
    plot_.label({area_.left() - 2.6 * line_, top + 5}, Qt::AlignRight | Qt::AlignTop, "time",
                theme_.faint);
    plot_.bar(xOf(timeline_.earliestRewind), xOf(trace_.now), top + 1, top + 3,
              withAlpha(theme_.accent, 0.5));
    for (const Time tick : ticks_) {
        const QString text = momentText(tick, tickStep_);
        const double half = plot_.textWidth(text) / 2;
        plot_.fillRect(QRectF(xOf(tick) - 0.5, top, 1, 4), theme_.faint);
        if (xOf(tick) - half > area_.left() - 2.3 * line_ && xOf(tick) + half < area_.right() + 14)
            plot_.label({xOf(tick), top + 5}, Qt::AlignTop, text, theme_.text);
    }
}

void TimelinePainter::paintSlack(double height) {
    const double period = trace_.sampleRate > 0 ? trace_.cpuHertz / trace_.sampleRate : 0;
    QString about = "CPU cycles to spare at each deadline";
    if (period > 0)
        about += QString(trace_.fifoCapacity > 0 ? "; one sample is %1 (%2)" : ", out of %1 (%2)")
                     .arg(numberText(std::round(period)), durationText(1 / trace_.sampleRate));
    const QRectF lane = addTitledLane(height, "Slack", about + "; below 0 is late");

    // Two fixed scales, because one that breathed with the data would hide a trend.
    const Extent all = overall(trace_.slackCycles);
    const double most = std::max({period, double(all.max), 1.0});
    const Scale y =
        Scale::upward(lane, most * (all.min < -0.3 * most ? -1.08 : -0.36), most * 1.08);
    const double zero = y.pixel(0);
    lossBand_ = {QPointF(lane.left(), zero), lane.bottomRight()};
    plot_.bar(lane.left(), lane.right(), zero, lane.bottom(), withAlpha(theme_.bad, 0.08));
    if (all.present) {
        for (const double tick : roundTicks(y.low, y.high, lane.height() / line_ / 1.1)) {
            if (tick != 0)
                plot_.valueTick(lane, y.pixel(tick), numberText(tick));
        }
        paintSlackValues(lane, y);
    } else {
        plot_.notice({lane.topLeft(), QPointF(lane.right(), zero)},
                     "No sample was due in this stretch");
    }
    plot_.bar(lane.left() - 3, lane.right(), zero, zero, theme_.bad, 1.5);
    plot_.title({lane.left() - 6, zero}, Qt::AlignRight, "deadline 0", theme_.bad);
}

void TimelinePainter::paintSlackValues(const QRectF& lane, const Scale& y) {
    const auto yOf = [&](double cycles) { return std::min(y.pixel(cycles), lane.bottom() - 1); };
    if (sampleWidth() >= 3) {
        const double radius = std::min(sampleWidth() / 2.5, 3.5);
        for (const SamplePoint& sample : trace_.samples) {
            const QPointF tip(xOf(sample.deadline), yOf(sample.slackCycles));
            const QColor colour = sample.slackCycles < 0 ? theme_.bad : theme_.good;
            plot_.bar(tip.x() - radius / 3, tip.x() + radius / 3, tip.y(), y.pixel(0), colour);
            plot_.dot(tip, radius, colour);
        }
        return;
    }
    // The worst sample colours its column, however many others there were on time.
    const auto fill = [&](bool late, double strength, double least, auto rangeOf) {
        const QColor colour = blend(theme_.lane, late ? theme_.bad : theme_.good, strength);
        fillColumns(colour, least, [&](size_t column) {
            const Extent& slack = trace_.slackCycles[column];
            const auto [from, to] = rangeOf(slack);
            return Reach{slack.present && (slack.min < 0) == late, yOf(from), yOf(to)};
        });
    };
    using Range = std::pair<float, float>;
    fill(false, 0.16, 0, [](const Extent& slack) { return Range(0, slack.min); });
    fill(false, 0.45, 0, [](const Extent& slack) { return Range(slack.min, slack.max); });
    fill(false, 1, 2, [](const Extent& slack) { return Range(slack.min, slack.min); });
    fill(true, 0.35, 0, [](const Extent& slack) { return Range(0, std::max(slack.max, 0.0F)); });
    fill(true, 1, 2, [](const Extent& slack) { return Range(slack.min, 0); });
}

void TimelinePainter::paintFifo(double height) {
    const QRectF lane = addTitledLane(height, "FIFO", "samples that wait for the converter");
    const auto capacity = double(trace_.fifoCapacity);
    const Scale y = Scale::upward(lane, -0.05 * capacity, 1.05 * capacity);
    plot_.valueTick(lane, y.pixel(0), "empty");
    plot_.valueTick(lane, y.pixel(capacity), "full " + numberText(capacity));
    paintSignal(trace_.fifoLevel, y, theme_.handler);
}

void TimelinePainter::paintLoad(double height) {
    const QRectF lane = addTitledLane(height, "CPU load", "",
                                      {{"handlers", theme_.handler},
                                       {"main code", theme_.mainCode},
                                       {"idle or asleep", theme_.idle}});
    const Scale y = Scale::upward(lane, 0, 1);
    plot_.valueTick(lane, y.pixel(0), "0%");
    plot_.valueTick(lane, y.pixel(1), "100%");

    std::vector<float> stacked(trace_.query.columns);
    const auto stack = [&](const QColor& colour, auto shareOf) {
        fillColumns(colour, 0, [&](size_t column) -> Reach {
            const float below = stacked[column];
            stacked[column] = std::min(below + shareOf(column), 1.0F);
            return {true, y.pixel(below), y.pixel(stacked[column])};
        });
    };
    stack(theme_.handler, [&](size_t column) {
        float share = 0;
        for (const HandlerLane& handler : trace_.handlers)
            share += handler.load[column];
        return share;
    });
    stack(theme_.mainCode, [&](size_t column) { return trace_.mainLoad[column]; });
    stack(theme_.idle,
          [&](size_t column) { return trace_.idleLoad[column] + trace_.sleepLoad[column]; });
}

void TimelinePainter::paintSignal(const std::vector<Extent>& values, const Scale& y,
                                  const QColor& colour) {
    fillColumns(colour, 1.5, [&](size_t column) -> Reach {
        Extent value = values[column];
        if (!value.present || !std::isfinite(value.min) || !std::isfinite(value.max))
            return {};
        if (column > 0 && values[column - 1].present) {
            value.min = std::min(value.min, values[column - 1].max);
            value.max = std::max(value.max, values[column - 1].min);
        }
        return {true, y.pixel(std::max<double>(value.min, y.low)),
                y.pixel(std::min<double>(value.max, y.high))};
    });
}

void TimelinePainter::paintOutput(double height) {
    const bool stereo = !std::equal(
        trace_.left.begin(), trace_.left.end(), trace_.right.begin(),
        [](const Extent& a, const Extent& b) { return a.min == b.min && a.max == b.max; });
    const QColor rightColour = blend(theme_.lane, theme_.probe, 0.6);
    const bool clips = std::any_of(trace_.clipped.begin(), trace_.clipped.end(),
                                   [](uint32_t count) { return count > 0; });
    std::vector<Key> keys;
    if (stereo)
        keys = {{"left", theme_.wave}, {"right", rightColour}};
    if (clips)
        keys.push_back({"clipped, where ticked above", theme_.bad});
    const QRectF lane =
        addTitledLane(height, "Waveform", "the converter's output, as a share of full scale", keys);

    const Extent left = overall(trace_.left);
    const Extent right = overall(trace_.right);
    const double peak = std::max({-left.min, left.max, -right.min, right.max});
    const double reach = peak > 0 ? std::clamp(roundStep(peak), 0.01, 1.0) : 1;
    // The ticks of clipping stand clear of the wave.
    const Scale y = Scale::upward(lane, -1.05 * reach, (clips ? 1.35 : 1.05) * reach);
    plot_.valueTick(lane, y.pixel(reach), numberText(reach * 100) + "%");
    plot_.valueTick(lane, y.pixel(0), lane.height() > 3 * line_ ? "0%" : "");
    plot_.valueTick(lane, y.pixel(-reach), numberText(-reach * 100) + "%");
    if (stereo)
        paintSignal(trace_.right, y, rightColour);
    paintSignal(trace_.left, y, theme_.wave);
    if (clips) {
        fillColumns(theme_.bad, 3, [&](size_t column) {
            return Reach{trace_.clipped[column] > 0, lane.top(), y.pixel(1.15 * reach)};
        });
    }
}

void TimelinePainter::paintProbe(const ProbeLane& probe, double height) {
    const QRectF lane =
        addTitledLane(height, QString::fromStdString(probe.name), "a variable of the firmware");
    const Extent all = overall(probe.values);
    if (!all.present) {
        plot_.notice(lane, "Not watched in this stretch");
        return;
    }
    const double margin =
        all.max > all.min ? (double(all.max) - all.min) * 0.06 : std::abs(all.max) + 1;
    const Scale y = Scale::upward(lane, all.min - margin, all.max + margin);
    plot_.valueTick(lane, y.pixel(all.min), numberText(all.min));
    if (all.max > all.min)
        plot_.valueTick(lane, y.pixel(all.max), numberText(all.max));
    paintSignal(probe.values, y, theme_.probe);
}

void TimelinePainter::paintPointer(Time time, const QColor& colour, const QStringList& words) {
    if (time < trace_.query.from || time > trace_.query.to)
        return;
    const double x = xOf(time);
    const double top = area_.top() + kTitle * line_;
    plot_.setPen(QPen(colour, 1, Qt::DashLine));
    plot_.drawLine(QPointF(x, top), QPointF(x, area_.bottom()));
    // Low in the graph of slack, where it hides the least.
    plot_.note(
        {x, std::max(lossBand_.top() - 8 - std::max(double(words.size()) - 2, 0.0) * line_, 0.0)},
        words);
}

void TimelinePainter::paintFlag(const LossEvent& loss) {
    paintPointer(loss.time, colourOf(loss.kind, theme_), {lossMomentText(loss), "Ctrl+Y says why"});
}

void TimelinePainter::paintMark(Time time, bool withReadOut) {
    QStringList lines{momentText(time, tickStep_ / 100) + (time >= timeline_.earliestRewind
                                                               ? " · Rewind goes here"
                                                               : " · too far back for Rewind")};
    if (const TraceQuery& range = trace_.query; withReadOut && time >= range.from)
        lines << timeline_.readOut((time - range.from) / ((range.to - range.from) / range.columns))
                     .mid(1);
    paintPointer(time, theme_.accent, lines);
}

void TimelinePainter::paintStretch(Time from, Time to) {
    plot_.bar(xOf(from), xOf(to), area_.top() + kTitle * line_, area_.bottom(),
              withAlpha(theme_.caution, 0.14));
}

void TimelinePainter::paintReadOut(QPointF pointer, const QString& hint) {
    if (!area_.contains(pointer))
        return;
    const double share = (pointer.x() - area_.left()) / area_.width();
    QStringList lines = timeline_.readOut(size_t(share * double(trace_.query.columns)));
    if (lines.isEmpty())
        return;
    if (!hint.isEmpty())
        lines.append(hint);
    plot_.bar(pointer.x(), pointer.x() + 1, area_.top() + kTitle * line_, area_.bottom(),
              theme_.faint);
    plot_.note(pointer, lines);
}

} // namespace tonebench::gui
