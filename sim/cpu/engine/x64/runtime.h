#pragma once

#include "sim/cpu/engine/core.h"
#include "sim/cpu/engine/x64/code_space.h"

#include <asmjit/x86.h>

#include <deque>
#include <exception>
#include <forward_list>

namespace tonebench::engine::x64 {

namespace x86 = asmjit::x86;

// The host registers. rax, rcx and rdx are scratch.
constexpr x86::Gp kState = x86::rbp;  ///< The core's Progress.
constexpr x86::Gp kBudget = x86::r15; ///< Without the fixed cost of the current block so far.
constexpr std::array<x86::Gp, 10> kValueRegisters = {x86::ebx,  x86::esi,  x86::edi,  x86::r8d,
                                                     x86::r9d,  x86::r10d, x86::r11d, x86::r12d,
                                                     x86::r13d, x86::r14d};
/// The frame has a word for each node, and the first node, a Begin, has no use for its own.
constexpr x86::Mem kStallConstant = x86::dword_ptr(x86::rsp);

/// Where the code for a location is. Blocks jump through the entry at first, with its address in
/// rax, and straight to the fast form once there is one.
struct Entry {
    const void* fast = nullptr;
    const void* careful = nullptr;
    Location location;
    bool isJumpTarget = false; ///< Of a fast form.
    uint32_t visits = 0;       ///< While it has no fast form.
    std::forward_list<const uint8_t*> unlinkedJumps{};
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
    static constexpr uint32_t kRecentEntries = 8192;

    struct Routines {
        const void* leave;        ///< Returns to the host; the location is stored already.
        const void* leaveAtEntry; ///< The same, at the entry in rax.
        const void* goCarefully;  ///< To the careful form of the entry in rax, if budget is left.
        const void* callHelper;   ///< Takes the CallSite in rax, and the values in edx and ecx.
        const void*
            callStall; ///< For a StallIf: the Helper is in rax, its constant in kStallConstant.
    };

    explicit Runtime(Core& core);

    Core& core() const { return core_; }
    const Routines& routines() const { return routines_; }
    CodeSpace& codeSpace() { return codeSpace_; }

    Entry& entryAt(Location location) {
        Entry*& recent = recent_[Location::Hash()(location) % kRecentEntries];
        if (recent->location != location)
            recent = &findOrAdd(location);
        return *recent;
    }
    /// Whether a fast form there is reached by jumps from others.
    bool isTranslatedTarget(Location location) const;
    /// Indexed by Location::Hash, for jumps whose target is computed. Never null.
    Entry* const* recentEntries() const { return recent_.data(); }
    /// Emits a jump to the entry's fast form, whether it has one yet or not.
    void emitJump(x86::Assembler& as, Entry& entry) const;
    void setFastForm(Entry& entry, const void* code);
    void retire(Entry& entry);
    bool lacksFastForm(const Entry& entry) const { return entry.fast == routines_.leaveAtEntry; }
    const CallSite* keep(const CallSite& site) { return &callSites_.emplace_back(site); }

    /// Runs until code leaves. Returns the entry whose careful form is wanted, if that is why.
    Entry* enter(Entry& entry);

    x86::Mem stateField(const void* field, uint32_t size) const;

private:
    Entry& findOrAdd(Location location);
    void empty(Entry& entry) const;
    void emitRoutines();
    static uint64_t callHelper(Runtime& runtime, const CallSite& site, uint32_t a, uint32_t b);

    Core& core_;
    CodeSpace codeSpace_;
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
