#pragma once

#include "sim/devices/psoc4/memory_map.h"
#include "sim/formats/image.h"

namespace tonebench::psoc4 {

/// It begins with a stack pointer into this chip's SRAM and a Thumb address in its flash.
bool hasOurVectors(const Image& image);

/// The chip that the image names, or else the smallest that it fits. Throws InputError if it names
/// another PSoC.
const Model& modelFor(const Image& image);

/// The segments without the records that are meant for the programmer.
std::vector<Segment> programOf(const Image& image);

/// One of the absolute symbols in which PSoC Creator notes where it has put things.
std::optional<uint32_t> fitterValue(const Image& image, const std::string& name);

} // namespace tonebench::psoc4
