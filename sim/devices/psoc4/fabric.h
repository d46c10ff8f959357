#pragma once

#include "sim/devices/psoc4/deadlines.h"
#include "sim/devices/psoc4/design.h"
#include "sim/devices/psoc4/wire.h"

#include <deque>

namespace tonebench::psoc4 {

/// What the peripherals need of the processor.
class CoreLink {
public:
    virtual ~CoreLink() = default;

    virtual void resetCore() {}
    virtual void setInterruptLine(unsigned /*number*/, bool /*raised*/) {}
    virtual void setFlashAccess(unsigned /*waitStates*/, bool /*prefetch*/) {}
    virtual void setVectorTable(uint32_t /*address*/) {}
    virtual void flashChanged() {}
    /// The line whose handler is running, if it is one's.
    virtual std::optional<unsigned> activeIrq() const { return std::nullopt; }
};

/// What joins the chip's peripherals: wires, interrupt lines, and the counters that run behind.
class Fabric {
public:
    Fabric(System& system, CoreLink& core) : system_(system), core_(core), deadlines_(*this) {}

    System& system() const { return system_; }
    CoreLink& core() const { return core_; }
    Deadlines& deadlines() { return deadlines_; }

    Wire& addWire(std::string name, Generator* generator = nullptr);
    /// Throws std::logic_error if there is no such wire.
    Tap tap(const Design::Source& source);

    void addGenerator(Generator& generator) { generators_.push_back(&generator); }
    const std::vector<Generator*>& generators() const { return generators_; }
    /// Brings every counter up to now. Call it before changing their clocks or their loads.
    void catchUp();
    /// And this afterwards.
    void reviewNeeds();

    /// Joins a peripheral's request to its own line.
    void connectInterrupt(unsigned number, Wire& request);
    /// Gives a line to a signal of the design instead. `pulses` says whether it acts on edges.
    void routeInterrupt(unsigned number, Tap tap, const std::function<bool()>& pulses);
    bool isRouted(unsigned number) const { return requests_[number].routed; }
    /// The counter behind the handler that is running, if there is one.
    Generator* interrupter() const;

private:
    struct Request {
        Tap tap;
        bool routed = false;
    };

    System& system_;
    CoreLink& core_;
    Deadlines deadlines_;
    std::deque<Wire> wires_;
    std::vector<Generator*> generators_;
    std::array<Request, kIrqCount> requests_;
};

} // namespace tonebench::psoc4
