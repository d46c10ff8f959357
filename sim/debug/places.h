#pragma once

#include "sim/debug/program.h"

namespace tonebench::debug {

/// `main`, `main.c:42` or `0x80001000`. Throws InputError.
Program::Place findPlace(const Program& program, const std::string& place);

} // namespace tonebench::debug
