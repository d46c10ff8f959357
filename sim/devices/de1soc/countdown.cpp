#include "sim/devices/de1soc/countdown.h"

namespace tonebench::de1soc {

Countdown::Countdown(State& state, Clock& clock, const std::string& name,
                     std::function<void()> onZero)
    : state_(state), clock_(clock), zero_(clock, name, [this] { reachZero(); }),
      onZero_(std::move(onZero)) {}

void Countdown::reset(uint32_t count, Setup setup) {
    state_ = {.setup = setup};
    setCount(count);
}

Cycles Countdown::countsSinceOrigin() const {
    const Cycles cycles = std::max(clock_.cycles(), state_.origin) - state_.origin;
    return setup().divider == 1 ? cycles : cycles / setup().divider;
}

uint32_t Countdown::count() const {
    if (setup().running == 0)
        return state_.first;
    const Cycles counts = countsSinceOrigin();
    if (counts <= state_.first)
        return state_.first - counts;
    if (setup().repeats == 0)
        return 0;
    return setup().reload - (counts - state_.first - 1) % (Cycles{setup().reload} + 1);
}

void Countdown::configure(Setup wanted) {
    if (wanted == setup())
        return;
    const uint32_t now = count();
    state_.setup = wanted;
    setCount(now);
}

void Countdown::setCount(uint32_t count) {
    state_.first = count;
    state_.origin = clock_.cycles();
    schedule();
}

void Countdown::clearFlag() {
    if (!expired())
        return;
    state_.expired = 0;
    schedule();
}

void Countdown::schedule() {
    if (setup().running == 0 || (expired() && setup().repeats != 0))
        return zero_.cancel();
    const Cycles counts = countsSinceOrigin();
    Cycles due = state_.first;
    if (counts >= due) {
        if (setup().repeats == 0)
            return zero_.cancel();
        const Cycles period = Cycles{setup().reload} + 1;
        due += ((counts - due) / period + 1) * period;
    }
    zero_.scheduleAt(state_.origin + due * setup().divider);
}

void Countdown::reachZero() {
    state_.expired = 1;
    onZero_();
}

} // namespace tonebench::de1soc
