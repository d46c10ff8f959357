#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>

namespace tonebench {
class LiveSimulation;
class Simulation;
} // namespace tonebench

namespace tonebench::debug {

/// Serves one GDB at a time on a port of 127.0.0.1. The machine waits at reset for the first.
class GdbServer {
public:
    /// Listens at once; port 0 takes any free one. Throws InputError.
    explicit GdbServer(uint16_t port);
    ~GdbServer();

    uint16_t port() const;

    /// Runs a simulation on this thread as GDB directs, and freely once GDB has left. Returns when
    /// the run has ended and GDB has no more use for it, or when `between` returns false. That is
    /// called after each `slice` of the run, and often while it is paused.
    void run(Simulation& simulation, uint64_t slice, const std::function<bool()>& between);

    /// Serves a live run from a thread of its own. Call it with a run that was started paused, and
    /// with null before that is destroyed. A GDB that is connected stays so, for the next run.
    void follow(LiveSimulation* live);

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

} // namespace tonebench::debug
