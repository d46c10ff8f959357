#pragma once

#include "sim/kernel/clock.h"
#include "sim/kernel/system.h"

namespace tonebench::cortex_m {

enum class Model : uint8_t { M0, M4F };

struct InterruptLine {
    unsigned number = 0; ///< As in the chip's header: 0 is the first after SysTick.
    std::string name;
};

/// Addresses from `base` on, where the bus has nothing, reach `target`. All are multiples of 1 KB.
struct Alias {
    uint32_t base = 0;
    uint32_t size = 0;
    uint32_t target = 0;
};

/// What a chip's maker chose for the core.
struct CpuConfig {
    Model model = Model::M4F;
    unsigned priorityBits = 4;
    /// Each becomes an interrupt source of the system. Numbers left out are named "IRQ n".
    std::vector<InterruptLine> lines{};
    std::vector<Alias> aliases{};
    /// What SysTick counts while CLKSOURCE is clear. Without one it always counts the core's clock.
    Clock* sysTickReference = nullptr;
    uint32_t sysTickCalibration = 0;
};

/// How the core reads any Memory of the kind Flash. The WaitStates of its region are for other
/// masters only.
struct FlashTiming {
    static constexpr uint32_t kMostCacheLines = 64;

    uint32_t waitStates = 0;
    uint32_t readBytes = 8;             ///< What one read of the array delivers: 4, 8 or 16.
    uint32_t cacheLineBytes = 32;       ///< One to four reads, each valid by itself.
    uint32_t instructionCacheLines = 0; ///< Zero while that cache is off.
    uint32_t dataCacheLines = 0;
    bool prefetch = false;
    /// In place of caches and `prefetch`: the read before the present one and the read after it are
    /// always at hand. So code waits only where it jumps further, or after an exception.
    bool readsAhead = false;
    bool operator==(const FlashTiming&) const = default;
};

/// What the core's outputs are wired to. Any of them may be left empty.
struct CpuWiring {
    /// Firmware set AIRCR.SYSRESETREQ. If this is empty, the core resets itself alone.
    std::function<void()> resetRequested{};
    /// The core has stopped; `deep` is SCR.SLEEPDEEP, in which SysTick stands still too.
    std::function<void(bool deep)> enteredSleep{};
    /// An interrupt or an event is about to end the sleep.
    std::function<void()> leftSleep{};
    /// Takes each store to flash, by its bus address. If this is empty, such a store only warns.
    std::function<void(uint32_t address, uint32_t value, unsigned size)> flashWritten{};
};

/// A Cortex-M core with its NVIC, SysTick and debug blocks, which it maps from 0xE0000000 to
/// 0xE0041000. It attaches itself to a little-endian system as its processor, and starts from
/// reset.
///
/// An access costs the WaitStates of its region on top of the instruction's own cycles.
class Cpu {
public:
    /// `clock` paces the whole machine: it may change its rate, but must not stop, even in sleep.
    Cpu(System& system, Clock& clock, const EngineOptions& options, const CpuConfig& config,
        CpuWiring wiring = {});
    ~Cpu();

    /// Takes effect once the current instruction has ended, so an event may call it.
    void reset();

    /// A line is a level: it pends its interrupt when it rises, and again if it is still raised
    /// when the handler returns. Raise and lower it at once for a pulse. The monitor is told.
    void setInterruptLine(unsigned number, bool raised);
    InterruptSource sourceOf(unsigned number) const;
    /// The line whose handler is running, if it is one's.
    std::optional<unsigned> activeLine() const;
    void setNmi(bool raised);
    /// The event input, which ends a WFE.
    void signalEvent();

    /// These three are kept across reset() and saved with the core. Repeating a setting is free.
    void setFlashTiming(const FlashTiming& timing);
    /// Points the configured alias that starts at `base` elsewhere.
    void retargetAlias(uint32_t base, uint32_t target);
    /// Where an M0, which has no VTOR, finds its vectors after reset has read them from 0.
    void setVectorTable(uint32_t address);

    void invalidateFlashCaches(bool instructions, bool data);
    /// Call it after changing memory that may hold code, as when programming flash.
    void codeChanged();

private:
    std::unique_ptr<class Core> core_;
};

} // namespace tonebench::cortex_m
