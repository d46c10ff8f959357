#pragma once

#include <cstdint>

/// Every timing constant of the AT32AP7000 outside its core. Those that firmware can set are in
/// the register tables of the SMC and the SDRAMC. None has been measured on a board.
namespace tonebench::ap7000::timing {

/// HSB cycles before the first data phase of any transfer, for the grant and the address phase.
/// Estimated from the AHB protocol.
constexpr uint32_t kBusRequest = 2;
/// HSB cycles for each word of the on-chip SRAM. Estimated: an AHB slave without wait states.
constexpr uint32_t kSramWord = 1;
/// HSB cycles for each beat of an SDRAM burst. Documented: single data rate SDRAM.
constexpr uint32_t kSdramBeat = 1;
/// Peripheral bus cycles for a register: set-up and access. Estimated from the APB protocol.
constexpr uint32_t kRegisterAccess = 2;

/// Generic clock cycles for each ABDAC sample. Documented: Linux, sound/atmel/abdac.c.
constexpr uint32_t kAbdacSample = 256;
/// Slow clock cycles to a PLL's lock, for each unit of PLLCOUNT. Estimated.
constexpr uint32_t kPllLockUnit = 1;
/// Bus cycles from a timer's input pin to its counter. Estimated: one synchronizer stage.
constexpr uint32_t kTimerInputDelay = 1;
/// The PIO's filter drops a pulse shorter than its clock period divided by this. Estimated.
constexpr uint32_t kGlitchDivider = 2;
/// The divider behind a USART's MCK_DIV clock. Estimated: its value on Atmel's other chips.
constexpr uint32_t kUsartDivider = 8;

} // namespace tonebench::ap7000::timing
