#include "sim/devices/parts/push_switch.h"

namespace tonebench {

namespace {
constexpr uint32_t kMostRebounds = 5;
}

PushSwitch::PushSwitch(Scheduler& scheduler, const std::string& name, Net& net, Bounce bounce)
    : duration_(bounce.duration), contact_(net), chatter_(scheduler, name, [this] { flip(); }) {
    scheduler.savedState().add(name, bytesOf(state_));
    // The name goes into the seed, so that two switches do not chatter alike.
    state_.random = bounce.seed;
    for (const char letter : name)
        state_.random = state_.random * 131 + static_cast<uint8_t>(letter);
}

void PushSwitch::setPressed(bool pressed) {
    if (pressed == (state_.pressed != 0))
        return;
    state_.pressed = pressed;
    const uint32_t laterFlips = duration_ == 0 ? 0 : 2 * (1 + random(kMostRebounds));
    state_.longestGap = std::max<Time>(1, duration_ / std::max(laterFlips, 1U));
    state_.flipsLeft = laterFlips + 1;
    flip();
}

bool PushSwitch::drivenByOthers() const {
    const size_t own = contact_.drive() == Drive::Low ? 1 : 0;
    return net().count(Drive::High) + net().count(Drive::Low) > own;
}

void PushSwitch::flip() {
    --state_.flipsLeft;
    const bool closed = (state_.flipsLeft % 2 == 0) == (state_.pressed != 0);
    contact_.set(closed ? Drive::Low : Drive::Released);
    if (state_.flipsLeft != 0)
        chatter_.scheduleIn(1 + random(state_.longestGap));
}

/// Knuth's MMIX generator: one word of state, and the same numbers on every host.
uint64_t PushSwitch::random(uint64_t bound) {
    state_.random = state_.random * 6364136223846793005U + 1442695040888963407U;
    return (state_.random >> 20) % bound;
}

} // namespace tonebench
