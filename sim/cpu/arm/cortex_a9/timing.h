#pragma once

#include "sim/kernel/bus.h"

/// Every timing constant of the Cortex-A9 in a Cyclone V, in cycles of its 800 MHz clock.
///
/// "Documented" is as in the compilers' descriptions of the pipeline: GCC's cortex-a9.md, which Arm
/// contributed, and LLVM's ARMScheduleA9.td. "Measured" comes from the counts on silicon that
/// docs/accuracy.md lists. The rest is estimated.
namespace tonebench::cortex_a9::timing {

// Issue. Two instructions share a cycle unless the second needs the first's result or its unit.

constexpr unsigned kMultiply = 1;     ///< Further cycles of the multiplier. Documented.
constexpr unsigned kLongMultiply = 2; ///< The same, for a 64-bit result. Documented.
constexpr unsigned kLoadUse =
    1; ///< If the next needs the data. Estimated: the core hides one more.
constexpr unsigned kWordsPerCycle = 2; ///< Of LDM, STM and their like. Documented.
constexpr unsigned kUnaligned = 1;     ///< Estimated.
constexpr unsigned kSystem = 4;        ///< MRS, MSR, CPS, MCR and MRC. Estimated.
constexpr unsigned kBarrier = 8;       ///< DMB and DSB. Estimated.

// Jumps.

/// Also ISB, and taking or leaving an exception. Estimated from the length of the pipeline.
constexpr unsigned kMisprediction = 11;
constexpr unsigned kDirectJump = 0;   ///< Predicted. Measured: the load loop takes 2 cycles a turn.
constexpr unsigned kReturn = 1;       ///< By the return stack, taken as always right. Estimated.
constexpr unsigned kComputedJump = 6; ///< Taken as wrong half of the time. Estimated.
constexpr unsigned kBranchCounters = 1024; ///< Estimated; the chip's 4,096 also use history.

// The FPU works beside the integer pipeline.

struct FloatCost {
    unsigned throughput;
    unsigned latency;
};
/// Each for singles and for doubles. Documented. A square root is priced as a division.
constexpr std::array<FloatCost, 2> kFloatAdd = {{{1, 4}, {1, 4}}};
constexpr std::array<FloatCost, 2> kFloatMultiply = {{{1, 5}, {2, 6}}};
constexpr std::array<FloatCost, 2> kFloatMultiplyAdd = {{{1, 8}, {2, 9}}};
constexpr std::array<FloatCost, 2> kFloatDivide = {{{10, 15}, {20, 25}}};
/// How far the FPU may lag before the core waits for it. Estimated.
constexpr unsigned kFloatBacklog = 10;

// Caches. Their sizes are the Cyclone V's.

constexpr unsigned kLineBits = 5;
constexpr uint32_t kLineBytes = 1U << kLineBits;
constexpr uint32_t kLevel1Bytes = 32 * 1024;
constexpr uint32_t kLevel1Ways = 4;
constexpr uint32_t kLevel2Bytes = 512 * 1024;
constexpr uint32_t kLevel2Ways = 8;
constexpr unsigned kLevel2Hit = 25; ///< Estimated.
/// A data miss within this many instructions of the last overlaps it, and costs half. Estimated,
/// with the 128x128 product in view.
constexpr unsigned kOverlappingMisses = 24;
/// Outside strongly-ordered memory, this many uncached writes share one latency. Estimated.
constexpr unsigned kWritesInFlight = 4;

// Routes: the latency, then a read's and a write's time for each beat, then a beat's bytes.

/// 110 for a word is measured: (57,729 - 1,097) / 513. A beat is one cycle of 400 MHz DDR3.
inline constexpr WaitStates kDdr{108, 2, 2, 8};
inline constexpr WaitStates kOnChipRam{48, 4, 4, 8}; ///< Through the L3 at 400 MHz. Estimated.
inline constexpr WaitStates kPrivate{8, 4, 4, 4};    ///< At 200 MHz. Estimated.
inline constexpr WaitStates kHpsPeripheral{96, 16, 16, 4}; ///< Through an L4 at 100 MHz. Estimated.
inline constexpr WaitStates kLightweightBridge{144, 8, 8, 4}; ///< To a 100 MHz fabric. Estimated.
inline constexpr WaitStates kFpgaBridge{144, 8, 8, 4};        ///< Estimated.

} // namespace tonebench::cortex_a9::timing
