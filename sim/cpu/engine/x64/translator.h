#pragma once

#include "sim/cpu/engine/interpreter.h"

#include <memory>

namespace tonebench::engine::x64 {

/// An executor that compiles blocks of instructions to x86-64 and chains them.
std::unique_ptr<Executor> makeTranslator(Core& core, Interpreter& interpreter);

} // namespace tonebench::engine::x64
