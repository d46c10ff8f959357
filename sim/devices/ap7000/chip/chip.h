#pragma once

#include "sim/cpu/avr32/core/cpu.h"
#include "sim/devices/ap7000/peripherals.h"

namespace tonebench::ap7000 {

/// The AT32AP7000: an AVR32 AP core and its peripherals.
class Chip {
public:
    /// The memories are those on the external bus.
    Chip(System& system, const Oscillators& oscillators, Memory& flash, Memory& sdram,
         const EngineOptions& options, const DeviceFactory& factory = {});

    Peripherals& peripherals() { return peripherals_; }
    /// Where the core starts after each reset, as a debugger could arrange.
    void setStartAddress(uint32_t address) { startAddress_ = address; }

private:
    avr32::CpuWiring wireCore();

    uint32_t startAddress_ = avr32::kResetAddress;
    Peripherals peripherals_;
    avr32::Cpu cpu_;
};

} // namespace tonebench::ap7000
