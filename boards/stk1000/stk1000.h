#pragma once

#include "sim/runner/board.h"

namespace tonebench::stk1000 {

/// Atmel's STK1000, with an AT32AP7000 on its CPU card.
BoardInfo describe();

} // namespace tonebench::stk1000
