#include "sim/cpu/avr32/core/cpu.h"

#include "sim/cpu/avr32/core/core.h"

namespace tonebench::avr32 {

Cpu::Cpu(System& system, Clock& clock, const EngineOptions& options, CpuWiring wiring)
    : core_(std::make_unique<Core>(system, clock, options, std::move(wiring))) {}

Cpu::~Cpu() = default;

void Cpu::reset(uint32_t startAddress) {
    core_->requestReset(startAddress);
}

void Cpu::setInterruptRequest(std::optional<InterruptRequest> request) {
    core_->setInterruptRequest(request);
}

void Cpu::setNmi(bool raised) {
    core_->setNmi(raised);
}

} // namespace tonebench::avr32
