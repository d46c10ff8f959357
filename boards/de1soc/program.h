#pragma once

#include "sim/formats/image.h"

namespace tonebench::de1soc {

/// Whether an image has ARM code at its start, its entry or its main(). No Cortex-M program has.
bool holdsArmCode(const Image& image);

/// Where the Monitor Program would put the PC, with bit 0 set for Thumb code. Throws InputError if
/// the image has nothing there.
uint32_t entryOf(const Image& image);

} // namespace tonebench::de1soc
