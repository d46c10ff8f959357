#include "sim/devices/psoc4/generator.h"

#include <fmt/core.h>

#include <bit>

namespace tonebench::psoc4 {

namespace {

/// Keeps a counter that nobody needs from having hours to make up at once.
constexpr Time kLongestNeglect = 50 * kMillisecond;

} // namespace

Generator::Generator(Fabric& fabric, const std::string& name, Clock& clock)
    : fabric_(fabric), clock_(clock), number_(fabric.generators().size()), event_(clock, name,
                                                                                  [this] {
                                                                                      catchUp();
                                                                                      plan();
                                                                                  }),
      flush_(clock.scheduler(), name + " flush", [this] { flush(); }) {
    fabric.addGenerator(*this);
    fabric.system().savedState().add(name + " progress", bytesOf(state_));
}

Wire& Generator::addOutput(std::string name) {
    return *outputs_.emplace_back(&fabric_.addWire(std::move(name), this));
}

void Generator::catchUp() {
    if (catchingUp_)
        return;
    catchingUp_ = true;
    caughtUpAt_ = fabric_.system().now();
    for (const Cycles now = clock_.cyclesAt(caughtUpAt_); state_.reached < now;) {
        state_.reached += count(now - state_.reached);
        tell();
    }
    catchingUp_ = false;
}

void Generator::changeOutputs(uint32_t changed) {
    state_.levels ^= changed;
    const Time time = reached();
    for (; changed != 0; changed &= changed - 1) {
        const int output = std::countr_zero(changed);
        outputs_[output]->set((state_.levels >> output & 1) != 0, time);
    }
}

void Generator::toggleOutput(unsigned output, const EdgeList& edges) {
    std::array<Time, EdgeList::kMost> times;
    for (size_t index = 0; index < edges.count; ++index)
        times[index] = clock_.timeOf(state_.reached - edges.clocksRun + edges.clocks[index]);
    state_.levels ^= edges.count % 2 << output;
    outputs_[output]->toggle({times.data(), edges.count});
}

void Generator::plan() {
    const Cycles clocks = clocksToEvent();
    if (clocks == kNever)
        event_.cancel();
    else
        event_.scheduleAt(state_.reached + clocks);

    if (neededSoon() != 0 && state_.flushIsNear == 0) {
        state_.flushIsNear = 1;
        flush_.scheduleIn(kLongestLag);
    } else if (!flush_.pending() && enabled()) {
        flush_.scheduleIn(kLongestNeglect);
    }
}

void Generator::flush() {
    catchUp();
    state_.flushIsNear = 0;
    if (running()) {
        const Cycles clocks = neededSoon() != 0 ? clocksToEdge(neededSoon()) : kNever;
        const Time edge = clocks == kNever ? kNever : clock_.timeOf(state_.reached + clocks);
        const Time soonest = caughtUpAt_ + kLongestLag;
        state_.flushIsNear = edge <= soonest;
        flush_.scheduleAt(std::clamp(edge, soonest, caughtUpAt_ + kLongestNeglect));
    } else {
        checkClock();
    }
    // A snapshot may be older than the watch on a pin.
    if (readNeeds())
        plan();
}

/// Firmware may well start the clock last, and one that it has stopped is no mistake.
void Generator::checkClock() {
    if (!enabled() || state_.reached != 0) {
        state_.clockDue = kNever;
        return;
    }
    state_.clockDue = std::min(state_.clockDue, caughtUpAt_ + kLongestNeglect);
    if (caughtUpAt_ < state_.clockDue)
        return flush_.scheduleAt(state_.clockDue);
    const std::string& output = outputs_.front()->name();
    fabric_.system().diagnostics().warn(
        Blame::Firmware,
        fmt::format("{} is started, but has no clock; give it a divider, and enable that in "
                    "PERI.DIV_CMD",
                    output.substr(0, output.find('.'))));
}

void Generator::reviewNeeds() {
    readNeeds();
    plan();
}

bool Generator::readNeeds() {
    const uint32_t before = state_.neededAtOnce;
    state_.neededAtOnce = state_.neededSoon = 0;
    for (size_t output = 0; output < outputs_.size(); ++output) {
        const Need need = outputs_[output]->need();
        loaded_ |= uint32_t{outputs_[output]->hasLoads()} << output;
        state_.neededAtOnce |= (need == Need::AtOnce ? 1U : 0U) << output;
        state_.neededSoon |= (need == Need::Soon ? 1U : 0U) << output;
    }
    return state_.neededAtOnce != before;
}

} // namespace tonebench::psoc4
