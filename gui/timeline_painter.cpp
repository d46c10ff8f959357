#include "gui/timeline_painter.h"

#include "gui/loss_mark.h"
#include "gui/time_window.h"
#include "gui/units.h"

#include <QWidget>

#include <cmath>

namespace tonebench::gui {
namespace {

// Heights, in lines of text.
constexpr double kTitle = 1.55;
constexpr double kRow = 1.05;
constexpr double kPressRow = 1.3;
constexpr double kGap = 0.45;
constexpr double kAxis = 1.6;

// How the graphs of values share the height that is left.
constexpr double kSlackShare = 4;
constexpr double kLoadShare = 2;
constexpr double kOutputShare = 2.2;
constexpr double kProbeShare = 1.8;

double fixedLines(const TraceView& trace) {
    const auto titles = double(5 + trace.probes.size());
    const auto rows = double(kLosses.size() + std::max<size_t>(trace.handlers.size(), 1));
    return titles * kTitle + rows * kRow + (kGap + kPressRow) * (trace.bus.empty() ? 1 : 2);
}

double shares(const TraceView& trace) {
    return kSlackShare + kLoadShare + kOutputShare + kProbeShare * double(trace.probes.size());
}

double shareHeight(const TraceView& trace, double height, double line) {
    return (height - fixedLines(trace) * line) / shares(trace);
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

QRect TimelinePainter::plotArea(const QWidget& widget) {
    const QFontMetrics metrics(Plot::fontFor(widget));
    return widget.rect().adjusted(metrics.horizontalAdvance("host dropout") + 2 * metrics.height(),
                                  0, -14, -qRound(kAxis * metrics.height()));
}

int TimelinePainter::leastHeight(const QWidget& widget, const Timeline& timeline) {
    const double lines = fixedLines(timeline.trace) + 1.05 * shares(timeline.trace) + kAxis;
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
template <typename ReachOf>
void TimelinePainter::fillColumns(const QColor& colour, double least, ReachOf reachOf) {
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
    const double share = shareHeight(trace_, area_.height(), line_);
    paintSlack(share * kSlackShare);
    paintLosses();
    paintLoad(share * kLoadShare);
    paintHandlers();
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
        about += QString(", out of %1 (%2)")
                     .arg(numberText(std::round(period)), durationText(1 / trace_.sampleRate));
    const QRectF lane =
        addTitledLane(height, "Slack", about, {{"on time", theme_.good}, {"late", theme_.bad}});

    // Two fixed scales, because one that breathed with the data would hide a trend.
    const Extent all = overall(trace_.slackCycles);
    const double most = std::max({period, double(all.max), 1.0});
    const Scale y =
        Scale::upward(lane, most * (all.min < -0.3 * most ? -1.08 : -0.36), most * 1.08);
    const double zero = y.pixel(0);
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

void TimelinePainter::paintLosses() {
    const bool summaries = trace_.query.from < trace_.detailFrom &&
                           trace_.query.to - trace_.query.from < TimeWindow::kUsual;
    const QRectF lane =
        addTitledLane(kLosses.size() * kRow * line_, "Lost samples",
                      summaries ? "this far back, only summaries are kept" : "by cause");
    const double radius = line_ * 0.33;
    double middle = lane.top() + kRow * line_ / 2;
    for (const Loss loss : kLosses) {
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
        paintLossMark(plot_, loss, {lane.left() - 7 - radius, middle}, radius, theme_);
        plot_.label({lane.left() - 12 - 2 * radius, middle}, Qt::AlignRight,
                    QString::fromStdString(std::string(nameOf(loss))),
                    lastMark > 0 ? theme_.text : theme_.faint);
        if (loss == Loss::Starved && lastMark == 0 && !timeline_.watchesStarving) {
            plot_.label({lane.center().x(), middle}, Qt::AlignCenter,
                        "not checked: give a condition under Watch",
                        blend(theme_.faint, theme_.lane, 0.25));
        }
        middle += kRow * line_;
    }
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
        plot_.label({lane.left() - 6, middle}, Qt::AlignRight,
                    plot_.elided(QString::fromStdString(handler.name), lane.left() - 8),
                    theme_.faint);
        for (const HandlerSpan& span : handler.spans) {
            const double from = xOf(span.from);
            plot_.bar(xOf(span.requested), from, middle, middle, theme_.faint, 3);
            plot_.bar(from, std::max(xOf(span.to), from + 1), middle - half, middle + half,
                      theme_.handler);
        }
        if (!trace_.exact) {
            fillColumns(theme_.handler, 0, [&](size_t column) {
                const double reach = std::lerp(1.5, half, handler.load[column]);
                return Reach{handler.load[column] > 0, middle - reach, middle + reach};
            });
        }
        middle += row;
    }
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
    const QRectF lane =
        addTitledLane(height, "Waveform", "the converter's output, as a share of full scale",
                      stereo ? std::vector<Key>{{"left", theme_.wave}, {"right", rightColour}}
                             : std::vector<Key>{});

    const Extent left = overall(trace_.left);
    const Extent right = overall(trace_.right);
    const double peak = std::max({-left.min, left.max, -right.min, right.max});
    const double reach = peak > 0 ? std::clamp(roundStep(peak), 0.01, 1.0) : 1;
    const Scale y = Scale::upward(lane, -1.05 * reach, 1.05 * reach);
    plot_.valueTick(lane, y.pixel(reach), numberText(reach * 100) + "%");
    plot_.valueTick(lane, y.pixel(0), lane.height() > 3 * line_ ? "0%" : "");
    plot_.valueTick(lane, y.pixel(-reach), numberText(-reach * 100) + "%");
    if (stereo)
        paintSignal(trace_.right, y, rightColour);
    paintSignal(trace_.left, y, theme_.wave);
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

void TimelinePainter::paintFrames() {
    top_ += kGap * line_;
    const QRectF lane = addLane(kPressRow * line_);
    plot_.title({lane.left() - 6, lane.center().y()}, Qt::AlignRight,
                QString::fromStdString(trace_.bus), theme_.text);
    for (const BusFrame& frame : trace_.frames) {
        const double left = xOf(frame.start);
        const double right = std::max(xOf(frame.end), left + 2);
        const QColor colour = frame.acknowledged ? theme_.good : theme_.bad;
        plot_.bar(left, right, lane.top() + 1, lane.bottom() - 1, blend(theme_.lane, colour, 0.3));
        plot_.bar(left, left + 2, lane.top() + 1, lane.bottom() - 1, colour);
        if (right - left > 3 * line_)
            plot_.label({left + 4, lane.center().y()}, Qt::AlignLeft,
                        plot_.elided(Timeline::textOf(frame), right - left - 6), theme_.text);
    }
}

void TimelinePainter::paintPresses() {
    top_ += kGap * line_;
    const QRectF lane = addLane(kPressRow * line_);
    plot_.title({lane.left() - 6, lane.center().y()}, Qt::AlignRight, "Presses", theme_.text);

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
        // The names may run on into a gap.
        const size_t end = timeline_.heldAt(edges[i + 1].second).isEmpty() ? i + 2 : i + 1;
        const double room = (end < edges.size() ? edges[end].first : lane.right()) - left - 3;
        for (const QString& text : {held.join(' '), abridged(held)}) {
            if (plot_.textWidth(text) <= room) {
                plot_.label({left + 3, lane.center().y()}, Qt::AlignLeft, text, theme_.text);
                break;
            }
        }
    }
}

void TimelinePainter::paintFlag(const LossEvent& loss) {
    if (loss.time < trace_.query.from || loss.time > trace_.query.to)
        return;
    const double x = xOf(loss.time);
    const double top = area_.top() + kTitle * line_;
    plot_.setPen(QPen(colourOf(loss.kind, theme_), 1, Qt::DashLine));
    plot_.drawLine(QPointF(x, top), QPointF(x, area_.bottom()));
    // Beside the title of the losses, where it hides no data.
    const double slackBottom = top + kSlackShare * shareHeight(trace_, area_.height(), line_);
    plot_.note({x, slackBottom - 11}, {QString::fromStdString(std::string(nameOf(loss.kind))) +
                                       " at " + momentText(loss.time, kMicrosecond)});
}

void TimelinePainter::paintReadOut(QPointF pointer) {
    if (!area_.contains(pointer))
        return;
    const double share = (pointer.x() - area_.left()) / area_.width();
    const QStringList lines = timeline_.readOut(size_t(share * double(trace_.query.columns)));
    if (lines.isEmpty())
        return;
    plot_.bar(pointer.x(), pointer.x() + 1, area_.top() + kTitle * line_, area_.bottom(),
              theme_.faint);
    plot_.note(pointer, lines);
}

} // namespace tonebench::gui
