#include "sim/kernel/pin.h"

#include <algorithm>
#include <stdexcept>

namespace tonebench {

Net::Net(SavedState& savedState, std::string name) : name_(std::move(name)) {
    savedState.add(name_ + " net", bytesOf(state_));
}

size_t Net::count(Drive drive) const {
    return std::count(state_.drives.begin(), state_.drives.begin() + pins_, drive);
}

void Net::onChange(std::function<void(bool)> listener) {
    for (const auto& wake : wakers_)
        wake();
    listeners_.push_back(std::move(listener));
}

void Net::resolve() {
    const Drive strongest = *std::max_element(state_.drives.begin(), state_.drives.begin() + pins_);
    const bool high =
        strongest == Drive::High || strongest == Drive::PullUp || strongest == Drive::WeakPullUp;
    if (strongest == Drive::Released || high == state_.high)
        return;
    state_.high = high;
    // A listener may drive this net in turn, so each is given the level as it is by then.
    for (const auto& listener : listeners_)
        listener(state_.high);
}

Pin::Pin(Net& net, Drive initial) : net_(net), index_(net.pins_) {
    if (index_ == Net::kMostPins)
        throw std::logic_error("too many pins on the net " + net.name());
    ++net.pins_;
    set(initial);
}

} // namespace tonebench
