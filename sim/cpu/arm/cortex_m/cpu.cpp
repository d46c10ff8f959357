#include "sim/cpu/arm/cortex_m/cpu.h"

#include "sim/cpu/arm/cortex_m/core.h"

namespace tonebench::cortex_m {

Cpu::Cpu(System& system, Clock& clock, const EngineOptions& options, const CpuConfig& config,
         CpuWiring wiring)
    : core_(std::make_unique<Core>(system, clock, options, config, std::move(wiring))) {}

Cpu::~Cpu() = default;

void Cpu::reset() {
    core_->requestReset();
}

void Cpu::setInterruptLine(unsigned number, bool raised) {
    core_->nvic().setLine(kFirstInterrupt + number, raised);
}

InterruptSource Cpu::sourceOf(unsigned number) const {
    return core_->nvic().sourceOf(kFirstInterrupt + number);
}

std::optional<unsigned> Cpu::activeLine() const {
    const uint32_t exception = core_->state().registers.exception;
    return exception >= kFirstInterrupt ? std::optional(exception - kFirstInterrupt) : std::nullopt;
}

void Cpu::setNmi(bool raised) {
    core_->nvic().setLine(kNmi, raised);
}

void Cpu::signalEvent() {
    core_->signalEvent();
}

void Cpu::setFlashTiming(const FlashTiming& timing) {
    core_->setFlashTiming(timing);
}

void Cpu::retargetAlias(uint32_t base, uint32_t target) {
    core_->retargetAlias(base, target);
}

void Cpu::setVectorTable(uint32_t address) {
    core_->setVectorTable(address);
}

void Cpu::invalidateFlashCaches(bool instructions, bool data) {
    core_->invalidateFlashCaches(instructions, data);
}

void Cpu::codeChanged() {
    core_->codeChanged();
}

} // namespace tonebench::cortex_m
