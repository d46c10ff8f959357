#include "sim/devices/common/block.h"

#include <utility>

namespace tonebench {

void Block::warnNotModelled(uint32_t offset) {
    const auto isHere = [offset](const Register& entry) { return entry.offset / 4 == offset / 4; };
    if (std::any_of(registers().begin(), registers().end(), isHere))
        Peripheral::warnNotModelled(offset);
    else if (!std::exchange(warnedOfReserved_, true))
        warn(Blame::Firmware, offset, "is not a register; check the address");
}

} // namespace tonebench
