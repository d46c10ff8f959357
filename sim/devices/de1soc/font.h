#pragma once

#include <cstdint>

namespace tonebench::de1soc {

constexpr uint32_t kGlyphSize = 8;

/// A byte for each row, with the top left dot in the highest bit. Only printable ASCII has dots,
/// and bit 7 of the code is ignored.
uint64_t glyphOf(uint8_t code);

} // namespace tonebench::de1soc
