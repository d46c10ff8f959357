#pragma once

#include "sim/kernel/monitor.h"

namespace tonebench {

class Peripheral;

/// Why an instruction took longer than its own work.
enum class Stall : uint8_t { Division, CacheMiss, WaitStates };
using StallCycles = std::array<uint32_t, 3>; ///< By Stall.

/// An instruction that has run. The registers are as it found them.
struct Executed {
    uint32_t pc = 0;
    uint32_t length = 0;
    uint32_t cycles = 0; ///< With the stalls.
    StallCycles stalls{};
    uint32_t stackPointer = 0;
    uint32_t link = 0; ///< The link register, as an address.
    uint32_t handlerDepth = 0;
    InterruptSource handler = 0; ///< The innermost, if the depth is not zero.
    bool beginsHandler = false;
    bool masked = false; ///< Some interrupt that could otherwise be taken is masked in the core.
};

/// Is told of every cycle of a processor, exactly once.
class ProfileSink {
public:
    virtual ~ProfileSink() = default;

    virtual void executed(const Executed& instruction) = 0;
    /// Cycles outside any instruction.
    virtual void passed(Cycles asleep, Cycles enteringHandlers) = 0;
    /// The latest `cycles` outside handlers have proved to be a turn of an idle loop.
    virtual void idled(Cycles cycles) = 0;
    /// That turn ran `turns` more times.
    virtual void repeated(uint64_t instructions, Cycles cycles, uint64_t turns) = 0;
};

/// What a processor shows to a profiler. Nothing here changes a cycle.
class ProfilePort {
public:
    struct Place {
        uint32_t pc = 0;
        uint32_t stackPointer = 0;
    };

    /// Null switches it off, and then it costs nothing. Call it between runs only. The sink
    /// that was set has then been told of all cycles so far.
    virtual void setSink(ProfileSink* sink) = 0;
    /// The handlers that have begun and not ended, outermost first.
    virtual std::span<const InterruptSource> handlers() const = 0;
    /// Within Monitor::handlerEntered and handlerLeft: where the code outside handlers stopped, or
    /// goes on. The stack pointer is 0 if the processor goes from one handler to another.
    virtual Place threadPlace() const = 0;
    /// Between runs: the processor sleeps, or is in a loop whose last turn changed nothing.
    virtual bool asleep() const = 0;
    virtual bool idling() const = 0;
    virtual bool hasAccessed(const Peripheral& peripheral) const = 0;

protected:
    ~ProfilePort() = default;
};

} // namespace tonebench
