#include "sim/devices/ap7000/chip/chip.h"

namespace tonebench::ap7000 {

Chip::Chip(System& system, const Oscillators& oscillators, Memory& flash, Memory& sdram,
           const EngineOptions& options, const DeviceFactory& factory)
    : peripherals_(
          system, oscillators, flash, sdram, [this] { cpu_.reset(startAddress_); }, factory),
      cpu_(system, peripherals_.clocks().cpu, options, wireCore()) {
    system.savedState().add("start address", bytesOf(startAddress_));
    peripherals_.eic().onNmi([this](bool raised) { cpu_.setNmi(raised); });
    peripherals_.intc().onRequest([this] {
        if (const Intc::Request* request = peripherals_.intc().request())
            cpu_.setInterruptRequest({{request->autovector, request->source, request->level}});
        else
            cpu_.setInterruptRequest(std::nullopt);
    });
}

avr32::CpuWiring Chip::wireCore() {
    return {
        .compareLine = [this](bool raised) { peripherals_.compareLine().set(raised); },
        .enteredSleep = [this](uint8_t mode) { peripherals_.powerManager().enterSleep(mode); },
        .leftSleep = [this] { peripherals_.powerManager().leaveSleep(); },
    };
}

} // namespace tonebench::ap7000
