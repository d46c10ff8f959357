#pragma once

#include "sim/formats/image.h"

namespace tonebench {

/// Intel HEX or S-records if `line` starts as one of their records does.
std::optional<ImageFormat> recordFormatOf(std::string_view line);

/// Fills in the segments and entry of an image whose path and format are set. Throws InputError.
void readRecords(Image& image, const std::vector<std::string_view>& lines);

} // namespace tonebench
