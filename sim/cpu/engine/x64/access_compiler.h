#pragma once

#include "sim/cpu/engine/x64/value_compiler.h"

namespace tonebench::engine::x64 {

/// The part of a block's compiler that reaches guest memory through the FastMap.
class AccessCompiler : protected ValueCompiler {
protected:
    AccessCompiler(Runtime& runtime, asmjit::CodeHolder& code, const Program& program,
                   std::vector<NodePlan> plan)
        : ValueCompiler(code, program, std::move(plan)), runtime_(runtime) {}

    /// These two return the host memory, which uses rcx and rdx. A misaligned address misses.
    x86::Mem emitWindowCheck(const Node& node, const asmjit::Label& outside);
    x86::Mem emitLookUp(const Node& node, const asmjit::Label& miss);
    /// Where emitLookUp() has just missed. It also takes the surcharge.
    x86::Mem emitSurchargedLookUp(const Node& node, const asmjit::Label& miss);
    /// A load leaves its value in the node's workspace.
    void emitTransfer(size_t index, const x86::Mem& host);

    Runtime& runtime_;

private:
    /// Compares the tag in eax with that of the entry at rcx.
    x86::Mem emitMatch(const Node& node, const x86::Gp& address, const asmjit::Label& miss);
};

} // namespace tonebench::engine::x64
