#pragma once

#include "sim/runner/simulation.h"

#include <atomic>

/// Files of a live run that was not asked for them at its start. They are made by running it again.
namespace tonebench::gui {

enum class Export : uint8_t {
    Html,  ///< Of the whole run.
    Wav,   ///< Likewise.
    Trace, ///< Of a stretch, as far as rewinding reaches.
    Vcd,   ///< Likewise.
};

/// For any thread. It throws InputError, and leaves no file if it is cancelled.
using ExportWork = std::function<void(const std::atomic<bool>& cancelled)>;

/// On the simulation's thread, and quick. Throws InputError.
ExportWork prepareExport(const Simulation& simulation, Export kind,
                         const std::filesystem::path& path, Time from, Time to);

/// Runs a private simulation in pieces, so that it can be given up.
void replayUntil(Simulation& simulation, Time end, const std::atomic<bool>& cancelled);

/// The options that set this firmware up as it is now, without inputs, outputs or an end.
RunOptions setUpOf(const Simulation& simulation);

} // namespace tonebench::gui
