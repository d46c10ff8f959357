#pragma once

#include "sim/cpu/arm/cortex_m/cpu.h"
#include "sim/devices/stm32/peripherals.h"

namespace tonebench::stm32 {

/// The STM32L432: a Cortex-M4F and its peripherals. It must be reset before it runs.
class Chip final : CoreLink {
public:
    Chip(System& system, const EngineOptions& options, Surroundings surroundings);

    Peripherals& peripherals() { return peripherals_; }

private:
    cortex_m::CpuWiring wireCore();

    void resetCore() override { cpu_.reset(); }
    void wakeEvent() override { cpu_.signalEvent(); }
    void setFlashAccess(const FlashInterface::Access& access) override;
    void resetFlashCaches(bool instructions, bool data) override {
        cpu_.invalidateFlashCaches(instructions, data);
    }
    void forgetMemory() override { cpu_.codeChanged(); }
    void mapAtZero(uint32_t address) override { cpu_.retargetAlias(0, address); }
    std::optional<unsigned> activeIrq() const override { return cpu_.activeLine(); }

    Peripherals peripherals_;
    cortex_m::Cpu cpu_;
};

} // namespace tonebench::stm32
