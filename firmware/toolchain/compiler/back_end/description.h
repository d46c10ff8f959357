#pragma once

#include <cstdint>

#define GET_REGINFO_ENUM
#include "avr32_register-info.inc"
#define GET_INSTRINFO_ENUM
#include "avr32_instr-info.inc"

// The back end lives in LLVM's namespace, where the code that TableGen writes expects it.
namespace llvm {

class Module;
class Target;

namespace Avr32 {

/// Each is next to its opposite.
enum Condition : uint8_t { eq, ne, hs, lo, ge, lt, mi, pl, hi, ls, gt, le, always };

constexpr Condition opposite(int64_t condition) {
    return static_cast<Condition>(condition ^ 1);
}

/// Bits of a register list.
constexpr unsigned kLinkBit = 1U << 14;
constexpr unsigned kPcBit = 1U << 15;

/// The registers that `pushm` and `popm` take only together.
constexpr unsigned kListGroups[] = {0x000f, 0x00f0, 0x0300};

/// Registers the parts of the target that write assembly.
void registerPrinter(Target& target);

/// Rewrites what clang made of a file to follow GNU's conventions. Runs before any optimization.
void applyConventions(Module& module);

} // namespace Avr32
} // namespace llvm
