#pragma once

#include "sim/kernel/monitor.h"

#include <compare>

namespace tonebench {

/// Whoever has the processor: a handler, or a task by its row in the task table.
struct Actor {
    bool isHandler;
    uint16_t number; ///< An InterruptSource, or the row. Row 0 is main code.

    static Actor handler(InterruptSource source) { return {true, source}; }
    static Actor task(size_t row) { return {false, static_cast<uint16_t>(row)}; }
    auto operator<=>(const Actor&) const = default; // NOLINT(modernize-use-nullptr)
};

} // namespace tonebench
