#include "gui/timeline.h"

#include "gui/units.h"
#include "gui/verdict.h"
#include "sim/runner/insight.h"
#include "sim/runner/simulation.h"

#include <cmath>

namespace tonebench::gui {
namespace {

QString rangeText(double min, double max) {
    return min == max ? numberText(min) : numberText(min) + " to " + numberText(max);
}

QString percentText(double share) {
    return QString::number(qRound(share * 100)) + "%";
}

QString slackText(double cycles, double seconds) {
    return QString("%1 cycles (%2) %3")
        .arg(numberText(std::round(std::abs(cycles))), durationText(std::abs(seconds)),
             cycles < 0 ? "late" : "to spare");
}

const SamplePoint* nearestSample(const TraceView& trace, Time time) {
    const auto distance = [time](const SamplePoint& sample) {
        return std::max(sample.deadline, time) - std::min(sample.deadline, time);
    };
    const SamplePoint* nearest = nullptr;
    for (const SamplePoint& sample : trace.samples) {
        if (nearest == nullptr || distance(sample) < distance(*nearest))
            nearest = &sample;
    }
    return nearest != nullptr && toSeconds(distance(*nearest)) * trace.sampleRate <= 1 ? nearest
                                                                                       : nullptr;
}

/// A column with more turns than a few is judged by its first ones.
std::vector<HandlerLane> taskLanes(const Insight& insight, const TraceQuery& query, Time now) {
    constexpr size_t kTurnsPerColumn = 24;
    std::vector<HandlerLane> lanes;
    std::map<size_t, size_t> laneOfRow;
    const std::vector<TaskRow> rows = insight.tasks().rows;
    for (size_t row = 0; row < rows.size(); ++row) {
        if (rows[row].kind == TaskRow::Kind::Task) {
            laneOfRow[row] = lanes.size();
            lanes.push_back({rows[row].name, std::vector<float>(query.columns), {}});
        }
    }
    const Time width = (query.to - query.from) / query.columns;
    for (size_t column = 0; !lanes.empty() && column < query.columns; ++column) {
        const Time from = query.from + column * width;
        if (from >= now)
            break;
        const std::vector<TaskSpan> turns = insight.taskSpans(from, from + width, kTurnsPerColumn);
        const Time to = turns.size() < kTurnsPerColumn
                            ? from + width
                            : std::clamp(turns.back().to, from + 1, from + width);
        for (const TaskSpan& turn : turns) {
            const Time held = std::clamp(turn.to, from, to) - std::clamp(turn.from, from, to);
            if (const auto lane = laneOfRow.find(turn.row); lane != laneOfRow.end())
                lanes[lane->second].load[column] += float(held) / float(to - from);
        }
    }
    return lanes;
}

} // namespace

Timeline Timeline::of(const Simulation& simulation, const TraceQuery& query) {
    return {
        simulation.trace(query), &simulation.boardInfo(), !simulation.starvedCondition().empty(),
        taskLanes(Insight::of(simulation), query, simulation.now()), simulation.earliestRewind()};
}

QStringList Timeline::heldAt(Time time) const {
    QStringList names;
    for (const PressSpan& press : trace.presses) {
        if (press.from <= time && time < press.to)
            names.append(QString::fromStdString(board->controls[press.control].name) +
                         (press.turn > 0   ? "↻"
                          : press.turn < 0 ? "↺"
                                           : ""));
    }
    return names;
}

QString Timeline::textOf(const BusFrame& frame) {
    const QByteArray data(reinterpret_cast<const char*>(frame.data.data()),
                          qsizetype(std::min<size_t>(frame.length, frame.data.size())));
    return QString("0x%1: %2").arg(frame.id, 0, 16).arg(QString(data.toHex(' ')));
}

QStringList Timeline::readOut(size_t column) const {
    if (column >= trace.mainLoad.size())
        return {};
    const Time width = (trace.query.to - trace.query.from) / trace.query.columns;
    const Time time = trace.query.from + column * width;
    if (time > trace.now)
        return {};

    QStringList lines{momentText(time, width)};
    for (const Loss loss : kLosses) {
        if (const uint32_t count = trace.losses[loss][column]; count > 0)
            lines.append("Lost: " + lossText(loss, count));
    }
    if (const SamplePoint* sample = nearestSample(trace, time))
        lines.append("Nearest deadline: " + slackText(sample->slackCycles, sample->slackSeconds));
    else if (const Extent& slack = trace.slackCycles[column]; slack.present)
        lines.append("Least slack: " + slackText(slack.min, trace.slackSeconds[column].min));

    QStringList load;
    for (const HandlerLane& handler : trace.handlers) {
        if (handler.load[column] > 0)
            load.append(QString::fromStdString(handler.name) + " " +
                        percentText(handler.load[column]));
        for (const HandlerSpan& span : handler.spans) {
            if (span.requested <= time && time < span.to) {
                lines.append(QString::fromStdString(handler.name) + " waited " +
                             durationText(toSeconds(span.from - span.requested)) + ", ran " +
                             durationText(toSeconds(span.to - span.from)));
            }
        }
    }
    load.append("main " + percentText(trace.mainLoad[column]));
    load.append("idle " + percentText(trace.idleLoad[column] + trace.sleepLoad[column]));
    lines.append("CPU: " + load.join(", "));

    QStringList turns;
    for (const HandlerLane& task : tasks) {
        if (task.load[column] > 0)
            turns.append(QString::fromStdString(task.name) + " " + percentText(task.load[column]));
    }
    if (!turns.isEmpty())
        lines.append("Tasks: " + turns.join(", "));

    if (trace.fifoCapacity > 0 && trace.fifoLevel[column].present) {
        const Extent& level = trace.fifoLevel[column];
        lines.append(
            QString("FIFO: %1 of %2").arg(rangeText(level.min, level.max)).arg(trace.fifoCapacity));
    }
    if (column < trace.clipped.size() && trace.clipped[column] > 0)
        lines.append("Clipped: " + countText(trace.clipped[column], "sample", "samples"));
    if (const Extent& level = trace.left[column]; level.present)
        lines.append(
            "Output: " + rangeText(std::round(level.min * 100), std::round(level.max * 100)) + "%");
    for (const ProbeLane& probe : trace.probes) {
        if (const Extent& value = probe.values[column]; value.present)
            lines.append(QString::fromStdString(probe.name) + ": " +
                         rangeText(value.min, value.max));
    }
    for (const BusFrame& frame : trace.frames) {
        // A frame may be far narrower than the pointer.
        if (frame.start < time + 2 * width && time < frame.end + width) {
            lines.append(QString("%1 from module %2, %3%4")
                             .arg(trace.bus.c_str())
                             .arg(frame.sender + 1)
                             .arg(textOf(frame), frame.acknowledged ? "" : " (not acknowledged)"));
        }
    }
    if (const QStringList held = heldAt(time); !held.isEmpty())
        lines.append("Held: " + held.join(", "));
    return lines;
}

} // namespace tonebench::gui
