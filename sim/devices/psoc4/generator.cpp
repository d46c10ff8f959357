#include "sim/devices/psoc4/generator.h"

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
    for (const Cycles now = clock_.cycles(); state_.reached < now;) {
        state_.reached += count(now - state_.reached);
        tell();
    }
    catchingUp_ = false;
}

Time Generator::reached() const {
    return catchingUp_ ? clock_.timeOf(state_.reached) : fabric_.system().now();
}

void Generator::setOutputs(uint32_t levels) {
    uint32_t changed = levels ^ std::exchange(state_.levels, levels);
    const Time time = (changed & (neededAtOnce() | neededSoon())) != 0 ? reached() : 0;
    for (; changed != 0; changed &= changed - 1) {
        const int output = std::countr_zero(changed);
        outputs_[output]->set((levels >> output & 1) != 0, time);
    }
}

void Generator::plan() {
    const Cycles clocks = clocksToEvent();
    if (clocks == kNever)
        event_.cancel();
    else
        event_.scheduleAt(state_.reached + clocks);

    if (neededSoon() == 0 && (flush_.pending() || !running()))
        return;
    const Time latest =
        fabric_.system().now() + (neededSoon() != 0 ? kLongestLag : kLongestNeglect);
    if (flush_.due() > latest)
        flush_.scheduleAt(latest);
}

void Generator::flush() {
    catchUp();
    // A snapshot may be older than the watch on a pin.
    if (readNeeds())
        plan();
    if (!running())
        return;
    const Time now = fabric_.system().now();
    const Cycles clocks = neededSoon() != 0 ? clocksToEdge(neededSoon()) : kNever;
    const Time edge = clocks == kNever ? kNever : clock_.timeOf(state_.reached + clocks);
    flush_.scheduleAt(std::clamp(edge, now + kLongestLag, now + kLongestNeglect));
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
        state_.neededAtOnce |= (need == Need::AtOnce ? 1U : 0U) << output;
        state_.neededSoon |= (need == Need::Soon ? 1U : 0U) << output;
    }
    return state_.neededAtOnce != before;
}

} // namespace tonebench::psoc4
