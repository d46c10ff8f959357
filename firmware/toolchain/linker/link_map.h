#pragma once

#include "firmware/toolchain/linker/program.h"

namespace tonebench::toolchain::linking {

/// Each output section with its pieces and their global symbols, and what was dropped.
std::string linkMap(const Program& program);

} // namespace tonebench::toolchain::linking
