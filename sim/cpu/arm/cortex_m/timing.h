#pragma once

/// Every timing constant of the Cortex-M cores, in CPU cycles with memory that never waits.
///
/// "Documented" means Arm's Technical Reference Manual for the core. "Estimated" means that it
/// gives a range or nothing.
namespace tonebench::cortex_m {

struct Timing {
    /// Whether neighbouring instructions overlap and hinder each other, as `overlap` says.
    bool overlaps;
    unsigned load, store, storeIndexed;
    unsigned multiple; ///< And one for each word.
    unsigned barrier, flush, system;
    /// The refill of the pipeline, on top of the jump's own cycles.
    unsigned direct, call, toRegister, loaded, table;
    /// A return and a tail-chain include the `bx lr`.
    unsigned entry, exit, tailChain;
};

// clang-format off
constexpr Timing kM4Timing = {
    .overlaps = true,
    .load = 2,         // documented
    .store = 1,        // documented: the data goes out during the next instruction
    .storeIndexed = 2, // documented
    .multiple = 1,     // documented
    .barrier = 1,      // documented, with nothing to wait for
    .flush = 4,        // estimated: 1 and a refill of 1 to 3
    .system = 2,       // estimated: MRS, MSR and CPS take 1 or 2
    .direct = 1,       // estimated: the least of 1 to 3, as the target is known at decoding
    .call = 1,         // estimated: likewise
    .toRegister = 2,   // estimated: one stage later
    .loaded = 3,       // documented
    .table = 4,        // documented: an addition and the refill
    .entry = 12,       // documented
    .exit = 10,        // documented
    .tailChain = 6,    // documented
};

constexpr Timing kM0Timing = {
    .overlaps = false,
    .load = 2,         // documented
    .store = 2,        // documented
    .storeIndexed = 2, // documented
    .multiple = 1,     // documented
    .barrier = 4,      // documented
    .flush = 4,        // documented
    .system = 4,       // documented for MRS and MSR; CPS takes 1
    .direct = 2,       // documented
    .call = 3,         // documented
    .toRegister = 2,   // documented
    .loaded = 3,       // documented
    .table = 0,
    .entry = 16,       // documented
    .exit = 12,        // estimated: the `bx lr`, eight words and a refill
    .tailChain = 6,    // estimated: as the M4
};

/// The M4 alone.
namespace overlap {
constexpr unsigned kAfterLoad       = 1; // documented: saved by a load or store that follows a load
constexpr unsigned kFreshAddress    = 1; // documented: an address needs the last instruction's result
constexpr unsigned kFreshFloat      = 1; // documented: so does a floating-point operand
constexpr unsigned kFoldedIt        = 0; // documented: IT after a 16-bit instruction
constexpr unsigned kStraddledTarget = 1; // documented: a jump to a 32-bit instruction across two words
} // namespace overlap

constexpr unsigned kSimpleCycles       = 1;  // documented: data processing, any multiplication, VADD, VMUL
constexpr unsigned kFloatPairCycles    = 2;  // documented
constexpr unsigned kFloatMacCycles     = 3;  // documented
constexpr unsigned kFloatDivideCycles  = 14; // documented: integer instructions go on meanwhile
constexpr unsigned kQuickDivideCycles  = 2;  // documented least: the divisor is zero or has more bits
constexpr unsigned kDivideCycles       = 5;  // estimated, so that the longest takes the documented 12
constexpr unsigned kDivideBitsPerCycle = 4;  // estimated: of the quotient
constexpr unsigned kExtraTransfer      = 1;  // documented: for each further piece of an unaligned access
constexpr unsigned kBitBandStore       = 1;  // estimated: the read ahead of the write
constexpr unsigned kFloatFrameCycles   = 17; // documented: one for each register stacked or unstacked
// clang-format on

} // namespace tonebench::cortex_m
