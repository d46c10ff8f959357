#pragma once

#include "sim/kernel/peripheral.h"
#include "sim/kernel/pin.h"
#include "sim/kernel/socket.h"
#include "sim/rtl/circuit.h"

#include <deque>

namespace tonebench::rtl {

/// The names of a design's registers, which are their offsets.
class RegisterWindow {
protected:
    explicit RegisterWindow(uint32_t bytes);

    std::deque<std::string> names_;
    std::vector<Register> rows_;
};

/// A user's design on a board's bus, clocked from the socket's clock.
///
/// An event for each cycle would stop the processor at every instruction. So the design runs ahead
/// on the guess that its inputs stay as they are, up to the next change of an output, and one event
/// is due there. If an input comes sooner, the design goes back and runs only that far.
class UserPeripheral final : RegisterWindow, public Peripheral {
public:
    /// The bytes of address space that a design takes.
    static uint32_t windowOf(const Design& design);

    /// `changed` is called when interrupt() or level() is no longer what it was.
    UserPeripheral(System& system, const std::string& name, std::unique_ptr<Design> design,
                   const Socket& socket, std::function<void()> changed);

    void reset() override;
    bool interrupt() const { return state_.published.irq != 0; }
    StereoLevel level() const;
    const WaitStates& waitStates() const { return divider_ == 1 ? socketWaits_ : state_.waits; }

private:
    struct Outputs {
        uint16_t irq = 0;
        uint8_t pins = 0;
        uint8_t drive = 0;
        int16_t left = 0;
        int16_t right = 0;
        bool operator==(const Outputs&) const = default;
    };

    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t value) override;
    void writeNarrow(uint32_t offset, uint32_t value, unsigned size) override;
    uint32_t transfer(Direction direction, uint32_t offset, uint32_t value, unsigned lanes);

    Outputs outputs() const;
    void retime();
    void catchUp();
    void takeBack();
    void publish();
    void tellMessages();
    void latchPins();
    void interruptPlan();
    void plan();

    struct State {
        Cycles cycle = 0;   ///< The edges that the design has had for good.
        Cycles horizon = 1; ///< How far it may run ahead next.
        Cycles settled = 0; ///< 1 if further edges change nothing.
        Outputs published;
        WaitStates waits;
    } state_;
    Circuit circuit_;
    SignalTrace trace_;
    Cycles nearest_; ///< Over fewer cycles it does not run ahead.
    Port irq_, pinsIn_, pinsOut_, pinsDrive_, left_, right_;
    Cycles divider_;
    const Clock& socketClock_;
    const WaitStates& socketWaits_;
    Clock clock_;
    std::function<void()> changed_;
    std::deque<Pin> pins_;
    ClockEvent next_;
    Cycles ahead_ = 0; ///< The edges that it has had on a guess, since `checkpoint_`.
    std::vector<uint8_t> checkpoint_;
    bool publishing_ = false;
};

} // namespace tonebench::rtl
