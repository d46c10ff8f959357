#pragma once

#include "sim/kernel/time.h"

#include <algorithm>
#include <vector>

namespace tonebench {

/// The edges that cut a stretch into columns of equal width, to the picosecond.
inline std::vector<Time> evenEdges(Time from, Time to, size_t columns) {
    const Time length = to - std::min(from, to);
    std::vector<Time> edges(columns + 1, from);
    for (size_t edge = 1; edge <= columns; ++edge)
        edges[edge] += length / columns * edge + length % columns * edge / columns;
    return edges;
}

} // namespace tonebench
