#pragma once

#include "sim/devices/psoc4/absent_blocks.h"
#include "sim/devices/psoc4/cpuss.h"
#include "sim/devices/psoc4/gpio.h"
#include "sim/devices/psoc4/scb.h"
#include "sim/devices/psoc4/tcpwm.h"
#include "sim/devices/psoc4/udb.h"
#include "sim/devices/psoc4/watchdog.h"

namespace tonebench::psoc4 {

/// Each is its bit in RES_CAUSE.
enum class ResetCause : uint8_t { External = 0, Watchdog = 0x01, Software = 0x10 };

/// The PSoC 4 BLE without its core. It must be fitted and then reset before it runs.
class Peripherals {
public:
    /// The main oscillator runs fast by `clockError` parts in 10,000.
    Peripherals(System& system, CoreLink& core, int clockError);

    /// Once: adds the model's memories, and the design's components and connections.
    void fit(const Model& model, const Design& design, const PwmMaker& makePwm = makePwmModel);
    /// Resets the core too.
    void reset(ResetCause cause);
    void setSleep(bool deep);

    Clocks& clocks() { return clocks_; }
    Clock& slowClock() { return watchdog_.slowClock(); }
    Net& net(PinId pin) { return ports_.at(pin.port).net(pin.pin); }
    Scb& serialBlock(unsigned number) { return serialBlocks_.at(number); }

private:
    /// The causes of resets, which only firmware clears.
    class ResetCauses final : public Unit<> {
    public:
        explicit ResetCauses(System& system);
        void note(ResetCause cause);

    private:
        void writeRegister(uint32_t offset, uint32_t word) override { reg(offset) &= ~word; }
    };
    /// Which ports ask for an interrupt.
    class PortRequests final : public Unit<> {
    public:
        PortRequests(Fabric& fabric, std::deque<Port>& ports);
    };

    void map(uint32_t base, uint32_t size, Peripheral& peripheral);
    void mapRegisters();
    void mapAbsentBlocks();
    void offerPinFunctions();

    Fabric fabric_;
    AudioPins audio_;
    Clocks clocks_;
    std::deque<Port> ports_;
    PortRequests portRequests_;
    Tcpwm tcpwm_;
    Udbs udbs_;
    std::deque<Scb> serialBlocks_;
    Cpuss cpuss_;
    Watchdog watchdog_;
    Radio radio_;
    ResetCauses resetCauses_;
    Storage power_;
    Storage udbInterrupts_;
    std::deque<AbsentBlock> absentBlocks_;
    std::deque<Memory> memories_;
};

} // namespace tonebench::psoc4
