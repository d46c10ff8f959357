#include "sim/reports/html_graphs.h"

#include "sim/profile/figures.h"

#include <cmath>

namespace tonebench {
namespace {

/// Every lane is drawn in a box of this width and a height of 100, and stretched to fit.
constexpr size_t kColumns = 1000;
constexpr size_t kColours = 6;

struct Scale {
    double bottom = 0;
    double top = 1;

    double y(double value) const {
        return std::clamp(98 - 96 * (value - bottom) / (top - bottom), 0.0, 100.0);
    }
};

struct Axis {
    Time from = 0;
    Time to = 0;

    double x(Time time) const {
        return kColumns * toSeconds(std::clamp(time, from, to) - from) / toSeconds(to - from);
    }
};

bool drawable(const Extent& extent) {
    return extent.present && std::isfinite(extent.min) && std::isfinite(extent.max);
}

/// Reaches from the least value to the greatest, and always to zero.
std::optional<Scale> scaleFor(const std::vector<Extent>& extents) {
    std::optional<Scale> scale;
    for (const Extent& extent : extents) {
        if (drawable(extent))
            scale = {std::min<double>(scale ? scale->bottom : 0, extent.min),
                     std::max<double>(scale ? scale->top : 0, extent.max)};
    }
    if (scale && scale->top == scale->bottom)
        scale->top = 1;
    return scale;
}

/// Fills between two heights in each column that has them.
template <typename Heights>
Html areaOf(const char* style, size_t columns, Heights heights) {
    std::string path;
    std::string back;
    for (size_t column = 0; column <= columns; ++column) {
        const std::optional<std::pair<double, double>> span =
            column < columns ? heights(column) : std::nullopt;
        if (!span) {
            path += back.empty() ? "" : std::exchange(back, {}) + "Z";
            continue;
        }
        path += back.empty() ? fmt::format("M{} {:.1f}h1", column, span->first)
                             : fmt::format("V{:.1f}h1", span->first);
        back.insert(0, fmt::format("V{:.1f}h-1", span->second));
    }
    return path.empty() ? Html() : Html::of(R"(<path class="{}" d="{}"/>)", style, path);
}

Html bandOf(const char* style, const std::vector<Extent>& extents, Scale scale) {
    return areaOf(style, extents.size(), [&](size_t column) {
        const Extent& extent = extents[column];
        return drawable(extent) ? std::optional(std::pair(scale.y(extent.max), scale.y(extent.min)))
                                : std::nullopt;
    });
}

Html ruleAt(const char* style, double y) {
    return Html::of(R"(<path class="{}" d="M0 {:.1f}H1000"/>)", style, y);
}

Html boxOf(const char* style, double left, double right, double top = 15, double bottom = 85) {
    return Html::of(R"(<rect class="{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}"/>)",
                    style, left, top, std::max(right - left, 1.0), bottom - top);
}

Html laneOf(const std::string& name, const std::string& unit, int height, const Html& drawing,
            std::optional<Scale> scale = {}) {
    Html ends;
    if (scale)
        ends = Html::of("<small class=top>{:.7g}</small><small class=bottom>{:.7g}</small>",
                        scale->top, scale->bottom);
    return Html::of(
        R"(<div class=lane><div class=name>{0} <small>{1}</small></div><div class=plot>)"
        R"(<svg role=img aria-label="{0}" viewBox="0 0 1000 100" )"
        R"(preserveAspectRatio=none style="height:{2}px">{3}</svg>{4}</div></div>)"
        "\n",
        name, unit, height, drawing, ends);
}

/// Marks at round times.
Html rulerOf(Axis axis) {
    Time step = 1;
    for (size_t turn = 0; (axis.to - axis.from) / step > 9; ++turn)
        step = turn % 3 == 1 ? step / 2 * 5 : step * 2;
    Html marks;
    for (Time time = (axis.from + step - 1) / step * step; time <= axis.to; time += step)
        marks += Html::of(R"(<small style="left:{:.2f}%">{}</small>)", axis.x(time) / 10,
                          formatTime(time));
    return Html::of("<div class=lane><div></div><div class=ruler>{}</div></div>\n", marks);
}

Html countLane(const std::string& name, const char* style, const std::vector<uint32_t>& counts) {
    const double most = counts.empty() ? 0 : *std::max_element(counts.begin(), counts.end());
    const Html bars = areaOf(style, counts.size(), [&](size_t column) {
        // A single one must show beside thousands.
        return counts[column] != 0
                   ? std::optional(std::pair(65 - 60 * counts[column] / most, 100.0))
                   : std::nullopt;
    });
    return bars.empty() ? Html() : laneOf(name, "", 26, bars);
}

Html cpuLane(const TraceView& view) {
    constexpr std::array<const char*, kColours> kStyles{"c0", "c1", "c2", "c3", "c4", "c5"};
    std::vector<double> stacked(view.mainLoad.size());
    Html drawing;
    Html legend;
    const auto stack = [&](const std::string& name, const char* style,
                           const std::vector<float>& load) {
        const Html area = areaOf(style, load.size(), [&](size_t column) {
            const double below = std::exchange(stacked[column], stacked[column] + load[column]);
            return load[column] > 0
                       ? std::optional(std::pair(100 - 100 * stacked[column], 100 - 100 * below))
                       : std::nullopt;
        });
        drawing += area;
        if (!area.empty())
            legend += Html::of(R"(<span><i class="{}"></i>{}</span>)", style, name);
    };
    for (size_t lane = 0; lane < view.handlers.size(); ++lane)
        stack(view.handlers[lane].name, kStyles.at(lane % kColours), view.handlers[lane].load);
    stack("main code", "main", view.mainLoad);
    stack("idle loops", "idle", view.idleLoad);
    stack("asleep", "asleep", view.sleepLoad);
    return Html::of("{}<div class=lane><div></div><div class=legend>{}</div></div>\n",
                    laneOf("CPU", "share", 90, drawing), legend);
}

Html pressLanes(const TraceView& view, const Panel& panel, Axis axis) {
    struct Lane {
        Html boxes;
        double drawnTo = -1;
    };
    std::map<size_t, Lane> lanes;
    for (const PressSpan& press : view.presses) {
        Lane& lane = lanes[press.control];
        if (axis.x(press.to) < lane.drawnTo + 0.5)
            continue;
        lane.drawnTo = axis.x(press.to);
        lane.boxes += boxOf("press", axis.x(press.from), lane.drawnTo);
    }
    Html all;
    for (const auto& [control, lane] : lanes)
        all += laneOf(panel.controls.at(control).name, "", 14, lane.boxes);
    return all;
}

Html boxesOf(const CallNode& node, Cycles parent, Cycles whole) {
    constexpr double kNarrowest = 0.001;
    const double share = static_cast<double>(node.total) / static_cast<double>(whole);
    if (share < kNarrowest)
        return {};
    Html children;
    for (const CallNode& child : node.children)
        children += boxesOf(child, node.total, whole);
    uint32_t hash = 0;
    for (const char letter : node.name)
        hash = hash * 31 + static_cast<uint8_t>(letter);
    return Html::of(R"(<div class=frame style="width:{0:.3f}%"><button style="--hue:{1}" )"
                    R"(title="{2}: {3} cycles, {4:.1f}%">{2}</button><div>{5}</div></div>)",
                    100 * static_cast<double>(node.total) / static_cast<double>(parent),
                    12 + hash % 40, node.name, groupedDigits(node.total), 100 * share, children);
}

} // namespace

Html timelineOf(const Simulation& simulation, Time from, Time to) {
    if (to < from + kColumns)
        return {};
    const Axis axis{from, to};
    const TraceView view = simulation.trace({from, to, kColumns});
    Html lanes;
    if (scaleFor(view.left)) {
        constexpr Scale kFull{-1, 1};
        Html drawing = bandOf("right", view.right, kFull);
        drawing += bandOf("wave", view.left, kFull);
        lanes += laneOf("Sound", "at the converter", 90, drawing, kFull);
    }
    lanes += countLane("clipped", "caution", view.clipped);
    if (std::optional<Scale> scale = scaleFor(view.slackCycles)) {
        // One long hold-up would flatten all the rest.
        if (scale->top > 0)
            scale->bottom = std::max(scale->bottom, -scale->top);
        std::vector<Extent> late = view.slackCycles;
        for (Extent& extent : late)
            extent = {extent.present && extent.min < 0, extent.min, 0};
        Html drawing = bandOf("slack", view.slackCycles, *scale);
        drawing += bandOf("underrun", late, *scale);
        drawing += ruleAt("deadline", scale->y(0));
        lanes += laneOf("Slack", "cycles to spare", 110, drawing, scale);
    }
    constexpr PerLoss<const char*> kStyles{{"underrun", "caution", "dropped", "press"}};
    for (const Loss kind : kLosses)
        lanes += countLane(std::string(nameOf(kind)), kStyles[kind], view.losses[kind]);
    if (view.fifoCapacity != 0) {
        const Scale scale{0, static_cast<double>(view.fifoCapacity)};
        lanes += laneOf("FIFO", "samples", 60, bandOf("slack", view.fifoLevel, scale), scale);
    }
    lanes += cpuLane(view);
    for (const ProbeLane& probe : view.probes) {
        const Scale scale = scaleFor(probe.values).value_or(Scale{});
        lanes += laneOf(probe.name, "", 60, bandOf("probe", probe.values, scale), scale);
    }
    lanes += pressLanes(view, simulation.boardInfo(), axis);
    return Html::of(R"(<div class=lanes id=timeline data-from="{}" data-to="{}">{}{})"
                    "<div id=playhead hidden></div></div>\n",
                    toSeconds(from), toSeconds(to), lanes, rulerOf(axis));
}

Html closeUpOf(const Simulation& simulation, const Diagnosis& diagnosis) {
    constexpr double kPeriods = 12;
    const double rate = simulation.status().audio.sampleRate;
    if (rate <= 0)
        return {};
    const auto length = static_cast<Time>(kPeriods / rate * kSecond);
    const Time from = diagnosis.loss.time - std::min(diagnosis.loss.time, length / 2);
    const Axis axis{from, from + length};
    const TraceView view = simulation.trace({axis.from, axis.to, kColumns});
    if (!view.exact || length < kColumns)
        return {};
    Html deadlines;
    for (const SamplePoint& sample : view.samples)
        deadlines +=
            Html::of(R"(<path class="{}" d="M{:.1f} 0V100"/>)",
                     sample.slackCycles < 0 ? "missed" : "deadline", axis.x(sample.deadline));
    Html lanes;
    for (const HandlerLane& handler : view.handlers) {
        Html drawing;
        for (const HandlerSpan& span : handler.spans) {
            if (span.requested < span.from)
                drawing += boxOf("press", axis.x(span.requested), axis.x(span.from), 44, 56);
            drawing += boxOf("c0", axis.x(span.from), axis.x(span.to));
        }
        if (!drawing.empty())
            lanes += laneOf(handler.name, "", 26, drawing += deadlines);
    }
    if (lanes.empty())
        return {};
    return Html::of(
        "<div class=lanes>{}{}</div><p class=aside>Bars are handlers, and thin bars "
        "their waits. Dashed lines are deadlines that were met, and solid ones missed.\n",
        lanes, rulerOf(axis));
}

Html histogramOf(const SlackHistogram& histogram) {
    const std::vector<SlackHistogram::Bin>& bins = histogram.bins;
    uint64_t most = 0;
    for (const SlackHistogram::Bin& bin : bins)
        most = std::max(most, bin.count);
    if (most == 0)
        return {};
    const double width = static_cast<double>(kColumns) / static_cast<double>(bins.size());
    Html bars;
    Html marks;
    for (size_t index = 0; index < bins.size(); ++index) {
        const SlackHistogram::Bin& bin = bins[index];
        const double left = width * static_cast<double>(index);
        if (bin.count != 0)
            bars +=
                Html::of("<g><title>{} from {} cycles</title>{}</g>", groupedDigits(bin.count),
                         bin.fromCycles,
                         boxOf(bin.fromCycles < 0 ? "underrun" : "c0", left, left + 0.85 * width,
                               100 - 96 * std::log1p(bin.count) / std::log1p(most), 100));
        if (index % (bins.size() / 8 + 1) == 0)
            marks +=
                Html::of(R"(<small style="left:{:.2f}%">{}</small>)", left / 10, bin.fromCycles);
    }
    return Html::of("<div class=lanes>{}<div class=lane><div class=name><small>cycles to spare"
                    "</small></div><div class=ruler>{}</div></div></div>\n",
                    laneOf("Samples", "logarithmic", 90, bars), marks);
}

Html flameGraphOf(const CallNode& tree) {
    CallNode awake{"awake", 0, 0, 0, {}};
    for (const CallNode& child : tree.children) {
        if (child.name != "(asleep)") {
            awake.children.push_back(child);
            awake.total += child.total;
        }
    }
    if (awake.total == 0)
        return {};
    return Html::of("<div id=flame>{}</div>\n", boxesOf(awake, awake.total, awake.total));
}

} // namespace tonebench
