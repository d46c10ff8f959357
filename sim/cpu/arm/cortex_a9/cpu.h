#pragma once

#include "sim/kernel/clock.h"
#include "sim/kernel/system.h"

namespace tonebench::cortex_a9 {

/// The way from the core to a memory or a peripheral of a Cyclone V.
enum class Route : uint8_t {
    Ddr,
    OnChipRam,
    Private,           ///< The MPCore's own blocks: the GIC and the private timers.
    HpsPeripheral,     ///< Through the L3 and L4 interconnects.
    LightweightBridge, ///< To the FPGA's peripherals.
    FpgaBridge,        ///< To the FPGA's memories.
};

/// What to give Bus::map() for all that lies on that route. The figures are in timing.h.
const WaitStates& waitStatesOf(Route route);

/// One Cortex-A9 with its caches. It attaches itself to a little-endian system as its processor,
/// and maps the L2 cache's controller at 0xFFFEF000. The SCU, the GIC and the timers are the
/// chip's to add.
///
/// It starts as a debugger leaves it: in Supervisor mode with interrupts masked, with the MMU and
/// the data caches off, and with the instruction cache, branch prediction and the FPU on.
class Cpu {
public:
    Cpu(System& system, Clock& clock, const EngineOptions& options);
    ~Cpu();

    /// Where this and any later reset starts. Bit 0 of `entry` chooses Thumb state.
    void setStart(uint32_t entry, uint32_t stackPointer = 0);
    /// Takes effect once the current instruction has ended, so an event may call it.
    void reset();

    /// These are levels. A handler that starts while one is raised is told to the monitor as that
    /// of `source`, so call again when the source changes. Monitor::interruptLineChanged() is the
    /// interrupt controller's to call. Repeating a setting is free.
    void setIrq(bool raised, InterruptSource source = 0);
    void setFiq(bool raised, InterruptSource source = 0);

    /// Call it after changing memory that may hold code, other than by the core's own stores.
    void codeChanged();

private:
    std::unique_ptr<class Core> core_;
};

} // namespace tonebench::cortex_a9
