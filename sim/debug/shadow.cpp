#include "sim/debug/shadow.h"

#include "sim/kernel/peripheral.h"

namespace tonebench::debug {

Shadow::Shadow(const Simulation& original)
    : original_(original), copy_(original.replica(original.now())) {
    copy_->system().setMonitor(deaf_);
}

void Shadow::update() {
    copy_->system().savedState().restore(original_.system().savedState().save());
}

uint32_t Shadow::read(uint32_t address) {
    const Region& region = *copy_->system().bus().find(address);
    // One read must not change the next, as that of a data register would the status.
    const std::span<const uint8_t> state = region.peripheral->stateBytes();
    const std::vector<uint8_t> before(state.begin(), state.end());
    const uint32_t value = region.peripheral->read(address - region.base);
    std::copy(before.begin(), before.end(), const_cast<uint8_t*>(state.data()));
    return value;
}

} // namespace tonebench::debug
