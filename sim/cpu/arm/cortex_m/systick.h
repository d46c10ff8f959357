#pragma once

#include "sim/cpu/arm/cortex_m/nvic.h"

namespace tonebench::cortex_m {

/// The core's 24-bit timer, which counts down to zero and reloads on the next clock.
class SysTick final : public SystemBlock {
public:
    static constexpr uint32_t kBase = 0xE000E010;
    static constexpr uint32_t kSize = 0xf0;

    SysTick(System& system, Clock& coreClock, const CpuConfig& config, Nvic& nvic);
    void reset() override;
    /// For deep sleep.
    void setFrozen(bool frozen);

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;

    bool counting() const;
    Clock& clock() const;
    uint32_t current() const;
    /// Counts on from `value`, under the settings that are now in the state.
    void restartFrom(uint32_t value);
    void reachZero();

    struct State {
        Cycles since = 0;
        uint32_t value = 0; ///< At that cycle.
        uint32_t control = 0;
        uint32_t reload = 0;
        uint32_t frozen = 0;
    } state_;
    Nvic& nvic_;
    Clock& coreClock_;
    Clock* reference_;
    uint32_t calibration_;
    ClockEvent zeroByCore_;
    ClockEvent zeroByReference_;
};

} // namespace tonebench::cortex_m
