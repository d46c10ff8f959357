#pragma once

#include "sim/devices/psoc4/generator.h"
#include "sim/devices/psoc4/unit.h"

namespace tonebench::psoc4 {

struct CounterState {
    bool enabled = false;
    bool running = false;
    bool down = false;
    bool line = false;
    bool switchAsked = false;
    uint8_t events = 0; ///< Of the last clock, until they are told.
};

/// One timer, counter and PWM. Its outputs are the wires TCPWMn.line, .line_n and .interrupt.
class Counter final : public Unit<CounterState>, public Generator {
public:
    enum class Command : uint8_t { Capture, Reload, Stop, Start };

    /// It sets `prescaled` from `input`.
    Counter(Fabric& fabric, unsigned number, Clock& input, Clock& prescaled);

    void reset() override;
    Wire& line() { return line_; }
    Wire& complement() { return complement_; }
    Wire& request() { return request_; }

    void setEnabled(bool enabled);
    void obey(Command command);
    Cycles period() const override;

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t word) override;

    bool enabled() const override { return more().running; }
    Cycles count(Cycles most) override;
    void tell() override;
    Cycles clocksToEdge(uint32_t outputs) const override;
    Cycles clocksToEvent() const override;

    bool isPwm() const;
    uint32_t direction() const;
    uint32_t clocksToTurn() const;
    uint32_t clocksToMatch() const;
    void turn();
    void match();
    void actOnLine(unsigned event);
    void configure();
    void updateOutputs();
    void restarted();

    Clock& input_;
    Clock& prescaled_;
    Wire& line_;
    Wire& complement_;
    Wire& request_;
};

/// The four counters, and the registers that they share.
class Tcpwm final : public Unit<> {
public:
    Tcpwm(Fabric& fabric, class Clocks& clocks);

    void reset() override;
    Counter& counter(unsigned number) { return counters_.at(number); }

private:
    uint32_t readRegister(uint32_t offset) override;
    void writeRegister(uint32_t offset, uint32_t word) override;

    std::deque<Clock> prescaled_;
    std::deque<Counter> counters_;
};

} // namespace tonebench::psoc4
