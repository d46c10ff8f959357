#pragma once

#include "sim/kernel/debug_port.h"

namespace tonebench::engine {

class Core;

/// Breakpoints and watchpoints for any core, on either executor.
///
/// Code at a breakpoint only leaves the executor, as if the run had been cut there, and the
/// listener is asked from outside it. A watched piece of memory is kept out of the fast map.
class DebugUnit final : public DebugPort {
public:
    explicit DebugUnit(Core& core) : core_(core) {}

    void setListener(Listener* listener) override { listener_ = listener; }
    void setBreakpoints(std::span<const uint32_t> addresses) override;
    void setWatchpoints(std::span<const Watchpoint> watchpoints) override;
    void setTracing(bool tracing) override;
    uint32_t physicalAddress(uint32_t address) const override;
    uint32_t handlerDepth() const override;
    uint32_t generalRegister(unsigned number) override;
    std::vector<RegisterValue> allRegisters() const override;
    void takeRequests() override;
    bool writeRegister(std::string_view name, uint32_t value) override;
    bool writeMemory(uint32_t address, std::span<const uint8_t> bytes) override;

    // For the core.

    bool isBreakpoint(uint32_t pc) const { return !breakpoints_.empty() && findBreakpoint(pc); }
    bool wantsStep(uint32_t pc) const { return tracing_ || isBreakpoint(pc); }
    /// Runs the next instruction, unless the listener stops before it. Says whether it ran.
    bool step();
    /// Called by the code at a breakpoint.
    void trap();
    void noteAbandonment() { faulted_ = true; }

    bool watching() const { return !watches_.empty(); }
    /// Translated loads cannot be kept from the fast map's window, so the interpreter must run.
    bool watchesReads() const { return watchesReads_; }
    bool watches(uint32_t physical, uint32_t size) const;
    void noteAccess(uint32_t physical, uint32_t size, bool written);

private:
    struct Breakpoint {
        uint32_t address;
        uint32_t physical;
    };
    struct Watch : Watchpoint {
        uint32_t physical;
        bool overlaps(uint32_t start, uint32_t length) const {
            return start - physical < size || physical - start < length;
        }
    };

    bool findBreakpoint(uint32_t pc) const;

    Core& core_;
    Listener* listener_ = nullptr;
    std::vector<Breakpoint> breakpoints_;
    std::vector<Watch> watches_;
    bool tracing_ = false;
    bool watchesReads_ = false;
    bool stepping_ = false;
    bool faulted_ = false;
};

} // namespace tonebench::engine
