#pragma once

#include "sim/cpu/engine/core.h"

#include <asmjit/x86.h>

#include <deque>
#include <exception>

namespace tonebench::engine::x64 {

namespace x86 = asmjit::x86;

// The host registers. rax, rcx and rdx are scratch.
constexpr x86::Gp kState = x86::rbp;  ///< The core's Progress.
constexpr x86::Gp kBudget = x86::r15; ///< Without the fixed cost of the current block so far.
constexpr std::array<x86::Gp, 10> kValueRegisters = {x86::ebx,  x86::esi,  x86::edi,  x86::r8d,
                                                     x86::r9d,  x86::r10d, x86::r11d, x86::r12d,
                                                     x86::r13d, x86::r14d};

/// Where the code for a location is. Blocks jump through it, with its address in rax, so a block is
/// linked by filling it in and retired by emptying it.
struct Entry {
    const void* fast = nullptr;
    const void* careful = nullptr;
    Location location;
};

/// A place where a block calls a helper, with all that the block has not yet written down.
struct CallSite {
    Helper helper = nullptr;
    uint32_t constant = 0;
    Location location;
    uint32_t spent = 0;
    uint32_t instructions = 0;
};

/// Executable memory, the entries, and the few routines that all blocks share.
class Runtime {
public:
    static constexpr uint32_t kRecentEntries = 4096;

    struct Routines {
        const void* leave;        ///< Returns to the host; the location is stored already.
        const void* leaveAtEntry; ///< The same, at the entry in rax.
        const void* goCarefully;  ///< To the careful form of the entry in rax, if budget is left.
        const void* callHelper;   ///< Takes the CallSite in rax, and the values in edx and ecx.
        const void* callStall;    ///< The same for a StallIf, with less to write down.
    };

    explicit Runtime(Core& core);

    Core& core() const { return core_; }
    const Routines& routines() const { return routines_; }
    size_t codeBytes() const { return codeBytes_; }

    Entry& entryAt(Location location);
    /// Indexed by Location::Hash, for jumps whose target is computed. Never null.
    Entry* const* recentEntries() const { return recent_.data(); }
    void empty(Entry& entry) const;
    bool lacksFastForm(const Entry& entry) const { return entry.fast == routines_.leaveAtEntry; }
    const CallSite* keep(const CallSite& site) { return &callSites_.emplace_back(site); }

    void prepare(asmjit::CodeHolder& code);
    const void* install(asmjit::CodeHolder& code);
    /// Runs until code leaves. Returns the entry whose careful form is wanted, if that is why.
    Entry* enter(Entry& entry);

    x86::Mem stateField(const void* field, uint32_t size) const;

private:
    class ErrorHandler : public asmjit::ErrorHandler {
        void handleError(asmjit::Error, const char* message, asmjit::BaseEmitter*) override;
    };

    void emitRoutines();
    static uint64_t callHelper(Runtime& runtime, const CallSite& site, uint32_t a, uint32_t b);

    Core& core_;
    asmjit::JitRuntime memory_;
    ErrorHandler errorHandler_;
    size_t codeBytes_ = 0;
    Routines routines_{};
    const void* askForCareful_ = nullptr;
    Entry* (*enter_)(Progress*, Entry*) = nullptr;

    std::unordered_map<Location, Entry, Location::Hash> entries_;
    std::array<Entry*, kRecentEntries> recent_{};
    std::deque<CallSite> callSites_;
    /// An exception cannot unwind through generated code, so it waits here.
    std::exception_ptr thrown_;
};

} // namespace tonebench::engine::x64
