#pragma once

#include "sim/cpu/arm/cortex_m/cpu.h"
#include "sim/devices/psoc4/peripherals.h"

namespace tonebench::psoc4 {

/// The PSoC 4 BLE: a Cortex-M0 and its peripherals, which must be fitted and reset before it runs.
class Chip final : CoreLink {
public:
    /// No peripheral of the chip has this line.
    static constexpr unsigned kSpareIrq = 31;

    /// See Peripherals for `clockError`.
    Chip(System& system, const EngineOptions& options, int clockError);

    Peripherals& peripherals() { return peripherals_; }
    void setInterruptLine(unsigned number, bool raised) override {
        cpu_.setInterruptLine(number, raised);
    }

private:
    void resetCore() override { cpu_.reset(); }
    void setFlashAccess(unsigned waitStates, bool prefetch) override;
    void setVectorTable(uint32_t address) override { cpu_.setVectorTable(address); }
    void flashChanged() override { cpu_.codeChanged(); }
    std::optional<unsigned> activeIrq() const override { return cpu_.activeLine(); }

    Peripherals peripherals_;
    cortex_m::Cpu cpu_;
};

} // namespace tonebench::psoc4
