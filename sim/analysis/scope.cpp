#include "sim/analysis/scope.h"

#include "sim/analysis/even_edges.h"
#include "sim/analysis/series.h"

#include <utility>

namespace tonebench {
namespace {

constexpr unsigned kEdgeBits = 20;

uint64_t pack(Time time, bool high) {
    return time << 1 | (high ? 1 : 0);
}

void addTo(PinMeasurement::Spread& spread, Time length) {
    const double seconds = toSeconds(length);
    spread.min = spread.count == 0 ? seconds : std::min(spread.min, seconds);
    spread.max = std::max(spread.max, seconds);
    spread.mean += (seconds - spread.mean) / static_cast<double>(++spread.count);
}

} // namespace

PinTrace::PinTrace(std::string name, Time now, bool high)
    : name_(std::move(name)), entries_(kEdgeBits) {
    entries_.push(pack(now, high));
}

void PinTrace::add(Time time, bool high) {
    const Edge last = entry(entries_.size() - 1);
    if (high == last.high)
        return;
    // A pulse of no width comes only from the order in which drivers are set.
    if (time <= last.time && entries_.size() > 1)
        entries_.keepOldest(entries_.size() - 1);
    else
        entries_.push(pack(std::max(time, last.time), high));
}

void PinTrace::cutAt(Time now, bool high) {
    if (now < knownFrom()) {
        entries_ = Ring<uint64_t>(kEdgeBits);
        entries_.push(pack(now, high));
        return;
    }
    entries_.keepOldest(entryAt(now) + 1);
    add(now, high);
}

size_t PinTrace::entryAt(Time time) const {
    const size_t later =
        entries_.partitionPoint([time](uint64_t word) { return word >> 1 <= time; });
    return later == 0 ? 0 : later - 1;
}

Time PinTrace::knownFrom() const {
    return entry(0).time;
}

bool PinTrace::highAt(Time time) const {
    return entry(entryAt(time)).high;
}

std::vector<PinTrace::Edge> PinTrace::edges(Time from, Time to, size_t most) const {
    std::vector<Edge> found;
    for (size_t index = entryAt(from) + 1, last = entryAt(to); index <= last && found.size() < most;
         ++index)
        found.push_back(entry(index));
    return found;
}

std::optional<Time> PinTrace::lastEdge(Time upTo, bool high) const {
    for (size_t index = entryAt(upTo); index > 0; --index)
        if (entry(index).high == high)
            return entry(index).time;
    return std::nullopt;
}

std::vector<float> PinTrace::highShares(Time from, Time to, size_t columns) const {
    const std::vector<Time> bounds = evenEdges(from, to, columns);

    std::vector<double> highTime(columns);
    size_t first = 0;
    for (size_t index = entryAt(from), last = entryAt(to); index <= last; ++index) {
        if (const Edge edge = entry(index); edge.high && edge.time < to)
            forEachOverlap(bounds, first, edge.time, index == last ? to : entry(index + 1).time,
                           [&](size_t column, double shared) { highTime[column] += shared; });
    }
    std::vector<float> shares(columns, -1);
    for (size_t column = 0; column < columns; ++column) {
        const Time start = std::max(bounds[column], knownFrom());
        if (bounds[column + 1] > start)
            shares[column] = static_cast<float>(highTime[column] /
                                                static_cast<double>(bounds[column + 1] - start));
    }
    return shares;
}

PinMeasurement PinTrace::measure(Time from, Time to) const {
    PinMeasurement result;
    result.from = std::max(from, knownFrom());
    result.to = std::max(to, result.from);
    result.high = highAt(result.to);

    Time highTime = 0;
    Time highInPeriods = 0;
    Time inPeriods = 0;
    Time previous = result.from;
    std::optional<Time> rose;
    Time lastHighWidth = 0;
    for (size_t index = entryAt(result.from) + 1, last = entryAt(result.to); index <= last;
         ++index) {
        const Edge edge = entry(index);
        if (result.edges++ != 0)
            addTo(edge.high ? result.lowWidth : result.highWidth, edge.time - previous);
        if (!edge.high) {
            lastHighWidth = edge.time - previous;
            highTime += lastHighWidth;
        } else if (const auto before = std::exchange(rose, edge.time)) {
            addTo(result.period, edge.time - *before);
            inPeriods += edge.time - *before;
            highInPeriods += lastHighWidth;
        }
        previous = edge.time;
    }
    highTime += result.high ? result.to - previous : 0;
    if (inPeriods != 0)
        result.duty = static_cast<double>(highInPeriods) / static_cast<double>(inPeriods);
    else if (result.to != result.from)
        result.duty = static_cast<double>(highTime) / static_cast<double>(result.to - result.from);
    else
        result.duty = result.high ? 1 : 0;
    return result;
}

} // namespace tonebench
