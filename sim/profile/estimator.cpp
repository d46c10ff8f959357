#include "sim/profile/estimator.h"

#include <algorithm>

namespace tonebench {

Estimator::Estimator(const Image& image, Processor& processor)
    : processor_(processor), port_(processor.profilePort()), tree_(image) {}

void Estimator::restart() {
    tree_.clearCounts();
    lookedInCycle_ = processor_.counters().cycles;
}

void Estimator::look(const Analysis& analysis, Time due) {
    const Cycles cycles = processor_.counters().cycles - lookedInCycle_;
    lookedInCycle_ += cycles;
    if (port_ == nullptr || bookChangeOfHandler(analysis.cpu(), due, cycles))
        return;
    if (port_->asleep())
        return tree_.addOutside(cycles, 0);
    const std::span<const InterruptSource> handlers = port_->handlers();
    const Actor actor = handlers.empty() ? Actor::task(analysis.tasks().running())
                                         : Actor::handler(handlers.back());
    CallTree::Cell& cell = tree_.cell(tree_.root(actor), processor_.pc());
    cell.cycles += cycles;
    cell.idle += port_->idling() ? cycles : 0;
}

/// A look that falls due while a handler is entered or left comes when other code is next.
bool Estimator::bookChangeOfHandler(const CpuActivity& cpu, Time due, Cycles cycles) {
    // Either takes several cycles, so most looks are spared a search of the trace.
    if (due >= processor_.time() || cpu.toCycles(processor_.time() - due) < 2)
        return false;
    InterruptSource then = cpu.running();
    cpu.visitTurns(due, due + 1, [&then](const CpuActivity::Turn& turn) { then = turn.source; });
    if (then == cpu.running())
        return false;

    const std::span<const InterruptSource> handlers = port_->handlers();
    const bool entered = then == CpuActivity::kMainCode ||
                         std::find(handlers.begin(), handlers.end(), then) != handlers.end();
    if (entered)
        handlerStarts_[cpu.running()] = processor_.pc();
    // Where it returned from is no longer known, but that is mostly the function that it starts in.
    if (const auto start = handlerStarts_.find(then); !entered && start != handlerStarts_.end())
        tree_.cell(tree_.root(Actor::handler(then)), start->second).cycles += cycles;
    else
        tree_.addOutside(0, cycles);
    return true;
}

} // namespace tonebench
