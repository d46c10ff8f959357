#pragma once

#include "sim/kernel/clock.h"
#include "sim/kernel/system.h"

namespace tonebench::avr32 {

constexpr uint32_t kResetAddress = 0xA0000000;

/// The interrupt controller's most urgent request.
struct InterruptRequest {
    uint32_t autovector = 0;
    InterruptSource source = 0;
    uint16_t level = 0; ///< 0 to 3.
};

/// What the core's outputs are wired to. Any of them may be left empty.
struct CpuWiring {
    /// The request line of COUNT and COMPARE.
    std::function<void(bool raised)> compareLine;
    /// `sleep` has stopped the core, with this operand.
    std::function<void(uint8_t mode)> enteredSleep;
    /// An interrupt is about to end the sleep.
    std::function<void()> leftSleep;
};

/// The AVR32 AP core with its caches. It attaches itself to the system as its processor.
class Cpu {
public:
    /// `clock` paces the whole machine: it may change its rate, but must not stop, even in sleep.
    Cpu(System& system, Clock& clock, const EngineOptions& options, CpuWiring wiring = {});
    ~Cpu();

    /// Takes effect once the current instruction has ended, so an event may call it.
    void reset(uint32_t startAddress = kResetAddress);
    void setInterruptRequest(std::optional<InterruptRequest> request);
    /// The request stays until it is withdrawn, as an ordinary one does.
    void setNmi(bool raised);

private:
    std::unique_ptr<class Core> core_;
};

} // namespace tonebench::avr32
