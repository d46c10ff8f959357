#pragma once

#include "sim/devices/ap7000/pio.h"

namespace tonebench::ap7000 {

/// One 16-bit channel of a timer/counter block, in capture or waveform mode.
///
/// The count is worked out when it is needed. An event is due at the next compare or turning
/// point, and none at all once a whole period has changed nothing.
class TimerChannel {
public:
    enum Offset : uint32_t {
        CCR = 0x00,
        CMR = 0x04,
        CV = 0x10,
        RA = 0x14,
        RB = 0x18,
        RC = 0x1c,
        SR = 0x20,
        IER = 0x24,
        IDR = 0x28,
        IMR = 0x2c,
    };
    /// Bits of the word given to setInputs().
    enum Input : uint8_t { XC0, XC1, XC2, TIOA, TIOB };

    /// Kept by the block, which is the peripheral.
    struct State {
        Cycles countedTo = 0; ///< The tick of the selected clock at which `count` was true.
        uint32_t cmr = 0;
        uint32_t count = 0;
        uint32_t ra = 0;
        uint32_t rb = 0;
        uint32_t rc = 0;
        uint32_t status = 0;
        uint32_t imr = 0;
        uint16_t inputs = 0;
        bool enabled = false;
        bool started = false;
        bool triggered = false; ///< The next tick clears the count.
        bool descending = false;
        bool outputA = false;
        bool outputB = false;
        bool awaitingRb = false; ///< RA was the last to be captured.
        bool raUnread = false;
        bool rbUnread = false;
        uint8_t quietPeriods = 0; ///< Periods begun since anything last changed, up to two.
    };

    struct Wiring {
        InterruptLine interrupt;
        PeripheralPin tioa;
        PeripheralPin tiob;
        PeripheralPin tclk;
    };

    TimerChannel(State& state, const std::string& name, Clock& busClock, Clock& slowClock,
                 const Wiring& wiring, std::function<void()> outputChanged);
    virtual ~TimerChannel() = default;

    const Wiring& wiring() const { return wiring_; }
    bool inWaveformMode() const;
    virtual uint32_t read(uint32_t offset);
    virtual void write(uint32_t offset, uint32_t value);
    virtual void softwareTrigger();
    virtual void setInputs(uint16_t inputs);
    virtual void reset();

protected:
    Clock& ticks() { return ticks_; }
    void selectClock();

private:
    uint32_t mode(unsigned position, unsigned width = 1) const;
    bool counting() const;
    bool countsUpAndDown() const;
    bool drivesTiob() const;
    uint32_t top() const;
    uint32_t ticksToLandmark() const;
    uint32_t readStatus();

    void catchUp();
    void advance(Cycles ticks);
    void reachLandmark();
    void trigger();
    void capture(uint16_t before);
    void flag(uint32_t bits);
    void act(bool& output, unsigned actionField);
    void publish();
    void replan();

    State& state_;
    const Clock& busClock_;
    const Clock& slowClock_;
    Wiring wiring_;
    std::function<void()> outputChanged_;
    Clock ticks_; ///< The selected internal clock. It is stopped while an external one is used.
    ClockEvent landmark_;
};

} // namespace tonebench::ap7000
