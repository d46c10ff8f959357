#pragma once

#include "sim/kernel/time.h"

#include <array>

namespace tonebench::stm32 {

// Every timing constant of the STM32L432 outside its core. "Documented" is the data sheet's
// typical value or the reference manual's rule. None has been measured on a board.

/// Peripheral clock cycles that a read through an APB bridge adds: set-up and access. Estimated
/// from the APB protocol.
constexpr uint32_t kApbRead = 2;
/// The same for a write, of which the core's write buffer hides one. Estimated.
constexpr uint32_t kApbWrite = 1;
/// AHB cycles from a DMA request to the end of its transfer: arbitration, address, read, write and
/// acknowledge. Estimated.
constexpr Cycles kDmaTransfer = 5;

/// From switching on to the ready flag. Documented.
constexpr Time kMsiStart = 3 * kMicrosecond;
constexpr Time kHsiStart = 800 * kNanosecond;
constexpr Time kHsi48Start = 2500 * kNanosecond;
constexpr Time kLsiStart = 80 * kMicrosecond;
constexpr Time kPllLock = 15 * kMicrosecond;
/// Shortened on purpose: a real crystal takes up to 2 s, in which firmware only waits.
constexpr Time kLseStart = kMillisecond;
/// No two chips start alike, so each serial number adds these. In step, modules would send equal
/// CAN frames at once, and nobody would acknowledge. Estimated: four chips' PLLs stay within the
/// documented 40 us, and crystals differ by a few frames and a fraction of a 1 ms tick.
constexpr Time kPllLockSpread = 8 * kMicrosecond;
constexpr Time kLseStartSpread = 3300 * kMicrosecond;

/// The fastest HCLK for each number of flash wait states, in voltage range 1. Documented.
constexpr uint64_t kHertzPerWaitState = 16'000'000;
/// Programming 64 bits, and erasing a page or all of them. Documented.
constexpr Time kFlashProgram = 81'690 * kNanosecond;
constexpr Time kFlashErase = 22'020 * kMicrosecond;

/// ADC clock cycles. Documented, but for the estimated time to get ready.
constexpr Cycles kAdcCalibration = 116;
constexpr Cycles kAdcEnable = 15;
/// Sampling for each SMP code, less the half cycle that conversion has over its number of bits.
constexpr std::array<Cycles, 8> kAdcSampling{2, 6, 12, 24, 47, 92, 247, 640};

/// The I2C controller counts each half of SCL from when it sees the edge. Kernel clock cycles for
/// both edges together. Documented: 2 to 3 each.
constexpr Cycles kI2cSynchronizer = 5;
/// The analogue filter's delay of each edge. Estimated: the middle of the documented 50 to 260 ns.
constexpr Time kI2cFilter = 155 * kNanosecond;
/// SCL's rise to 70 % and its fall. Estimated: 2.7 kilohms and 30 pF, and 10 ns.
constexpr Time kI2cEdges = 110 * kNanosecond;

/// Recessive bits before a CAN controller joins the bus, and that an error-passive one adds after
/// sending. Documented.
constexpr unsigned kCanJoinBits = 11;
constexpr unsigned kCanSuspendBits = 8;
constexpr unsigned kCanBusOffBits = 128 * 11;

/// RNG clock cycles for each word. Documented.
constexpr Cycles kRandomWord = 42;

} // namespace tonebench::stm32
