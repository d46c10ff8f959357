#include "sim/devices/de1soc/unit.h"

#include "sim/kernel/bits.h"

namespace tonebench::de1soc {

void Unit::writeNarrow(uint32_t offset, uint32_t value, unsigned size) {
    const uint32_t word = offset & ~3U;
    const unsigned shift = offset % 4 * 8;
    writeRegister(word, (besideNarrowWrite(word) & ~(lowMask(8 * size) << shift)) | value << shift);
}

} // namespace tonebench::de1soc
