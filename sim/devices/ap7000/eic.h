#pragma once

#include "sim/devices/ap7000/intc.h"
#include "sim/devices/ap7000/interrupt_flags.h"
#include "sim/kernel/pin.h"

namespace tonebench::ap7000 {

/// The external interrupt controller. It needs no clock, so it can end any sleep.
class Eic final : public Block {
public:
    struct Input {
        Net& net;
        InterruptLine interrupt;
    };

    Eic(System& system, const Clock& busClock, const std::array<Input, 4>& inputs, Net& nmiNet);

    /// Called when the non-maskable request is raised or withdrawn.
    void onNmi(std::function<void(bool raised)> listener) { nmiChanged_ = std::move(listener); }
    void reset() override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void update();

    struct State {
        InterruptFlags flags;
        uint32_t mode = 0;  ///< Edge or level.
        uint32_t edge = 0;  ///< Falling or rising.
        uint32_t level = 0; ///< Low or high.
        uint32_t nmic = 0;
        uint32_t nmiRaised = 0;
    } state_;
    std::array<Input, 4> inputs_;
    Net& nmiNet_;
    std::function<void(bool)> nmiChanged_ = [](bool) {};
};

} // namespace tonebench::ap7000
