#pragma once

#include "sim/debug/debugger.h"
#include "sim/debug/program.h"

namespace tonebench::debug {

/// An instruction that has run, with where it led before any interrupt was taken.
struct Stride {
    Position from;
    Position to;

    bool leftHandler() const { return to.handlerDepth < from.handlerDepth; }
};

Position positionOf(Processor& processor);

/// A step under way.
///
/// It follows one thread of control. Where that leads is known as each instruction ends, so
/// whatever runs until the processor is there again belongs to a handler or to another task.
class Stepper {
public:
    Stepper(const Program& program, Step step, Position start, bool beforeInlined);
    Stepper(const Program& program, uint32_t begin, uint32_t end, Position start);

    /// Whether it must see every instruction. If not, it must see those at its traps().
    bool wantsTracing() const { return own_ || foreign_ < kMostTraced; }
    const std::vector<uint32_t>& traps() const { return traps_; }
    bool stopsBeforeInlined() const { return step_ == Step::Over || step_ == Step::Out; }

    // Both return true once the step is complete.
    bool before(const Position& position);
    bool after(const Position& position, bool faulted);

private:
    /// A short handler or call is traced through, since a new trap discards all translated code.
    static constexpr unsigned kMostTraced = 3000;

    bool endsAfter(const Stride& stride);
    bool endsAt(uint32_t pc) const;

    const Program& program_;
    Step step_ = Step::Instruction;
    uint32_t begin_ = 0;
    uint32_t end_ = 0;
    Program::Scope start_;
    Position awaited_;
    bool awaitsReturn_ = false;
    bool awaitsAnything_ = false;
    bool own_ = false; ///< The instruction under way is this thread's.
    unsigned foreign_ = 0;
    std::vector<uint32_t> traps_;
};

} // namespace tonebench::debug
