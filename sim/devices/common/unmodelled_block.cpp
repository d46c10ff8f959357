#include "sim/devices/common/unmodelled_block.h"

#include <utility>

namespace tonebench {

void UnmodelledBlock::warnNotModelled(uint32_t offset) {
    if (!std::exchange(warned_, true))
        warn(Blame::NotModelled, offset,
             "is not modelled, nor is the rest of " + name() + ": the block stays idle");
}

} // namespace tonebench
