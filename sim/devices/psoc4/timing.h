#pragma once

#include "sim/kernel/bus.h"
#include "sim/kernel/time.h"

/// Every timing constant of the PSoC 4 BLE. "Documented" means the vendor's generated drivers.
namespace tonebench::psoc4::timing {

// clang-format off
constexpr WaitStates kMemory{};                               // documented for SRAM
constexpr WaitStates kRegisters{.perRead = 1, .perWrite = 1}; // estimated: one bridge
constexpr WaitStates kUdb{.perRead = 2, .perWrite = 2};       // estimated: and one more

constexpr uint32_t kFlashReadBytes       = 8;  // estimated
constexpr uint32_t kMegahertzPerWaitState = 16; // documented

constexpr Frequency kCrystal{24'000'000};       // documented
constexpr Frequency kWatchCrystal{32'768};      // documented
constexpr Frequency kSlowOscillator{32'000};    // documented, though only to within 60 %
// clang-format on

} // namespace tonebench::psoc4::timing
