#include "sim/devices/psoc4/chip/chip.h"

#include "sim/devices/psoc4/timing.h"

namespace tonebench::psoc4 {

namespace {

/// By number. The rest come only from the digital blocks.
constexpr std::string_view kIrqNames[] = {
    "GPIO0",  "GPIO1", "GPIO2", "GPIO3",  "GPIO4",  "GPIO5",  "GPIO",
    "LPCOMP", "WDT",   "SCB0",  "SCB1",   "CTBM",   "BLE",    "SPCIF",
    "LVD",    "SAR",   "CSD",   "TCPWM0", "TCPWM1", "TCPWM2", "TCPWM3",
};

cortex_m::CpuConfig configure(Clock& slowClock) {
    cortex_m::CpuConfig config{
        .model = cortex_m::Model::M0, .priorityBits = 2, .sysTickReference = &slowClock};
    for (unsigned number = 0; number < std::size(kIrqNames); ++number)
        config.lines.push_back({number, std::string(kIrqNames[number])});
    config.lines.push_back({Chip::kSpareIrq, "VERILOG"});
    return config;
}

} // namespace

Chip::Chip(System& system, const EngineOptions& options, int clockError)
    : peripherals_(system, *this, clockError),
      cpu_(system, peripherals_.clocks().system(), options, configure(peripherals_.slowClock()),
           {.resetRequested = [this] { peripherals_.reset(ResetCause::Software); },
            .enteredSleep = [this](bool deep) { peripherals_.setSleep(deep); },
            .leftSleep = [this] { peripherals_.setSleep(false); }}) {}

void Chip::setFlashAccess(unsigned waitStates, bool prefetch) {
    cpu_.setFlashTiming(
        {.waitStates = waitStates, .readBytes = timing::kFlashReadBytes, .readsAhead = prefetch});
}

} // namespace tonebench::psoc4
