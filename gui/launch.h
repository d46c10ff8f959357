#pragma once

#include "sim/runner/simulation.h"

namespace tonebench::debug {
class GdbServer;
}

/// The window as the command sees it, which is without Qt.
namespace tonebench::gui {

/// Whether a window can be opened here. Qt would end the program if it were tried in vain.
bool displayAvailable();

struct WindowOptions {
    /// Asked many times a second. The window closes once it is true, as after Ctrl-C.
    std::function<bool()> interrupted;
    /// Given a PNG picture of the window as it closes.
    std::function<void(std::string_view png)> screenshot;
    /// Given the last simulation, after its finish(). Returns the exit status.
    std::function<int(Simulation&)> conclude;
    /// Serves each run of the window, which then starts paused.
    debug::GdbServer* gdb = nullptr;
    /// In place of `conclude` if a file could not be written, to save what can be saved.
    std::function<void(Simulation&)> salvage;
};

/// Plays a simulation live until the user closes the window or the run's duration is over, and
/// returns the exit status. The simulation's listeners pass on to any firmware that is opened
/// later. Throws InputError if a file of the run could not be written.
int runWindow(const Catalogue& catalogue, std::unique_ptr<Simulation> simulation,
              const WindowOptions& options);

/// A PNG picture of the window as it would show the whole of a run that has ended. It needs no
/// display, and neither reads nor changes the user's preferences.
std::string renderWindow(const Catalogue& catalogue, std::unique_ptr<Simulation> simulation);

} // namespace tonebench::gui
