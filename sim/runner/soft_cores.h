#pragma once

#include "sim/formats/image.h"

namespace tonebench {

/// The ELF machine of an FPGA's soft processor, Nios II or RISC-V, if the code at the image's
/// start or entry is for one. Intel's tools write S-records for these as they do for ARM, and
/// records name no machine.
std::optional<uint16_t> softCoreOf(const Image& image);

} // namespace tonebench
