#pragma once

#include "sim/analysis/trace_view.h"
#include "sim/runner/board.h"

#include <QStringList>

namespace tonebench {
class Simulation;
}

namespace tonebench::gui {

/// All that the timing graphs show at one moment.
struct Timeline {
    TraceView trace;
    const BoardInfo* board = nullptr;
    bool watchesStarving = false;
    /// The RTOS's tasks. Their loads include the handlers that interrupted them.
    std::vector<HandlerLane> tasks{};
    Time earliestRewind = 0;

    /// On the simulation's thread.
    static Timeline of(const Simulation& simulation, const TraceQuery& query);

    /// The names of the controls that are held or turning at a time.
    QStringList heldAt(Time time) const;
    /// Such as "0x123: 50 04 09".
    static QString textOf(const BusFrame& frame);
    /// What there is to say about one column, a line for each graph.
    QStringList readOut(size_t column) const;
};

} // namespace tonebench::gui
