#pragma once

#include "sim/kernel/saved_state.h"
#include "sim/kernel/time.h"

#include <array>
#include <memory>

namespace tonebench::psoc4 {

/// The clocks of a run that changed an output, counted from 1.
struct EdgeList {
    static constexpr size_t kMost = 64;
    std::array<Cycles, kMost> clocks;
    size_t count = 0;
    Cycles clocksRun = 0;
};

/// The logic of a PWM in the digital blocks, and of the second PWM that makes 16 bits out of 8. It
/// knows clocks but no time, so that a Verilog twin can stand in for the model.
///
/// Each counter runs down from its period to 0. Its control register has the enable in bit 7, and
/// the Comparison for Compare1 in bits 2 to 0 and for Compare2 in bits 5 to 3. On each clock, with
/// all on the right as it was before:
///
///     first  = enable && count COMPARISON1 compare1     second = likewise
///     last   = enable && count == 0
///     kPwm  <= kSelect ? second : first     kPwm1 <= first     kPwm2 <= second     kTc <= last
///     if (enable) count <= last ? period : count - 1
///     if (last)   kSelect <= the selector's own `first`, and the selector counts likewise
///
/// A write takes effect at once, between two clocks. Reset clears every register and output.
///
/// For 16 bits, both periods are 255, Compare1 (Less) and Compare2 (LessOrEqual) take the high byte
/// and the selector's Compare1 (Less) the low byte: so many of 256 pulses are one clock longer.
class PwmCircuit {
public:
    enum class Counter : uint8_t { Main, Selector };
    /// A0, F0, D0, D1 and the control register of the counter's block.
    enum class Field : uint8_t { Count, Period, Compare1, Compare2, Control };
    /// Other values never hold.
    enum Comparison : uint8_t { kEqual, kLess, kLessOrEqual, kGreater, kGreaterOrEqual };
    static constexpr uint32_t kEnable = 0x80;

    static constexpr uint32_t kPwm = 1, kPwm1 = 2, kPwm2 = 4, kTc = 8, kSelect = 16;

    virtual ~PwmCircuit() = default;

    virtual void reset() = 0;
    virtual uint32_t read(Counter counter, Field field) const = 0;
    /// The value has 8 bits, or up to 16 in a PWM that has no selector.
    virtual void write(Counter counter, Field field, uint32_t value) = 0;
    virtual uint32_t outputs() const = 0;

    /// Gives it `most` clocks, but stops after one that changes a `watched` output. Returns how
    /// many it gave.
    virtual Cycles run(Cycles most, uint32_t watched) = 0;
    /// Takes a run further, by a clock at least and to `until` at most, and lists the edges of
    /// kPwm. The list must have room.
    virtual void runPulses(Cycles until, EdgeList& edges);
    /// No `watched` output changes in fewer clocks than this, unless a register is written.
    virtual Cycles clocksToChange(uint32_t /*watched*/) const { return 1; }
};

/// Makes the circuit for a PWM that has a selector. It lists its state under `name`.
using PwmMaker = std::function<std::unique_ptr<PwmCircuit>(SavedState&, const std::string& name)>;

/// Goes from edge to edge, whatever the clocks between.
std::unique_ptr<PwmCircuit> makePwmModel(SavedState& savedState, const std::string& name);

} // namespace tonebench::psoc4
