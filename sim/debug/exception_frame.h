#pragma once

#include "sim/debug/program.h"
#include "sim/kernel/bits.h"

/// What a Cortex-M stacks as it takes an exception.
namespace tonebench::debug::exception_frame {

/// Bits of EXC_RETURN.
constexpr uint32_t kFirstReturnCode = 0xffffffe0;
constexpr unsigned kOnProcessStack = 2;
constexpr unsigned kWithoutFloats = 4;

constexpr uint32_t kStatusOffset = 28;
constexpr uint32_t kFloatsOffset = 32;

/// Takes the frame at the stack pointer into the registers, and returns its xPSR.
inline uint32_t pop(const Program& program, uint32_t returnCode, GeneralRegisters& registers) {
    constexpr unsigned kWasPadded = 9;
    constexpr uint32_t kFloatBytes = 72;

    uint32_t& sp = registers[kSp];
    for (const unsigned number : {0U, 1U, 2U, 3U, 12U, kLr, kPc}) {
        registers[number] = program.read(sp).value_or(0);
        sp += 4;
    }
    const uint32_t status = program.read(sp).value_or(0);
    sp += 4 + (bitIsSet(returnCode, kWithoutFloats) ? 0 : kFloatBytes) +
          4 * bitField(status, kWasPadded, 1);
    return status & ~(1U << kWasPadded);
}

} // namespace tonebench::debug::exception_frame
