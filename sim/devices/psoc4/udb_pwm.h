#pragma once

#include "sim/devices/psoc4/generator.h"
#include "sim/devices/psoc4/pwm_circuit.h"

namespace tonebench::psoc4 {

/// A PWM in the digital blocks, with its selector if it has one. Its outputs are the wires
/// NAME.pwm, .pwm1, .pwm2 and .tc, and the selector's .pwm.
class UdbPwm final : public Generator {
public:
    /// The flags of its status register.
    static constexpr uint32_t kFirstRose = 1, kSecondRose = 2, kPeriodEnded = 4;

    /// `status` is the register that keeps those flags, or null, and `flagged` hears of new ones.
    UdbPwm(Fabric& fabric, const Design::Pwm& design, Clock& clock,
           std::unique_ptr<PwmCircuit> circuit, uint8_t* status, std::function<void()> flagged);

    void reset();
    uint32_t read(PwmCircuit::Counter counter, PwmCircuit::Field field);
    void write(PwmCircuit::Counter counter, PwmCircuit::Field field, uint32_t value);
    Cycles period() const override;

private:
    bool enabled() const override;
    Cycles count(Cycles most) override;
    void tell() override;
    Cycles clocksToEdge(uint32_t outputs) const override;
    Cycles clocksToEvent() const override;

    /// The outputs whose edges need an event.
    uint32_t urgentOutputs() const;
    /// Whether nothing but the edges of its main output matters, and those not at once.
    bool makesOnlyPulses() const;
    Cycles countPulses(Cycles most);

    struct Write {
        Cycles cycle = 0;
        uint32_t value = 0;
        PwmCircuit::Counter counter{};
        PwmCircuit::Field field{};
        uint16_t padding = 0;
    };
    /// Widths that wait for the next batch, so that no sample needs one of its own.
    struct Queue {
        std::array<Write, 32> writes;
        uint32_t next = 0;
        uint32_t end = 0;
    } queue_;
    std::unique_ptr<PwmCircuit> circuit_;
    uint8_t* status_;
    std::function<void()> flagged_;
    // These last from count() to tell().
    EdgeList pulses_{};
    uint32_t outputs_ = 0;
    uint32_t rose_ = 0;
};

} // namespace tonebench::psoc4
