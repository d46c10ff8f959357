#pragma once

#include "sim/runner/board.h"

#include <span>

namespace tonebench {

/// The one that an image is for, by its ELF machine and its marks. Throws InputError if none or
/// several suit it.
const BoardInfo& chooseBoard(std::span<const BoardInfo> boards, const Image& image);

} // namespace tonebench
