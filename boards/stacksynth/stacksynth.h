#pragma once

#include "sim/runner/board.h"

namespace tonebench::stacksynth {

/// The StackSynth keyboard: up to four modules, each with an STM32L432KC.
BoardInfo describe();

} // namespace tonebench::stacksynth
