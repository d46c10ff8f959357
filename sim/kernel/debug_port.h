#pragma once

#include "sim/kernel/processor.h"

#include <optional>
#include <string_view>

namespace tonebench {

/// A debugger's hold on a processor. Watching it through this never changes a cycle.
class DebugPort {
public:
    static constexpr unsigned kSp = 13;
    static constexpr unsigned kLr = 14;

    struct Watchpoint {
        uint32_t address = 0;
        uint32_t size = 1;
        bool reads = false;
        bool writes = true;
        bool operator==(const Watchpoint&) const = default;
    };

    /// Told from within the run, which it ends with System::pause(). It may change breakpoints,
    /// watchpoints and tracing.
    class Listener {
    public:
        virtual ~Listener() = default;
        /// Asked with no interrupt due, at a breakpoint and, while tracing, at every instruction.
        /// If it says yes, the instruction does not run, and it is asked again when the run goes
        /// on.
        virtual bool stopsBefore(uint32_t pc) = 0;
        /// That instruction has run or has faulted, and no interrupt has been taken since.
        virtual void executed(bool /*faulted*/) {}
        /// In the middle of an instruction, or of an interrupt's entry.
        virtual void accessed(Watchpoint /*watchpoint*/, bool /*written*/) {}
    };

    virtual ~DebugPort() = default;

    /// The next three need a listener.
    virtual void setListener(Listener* listener) = 0;
    /// Both also hold at other addresses of the same memory.
    virtual void setBreakpoints(std::span<const uint32_t> addresses) = 0;
    virtual void setWatchpoints(std::span<const Watchpoint> watchpoints) = 0;
    virtual void setTracing(bool tracing) = 0;

    virtual uint32_t physicalAddress(uint32_t address) const = 0;
    /// How many handlers are under way.
    virtual uint32_t handlerDepth() const = 0;
    /// From 0 to 14, as the current mode sees them.
    virtual uint32_t generalRegister(unsigned number) = 0;
    /// Those of Processor::registers(), and others that it leaves out, such as another mode's.
    virtual std::vector<RegisterValue> allRegisters() const = 0;

    /// Between runs: takes a reset or an interrupt that is due, as the next run would at once.
    virtual void takeRequests() = 0;

    // These two are for use between runs. They change nothing and return false if there is no
    // such place.

    virtual bool writeRegister(std::string_view name, uint32_t value) = 0;
    /// To RAM or flash. All of it must lie in one memory.
    virtual bool writeMemory(uint32_t address, std::span<const uint8_t> bytes) = 0;
};

} // namespace tonebench
