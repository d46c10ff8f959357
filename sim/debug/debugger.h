#pragma once

#include "sim/kernel/debug_port.h"
#include "sim/runner/simulation.h"

namespace tonebench::debug {

class Program;
class Shadow;

struct Breakpoint {
    unsigned number = 0;
    std::string place; ///< As it was asked for, so that it can be set again in a rebuilt image.
    std::vector<uint32_t> addresses;
    std::optional<SourceLine> source; ///< Where it landed, which may be a later line.
};

/// Where a thread of control stands. Its stack pointer tells it from another in the same code.
struct Position {
    uint32_t pc = 0;
    uint32_t sp = 0;
    uint32_t handlerDepth = 0;

    bool resumes(const Position& left) const {
        return pc == left.pc && sp == left.sp && handlerDepth <= left.handlerDepth;
    }
    /// A routine in assembly may take its arguments off the stack.
    bool returnsTo(const Position& call) const {
        return sp - call.sp <= 64 && resumes({call.pc, sp, call.handlerDepth});
    }
};

/// No step ends in a handler or in another task. They run meanwhile, as they would have anyway.
enum class Step : uint8_t {
    Instruction,
    Into, ///< To another line, or into a function that has lines. Without lines, an instruction.
    Over,
    Out,
};

/// Why the debugger has paused the run.
struct Pause {
    enum class Reason : uint8_t { Breakpoint, Watchpoint, Step, StartOfHistory };
    Reason reason = Reason::Step;
    DebugPort::Watchpoint watchpoint{};
    std::string text{}; ///< Such as "breakpoint at main+0x1c (main.c:42)".
    /// A call that was inlined here counts as not yet begun.
    bool beforeInlined = false;
};

using Watchpoint = DebugPort::Watchpoint;

/// Breakpoints and steps, forwards and backwards, for the window and for GDB alike. Use it on the
/// simulation's thread, between runs.
///
/// To go forwards, ask for a step and then let the run go on as usual: it
/// is interrupted when the step is complete, and pause() tells why.
class Debugger final : public Attachment {
public:
    /// The simulation's own, which is attached at the first call.
    static Debugger& of(Simulation& simulation);

    explicit Debugger(Simulation& simulation);
    ~Debugger() override;

    Simulation& simulation() const;
    const Program& program() const;

    // Where to stop.

    /// `main`, `main.c:42` or `0x80001000`. Throws InputError.
    Breakpoint addBreakpoint(const std::string& place);
    void removeBreakpoint(unsigned number);
    const std::vector<Breakpoint>& breakpoints() const;
    /// The run pauses after the instruction that made the access; going back, before it.
    void addWatchpoint(const Watchpoint& watchpoint);
    void removeWatchpoint(const Watchpoint& watchpoint);
    const std::vector<Watchpoint>& watchpoints() const;

    // Forwards.

    void step(Step step);
    /// One instruction, and more for as long as the pc stays from `begin` up to `end`. With a
    /// `start`, it steps the task that waits there.
    void stepWithin(uint32_t begin, uint32_t end, std::optional<Position> start = {});
    /// Runs no instruction, but lets a reset, a sleep or an interrupt's entry pass.
    void stopAtNextInstruction();

    // Backwards. Keep the run paused, and call search() until it returns false.

    void stepBack(Step step);
    /// To the latest breakpoint or watchpoint, or else as far as the history goes.
    void continueBack();
    bool searching() const;
    /// Looks through one piece of the past, and rewinds the run once it has found the place.
    bool search();

    /// Gives up a step or a search, and forgets the pause.
    void cancel();
    /// Empty once the machine has moved on.
    std::optional<Pause> pause() const;

    // Changes, which every replay repeats. They return false if there is no such place.

    bool writeRegister(const std::string& name, uint32_t value);
    /// RAM, flash or a peripheral's registers.
    bool writeMemory(uint32_t address, std::span<const uint8_t> bytes);
    /// As far as there is anything to read, and with no effect on a peripheral.
    std::vector<uint8_t> readMemory(uint32_t address, uint32_t size);
    /// Brought up to date.
    Shadow& shadow();

    /// Whether GDB is connected, and so in charge of running and pausing.
    bool gdbAttached() const;
    void setGdbAttached(bool attached);

    void beforeJump() override;
    void afterJump() override;

private:
    class Parts;
    std::unique_ptr<Parts> parts_;
};

} // namespace tonebench::debug
