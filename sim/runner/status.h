#pragma once

#include "sim/analysis/results.h"

namespace tonebench {

/// Something to tell the user once.
struct Notice {
    enum class Kind : uint8_t {
        Host,        ///< About this computer, such as its sound device.
        NotModelled, ///< The simulator lacks something.
        Firmware,    ///< The firmware did wrong.
    };
    Kind kind = Kind::Host;
    Time time = 0;
    std::string text; ///< One whole line, with the blame and the place in the source.
};

/// Why a run has ended.
struct Stop {
    enum class Reason : uint8_t { TimeUp, Exit, Fault, User };
    Reason reason = Reason::TimeUp;
    int code = 0;        ///< The firmware's exit code, or 1 for a fault.
    std::string summary; ///< One line.
    std::string details; ///< For a fault: the instruction and the registers, in aligned lines.
};

/// A machine at one moment.
struct Status {
    Time time = 0;
    double speed = 0; ///< As a multiple of real time: lately if live, else over the whole run.
    double load = 0;  ///< Over the last 250 ms, without sleep and idle loops.
    double cpuHertz = 0;
    Cycles cycles = 0;
    CpuCounters counters;
    double hostSeconds = 0; ///< Spent on simulating.
    AudioTotals audio;
    PerLoss<uint64_t> recentLosses;    ///< In the last second.
    bool sounding = false;             ///< Firmware is feeding the converter.
    std::vector<double> indicators;    ///< 0 for a display: see Simulation::picture().
    std::vector<double> controls;      ///< Scripted gestures show here too.
    std::vector<double> knobPositions; ///< For each control, the detents turned since power-on.
    std::optional<Stop> stop;
};

} // namespace tonebench
