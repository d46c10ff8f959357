#include "sim/rtl/twin.h"

namespace tonebench::rtl {

Twin::Twin(System& system, const std::string& name, const Blueprint& blueprint)
    : Circuit(system.savedState(), name, blueprint()), system_(system),
      trace_(system, name, design()) {
    settle();
    reset();
}

uint32_t Twin::transfer(Direction direction, uint32_t offset, uint32_t value) {
    copyState(before_);
    const uint32_t result = beginTransfer(direction, offset, value, 0xf);
    endTransfer();
    if (!stateEquals(before_)) {
        system_.now(); // This is what tells the engine that a polling loop has had an effect.
        trace_.tell();
    }
    return result;
}

} // namespace tonebench::rtl
