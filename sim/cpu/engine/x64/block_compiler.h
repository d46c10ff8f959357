#pragma once

#include "sim/cpu/engine/x64/block_plan.h"
#include "sim/cpu/engine/x64/runtime.h"

namespace tonebench::engine::x64 {

/// Returns the address of the block's host code.
const void* compileBlock(Runtime& runtime, const Program& program, Form form);

} // namespace tonebench::engine::x64
