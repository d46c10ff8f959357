#pragma once

#include "sim/cpu/engine/core.h"

namespace tonebench::engine {

constexpr size_t kMostPrintedBytes = size_t{64} * 1024;

/// Prints what firmware hands to its debugger, and returns how many bytes were taken. A line is
/// free. Longer texts take a cycle a byte, so that a wild length in a loop cannot hold up the host.
inline size_t printForFirmware(Core& core, std::string_view text) {
    constexpr size_t kFreeBytes = 128;
    text = text.substr(0, kMostPrintedBytes);
    core.system().monitor().consoleWritten(text);
    core.progress().budget -= static_cast<int32_t>(std::max(text.size(), kFreeBytes) - kFreeBytes);
    return text.size();
}

} // namespace tonebench::engine
