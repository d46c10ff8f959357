#include "sim/debug/stepper.h"

namespace tonebench::debug {

Position positionOf(Processor& processor) {
    DebugPort& port = *processor.debugPort();
    return {processor.pc(), port.generalRegister(kSp), port.handlerDepth()};
}

Stepper::Stepper(const Program& program, Step step, Position start, bool beforeInlined)
    : program_(program), step_(step), awaited_(start) {
    if (step != Step::Instruction)
        start_ = program.scopeAt(start.pc, beforeInlined);
}

Stepper::Stepper(const Program& program, uint32_t begin, uint32_t end, Position start)
    : program_(program), begin_(begin), end_(end), awaited_(start) {}

bool Stepper::before(const Position& position) {
    if (awaitsAnything_)
        return true;
    own_ = awaitsReturn_ ? position.returnsTo(awaited_) : position.resumes(awaited_);
    if (!own_) {
        if (++foreign_ == kMostTraced &&
            std::find(traps_.begin(), traps_.end(), awaited_.pc) == traps_.end())
            traps_.push_back(awaited_.pc);
        return false;
    }
    foreign_ = 0;
    awaited_ = position;
    return std::exchange(awaitsReturn_, false) && endsAt(position.pc);
}

bool Stepper::after(const Position& position, bool faulted) {
    if (!std::exchange(own_, false))
        return false;
    // The handler of a fault may never return, and is what the user wants to see.
    awaitsAnything_ = faulted;
    const Stride stride{std::exchange(awaited_, position), position};
    return !faulted && endsAfter(stride);
}

bool Stepper::endsAfter(const Stride& stride) {
    const uint32_t pc = stride.to.pc;
    if (step_ == Step::Instruction)
        return pc < begin_ || pc >= end_;
    if (stride.leftHandler())
        return true;
    switch (program_.flowAt(stride.from.pc, pc)) {
    case Program::Flow::Call:
        if (step_ == Step::Into && (!start_.line || program_.hasSourceLike(pc, start_.line)))
            return true;
        awaited_ = stride.from;
        awaited_.pc += program_.lengthAt(stride.from.pc);
        awaitsReturn_ = true;
        return false;
    case Program::Flow::TailCall:
        if (step_ != Step::Out &&
            (!start_.line || (step_ == Step::Into && program_.hasSourceLike(pc, start_.line))))
            return true;
        step_ = Step::Out;
        start_.inlined.clear();
        return false;
    case Program::Flow::Return: return true;
    default: return endsAt(pc);
    }
}

bool Stepper::endsAt(uint32_t pc) const {
    if (step_ == Step::Out && start_.inlined.empty())
        return false;
    if (!start_.line)
        return true;
    if (!program_.startsStatement(pc))
        return false;
    const Program::Scope scope = program_.scopeAt(pc, stopsBeforeInlined());
    if (step_ == Step::Into)
        return scope.line != start_.line;
    if (!scope.inlined.empty() && !start_.isInside(scope.inlined.back()))
        return false;
    return step_ == Step::Over ? scope.line != start_.line : !scope.isInside(start_.inlined.back());
}

} // namespace tonebench::debug
