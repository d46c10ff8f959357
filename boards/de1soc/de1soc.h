#pragma once

#include "sim/runner/board.h"

namespace tonebench::de1soc {

/// Terasic's DE1-SoC with Intel's DE1-SoC Computer in its FPGA, a PS/2 keyboard and a monitor.
BoardInfo describe();

} // namespace tonebench::de1soc
