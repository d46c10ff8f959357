#pragma once

#include "sim/runner/board.h"

namespace tonebench {

/// One for each folder in boards/, in order of name.
const std::vector<BoardInfo>& allBoards();

} // namespace tonebench
