#pragma once

#include "sim/analysis/results.h"

/// What the profiler, the task table and the diagnosis of losses give. docs/profiler.md and
/// docs/losses.md define the figures. Names come from the image, and may hold any bytes.
namespace tonebench {

/// Cycles of some code. The other figures are parts of `cycles`, and do not overlap.
struct Cost {
    Cycles cycles = 0;
    Cycles idle = 0; ///< In turns of a loop that changed nothing.
    Cycles division = 0;
    Cycles softFloat = 0;
    Cycles cacheMisses = 0;
    Cycles waitStates = 0;

    Cycles busy() const { return cycles - idle; }
    Cost& operator+=(const Cost& other) {
        cycles += other.cycles;
        idle += other.idle;
        division += other.division;
        softFloat += other.softFloat;
        cacheMisses += other.cacheMisses;
        waitStates += other.waitStates;
        return *this;
    }
    bool operator==(const Cost&) const = default;
};

struct FunctionProfile {
    std::string name;     ///< Without symbols, its address: "0x08000f3c".
    uint32_t address = 0; ///< 0 for "(asleep)" and "(interrupt entry)".
    std::string file;     ///< Of its first instruction, with the folder. Empty if unknown.
    uint32_t line = 0;
    /// Of the compiler or the C library, such as soft float, `sin` or `memcpy`.
    bool isHelper = false;
    Cost self;
    Cycles helpers = 0; ///< In such helpers that it calls.
    Cycles total = 0;   ///< With all that it calls, and without handlers that interrupt it.
    uint64_t calls = 0;
    CycleStatistics perCall; ///< `total` for each call that has returned.
    bool operator==(const FunctionProfile& other) const {
        return name == other.name && self == other.self && total == other.total &&
               calls == other.calls;
    }
};

/// Without line numbers, one instruction: `file` is empty.
struct LineProfile {
    std::string function;
    std::string file;
    uint32_t line = 0;
    uint32_t address = 0; ///< Of its costliest instruction.
    Cost self;
    Cycles helpers = 0;

    /// "synth.c:42", or else the address.
    std::string place() const;
    bool operator==(const LineProfile&) const = default;
};

/// A box of a flame graph.
struct CallNode {
    std::string name;
    Cycles self = 0;
    Cycles total = 0; ///< `self` and the children's totals.
    uint64_t calls = 0;
    std::vector<CallNode> children; ///< Costliest first. No deeper than 200.
    bool operator==(const CallNode&) const = default;
};

/// Where the cycles of a stretch of time went. The functions' own cycles sum to `cost.cycles`, as
/// do the lines' and the tree's.
struct Profile {
    /// Every instruction was counted. If not, the figures are estimates from about 500
    /// looks a second, with no stalls, calls or callers.
    bool exact = false;
    Time from = 0;
    Time to = 0;
    Cost cost;                              ///< Sleep counts as idle.
    std::vector<FunctionProfile> functions; ///< By falling `self.busy()`.
    std::vector<LineProfile> lines;         ///< Likewise.
    /// Its children are the rows of the task table, "(asleep)" and "(interrupt entry)".
    CallNode tree;

    const FunctionProfile* find(std::string_view function) const;
};

/// A row of the task table. All figures are CPU cycles, and one with a count of 0 is unknown.
struct TaskRow {
    enum class Kind : uint8_t { Interrupt, Task, Main };

    Kind kind = Kind::Main;
    std::string name;
    std::string function;             ///< Where it starts, if that is known.
    std::optional<uint32_t> priority; ///< Of an RTOS task.
    CycleStatistics period;           ///< From one request or wake-up to the next.
    CycleStatistics latency;          ///< From there to its first instruction.
    CycleStatistics run;              ///< Until it returns or blocks, without what interrupted it.
    Cycles cycles = 0;                ///< In all, without sleep and the idle loops of main code.
    double share = 0;                 ///< Those, of all the run's cycles.
    std::optional<uint32_t> stackBytes; ///< The most that it has used.
    bool stackIsExact = false;          ///< If not, it has used at least that.
    std::optional<uint32_t> stackSize;
};

struct TaskTable {
    double cpuHertz = 0;       ///< The latest, for showing cycles as time.
    std::vector<TaskRow> rows; ///< Main code, then the tasks, then the interrupts.
};

/// A task had the processor from one time to another, but for handlers.
struct TaskSpan {
    size_t row = 0; ///< In the task table. A task keeps its row as the run goes on.
    Time from = 0;
    Time to = 0;
};

struct ClockUse {
    std::string name;   ///< Of the peripherals that it drives.
    double hertz = 0;   ///< Now. 0 while it is stopped.
    double running = 0; ///< The share of the run.
    Cycles cycles = 0;
    bool used = false; ///< Firmware has read or written one of those peripherals.

    bool wasted() const { return hertz > 0 && !used; }
};

/// The three times sum to the run's.
struct Energy {
    Time working = 0;
    Time spinning = 0; ///< Awake in idle loops, where it could have slept.
    Time asleep = 0;
    uint64_t wakeUps = 0;
    std::vector<ClockUse> clocks; ///< Those that have run at all.
};

enum class Cause : uint8_t {
    SlowHandler,  ///< The handler that feeds the converter ran too long.
    HeldUp,       ///< By another handler, or a more urgent task.
    Masked,       ///< Interrupts were masked.
    SlowProducer, ///< The main code or task that makes the samples fell behind.
    WrongClock,
    NoRoom, ///< Firmware wrote without waiting for room in the FIFO.
    Host,   ///< This computer fell behind.
    Unknown ///< The loss has left the history.
};

/// As in the JSON report.
constexpr std::string_view nameOf(Cause cause) {
    constexpr std::array<std::string_view, 8> kNames{"slow_handler",  "held_up",     "masked",
                                                     "slow_producer", "wrong_clock", "no_room",
                                                     "host",          "unknown"};
    return kNames[static_cast<size_t>(cause)];
}

/// Why one sample was lost.
struct Diagnosis {
    LossEvent loss;
    Cause cause = Cause::Unknown;
    std::string sentence; ///< The cause, with its figures.
    std::string detail;   ///< Sentences on where the cycles went. Empty without a profile.
    std::string advice;   ///< What to try.

    std::string culprit;  ///< The row of the task table that took the time.
    std::string function; ///< The firmware's own function that took most of it.
    std::string file;     ///< Its costliest line, if known.
    uint32_t line = 0;

    Cycles budget = 0;
    Cycles spent = 0;
    Time from = 0; ///< The stretch that made it late, for marking on a graph.
    Time to = 0;
    Profile profile; ///< Of the culprit in that stretch, or in part of a long one. May be empty.
};

/// Losses of one kind with one cause.
struct LossGroup {
    uint64_t count = 0;
    Time first = 0;
    Time last = 0;
    Diagnosis example;
};

} // namespace tonebench
