#pragma once

#include "firmware/toolchain/linker/program.h"

namespace tonebench::toolchain::linking {

/// Drops the code and data that cannot be reached from the entry point or from start-up tables.
void dropUnusedSections(Program& program);

} // namespace tonebench::toolchain::linking
