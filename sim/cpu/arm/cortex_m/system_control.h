#pragma once

#include "sim/cpu/arm/cortex_m/nvic.h"

namespace tonebench::cortex_m {

class Core;

/// The system control block, with the registers of the MPU, the FPU and the debug monitor.
class SystemControl final : public SystemBlock {
public:
    static constexpr uint32_t kBase = 0xE000ED00;
    static constexpr uint32_t kSize = 0x300;

    // SCR
    static constexpr uint32_t kSleepOnExit = 1U << 1;
    static constexpr uint32_t kSleepDeep = 1U << 2;
    static constexpr uint32_t kEventOnPending = 1U << 4;
    // CCR
    static constexpr uint32_t kThreadAtAnyLevel = 1U << 0;
    static constexpr uint32_t kUserMayPend = 1U << 1;
    static constexpr uint32_t kTrapUnaligned = 1U << 3;
    static constexpr uint32_t kTrapDivideByZero = 1U << 4;
    static constexpr uint32_t kAlignStack = 1U << 9;
    // FPCCR
    static constexpr uint32_t kLazyStackingDue = 1U << 0;
    static constexpr uint32_t kLazyStacking = 1U << 30;
    static constexpr uint32_t kAutomaticStacking = 1U << 31;

    struct State {
        uint32_t vtor = 0;
        uint32_t scr = 0;
        uint32_t ccr = kAlignStack;
        uint32_t cfsr = 0;
        uint32_t hfsr = 0;
        uint32_t faultAddress = 0; ///< MMFAR and BFAR are one register.
        uint32_t cpacr = 0;
        uint32_t fpccr = kAutomaticStacking | kLazyStacking;
        uint32_t fpcar = 0;
        uint32_t fpdscr = 0;
        uint32_t demcr = 0;
        uint32_t mpuControl = 0;
        uint32_t mpuRegion = 0;
        std::array<std::array<uint32_t, 2>, 8> mpuRegions{};
    };

    SystemControl(System& system, Model model, Core& core, Nvic& nvic);
    void reset() override;
    State& state() { return state_; }
    const State& state() const { return state_; }

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    bool actsOnOnes(uint32_t offset) const override;

    /// The word behind a register that only stores, and which of its bits can be written.
    std::pair<uint32_t*, uint32_t> storage(uint32_t offset);
    uint32_t interruptStatus() const;
    uint32_t handlerStatus() const;
    void writeInterruptControl(uint32_t value);
    void writeResetControl(uint32_t value);

    State state_;
    Model model_;
    Core& core_;
    Nvic& nvic_;
};

} // namespace tonebench::cortex_m
