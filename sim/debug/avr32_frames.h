#pragma once

#include "sim/debug/program.h"

namespace tonebench::debug {

struct Avr32Caller {
    GeneralRegisters registers; ///< Of which r7, sp, lr and pc are restored.
    bool isInterrupted = false; ///< The function ends in `rete`, so its lr is no return address.
};

/// Finds the caller by following the code from the start of the function, since AVR32 images
/// seldom carry call-frame information. `inside` is an address within the function.
std::optional<Avr32Caller> unwindAvr32(const Program& program, uint32_t inside,
                                       const GeneralRegisters& registers);

} // namespace tonebench::debug
