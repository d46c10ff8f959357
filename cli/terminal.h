#pragma once

#include "sim/runner/simulation.h"

#include <chrono>

namespace tonebench::cli {

/// Makes Ctrl-C, SIGTERM, SIGHUP and a closed standard output ask for an orderly end. If
/// interrupted() is not called within seconds of one, the program ends there and then.
void catchInterruptions();
bool interrupted();

/// One line on standard error, with control characters made visible.
void say(std::string_view message);
/// The same for one row of a summary.
void sayRow(std::string_view label, std::string_view text);

/// Sends the firmware's output to standard output, and notices to standard error.
void printOutputOf(Simulation& simulation);

/// A line on standard error that follows a long run, if that is a terminal.
class Progress {
public:
    Progress() = default;
    Progress(const Progress&) = delete;
    Progress& operator=(const Progress&) = delete;
    ~Progress();

    void update(const Simulation& simulation);

private:
    std::chrono::steady_clock::time_point due_ =
        std::chrono::steady_clock::now() + std::chrono::milliseconds(500);
};

} // namespace tonebench::cli
