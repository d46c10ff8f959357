#pragma once

#include "sim/debug/program.h"

namespace tonebench::debug {

struct Caller {
    GeneralRegisters registers; ///< Of which r7, sp, lr and pc are restored.
    bool afterRete = false;     ///< The function is an AVR32's handler: lr is no return address.
};

/// Finds the caller without call-frame information, by following the code from the start of the
/// function. `inside` is an address within the function.
std::optional<Caller> unwindByCode(const Program& program, uint32_t inside,
                                   const GeneralRegisters& registers);

} // namespace tonebench::debug
