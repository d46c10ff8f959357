#pragma once

#include "sim/devices/psoc4/design.h"
#include "sim/formats/image.h"

namespace tonebench {
class Yaml;
}

namespace tonebench::psoc4 {

/// `P2.6`, or as PSoC Creator writes it, `P2[6]`. Throws InputError.
PinId parsePin(std::string_view text);

/// NAME.design.yaml beside the image NAME.elf or NAME.hex, or else design.yaml there. Empty if
/// there is neither.
std::string designBeside(const std::string& imagePath);

/// What the file leaves out of a component's place comes from the image's symbols. docs/psoc4.md
/// has the format. Throws InputError.
Design parseDesign(const Yaml& file, const Image& image);

} // namespace tonebench::psoc4
