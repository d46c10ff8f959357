#pragma once

#include "sim/cpu/engine/x64/block_plan.h"
#include "sim/cpu/engine/x64/runtime.h"

namespace tonebench::engine::x64 {

/// The part of a block's compiler that computes values and keeps them in their homes.
class ValueCompiler {
protected:
    using HostOperand = asmjit::Operand;

    struct FloatLabels {
        asmjit::Label tiny;    ///< The result in eax may have underflowed.
        asmjit::Label unusual; ///< The helper must decide.
        asmjit::Label done;    ///< The result is in eax.
    };

    ValueCompiler(asmjit::CodeHolder& code, const Program& program, std::vector<NodePlan> plan)
        : as_(&code), program_(program), plan_(std::move(plan)) {}

    HostOperand place(Operand operand) const;
    void move(const HostOperand& to, const HostOperand& from);
    x86::Gp inRegister(Operand operand, const x86::Gp& scratch);
    /// Where to compute a node: its own register, unless that would spoil an operand read later.
    x86::Gp workspace(size_t index, Operand readLater = {}) const;
    void keep(size_t index, const x86::Gp& result) { move(homeOf(index), result); }

    void emitValue(size_t index);
    void emitSet(const Node& node);
    /// Brings the state up to date, off the main path.
    void emitDeferred(size_t index);
    /// Compares a with b, and returns the condition under which `comparison` holds.
    x86::CondCode emitTest(const Node& node, Opcode comparison);
    /// Call it after anything else that changes the host's flags.
    void forgetFlags() { compared_.reset(); }

    void emitHostFloat(const Node& node, const FloatLabels& labels);
    /// Falls through if the helper must decide.
    void emitTinyFloat(const Node& node, const FloatLabels& labels);

    x86::Assembler as_;
    const Program& program_;
    std::vector<NodePlan> plan_;
    /// The two values whose difference the host's flags describe.
    std::optional<std::pair<Operand, Operand>> compared_;

private:
    HostOperand homeOf(size_t index) const;
    void emitCompare(const Node& node);

    // Each returns the register that holds the result.
    x86::Gp emitPure(size_t index);
    x86::Gp emitArithmetic(size_t index);
    x86::Gp emitAdd(size_t index);
    x86::Gp emitTwoAddress(size_t index, x86::Inst::Id instruction);
    x86::Gp emitLogic(size_t index, x86::Inst::Id instruction);
    x86::Gp emitShift(size_t index, x86::Inst::Id instruction);
    x86::Gp emitMulHigh(const Node& node, x86::Inst::Id instruction);
    x86::Gp emitDivide(const Node& node);
    x86::Gp emitTruth(size_t index, x86::CondCode condition);

    void loadFloat(const x86::Xmm& to, Operand operand);
    void emitFloatArithmetic(const Node& node, const FloatLabels& labels);
};

} // namespace tonebench::engine::x64
