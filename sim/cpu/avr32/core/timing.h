#pragma once

#include <cstdint>

/// Every timing constant of the AP core, in CPU cycles.
///
/// "Documented" means the pipeline description that Atmel wrote for GCC (avr32.md), or the chip's
/// data sheet for the caches. "Estimated" means that no document or measurement was to be had.
namespace tonebench::avr32::timing {

struct Cost {
    uint8_t issue;          ///< Until the next instruction may start.
    uint8_t latency;        ///< Until the result may be used.
    uint8_t multiplier = 0; ///< Until the multiplier takes another instruction.
};

// clang-format off
constexpr Cost kAlu            {1, 1};      // documented
constexpr Cost kSaturate       {1, 2};      // documented
constexpr Cost kSimd           {1, 1};      // documented; those that saturate take kSaturate
constexpr Cost kMultiplyHalf   {1, 2, 1};   // documented
constexpr Cost kMultiplyWord   {1, 3, 2};   // documented
constexpr Cost kMultiplyDouble {1, 5, 3};   // documented
constexpr Cost kMacHalf        {2, 3, 2};   // documented
constexpr Cost kMacWord        {2, 4, 3};   // documented
constexpr Cost kMacDouble      {2, 6, 4};   // documented
constexpr Cost kDivide         {1, 33, 32}; // documented
constexpr Cost kLoadWord       {1, 2};      // documented
constexpr Cost kLoadNarrow     {1, 3};      // documented
constexpr Cost kStore          {1, 1};      // documented
constexpr Cost kSystem         {2, 2};      // estimated: mfsr, mtsr, cache, TLB and the like

constexpr unsigned kWordPair        = 1; // documented: for each two words of a longer transfer
constexpr unsigned kStoreDataLate   = 1; // documented: a store needs its data a stage late
constexpr unsigned kAccumulatorLate = 3; // documented: one mac follows another without a wait
constexpr unsigned kUnalignedWord   = 1; // estimated: on top of the two accesses

constexpr unsigned kFoldedBranch    = 0; // documented: predicted taken, after other work
constexpr unsigned kPredictedJump   = 1; // estimated: any other right prediction
constexpr unsigned kUnpredictedJump = 4; // estimated: the pipeline refills
constexpr unsigned kEventEntry      = 6; // estimated: after earlier results are complete
constexpr unsigned kEventReturn     = 5; // estimated

constexpr unsigned kBranchTargets   = 64;  // estimated: direct-mapped, with two-bit counters
constexpr unsigned kReturnStack     = 4;   // estimated
constexpr unsigned kCacheLineBits   = 5;   // documented
constexpr unsigned kCacheSets       = 128; // documented
constexpr unsigned kCacheWays       = 4;   // documented
constexpr unsigned kUncachedFetch   = 4;   // estimated: bytes at a time
// clang-format on

constexpr uint32_t kCacheLineBytes = 1U << kCacheLineBits;

} // namespace tonebench::avr32::timing
